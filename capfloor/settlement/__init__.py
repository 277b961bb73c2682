"""What a link and consumers owe each other, from its regime, revenue and confirmed outturn."""
