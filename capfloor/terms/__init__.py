"""A project's cap, floor and reporting year, and what its target is worth."""
