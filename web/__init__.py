"""What every app shares: forms, template tags, downloads and frozen rows."""
