"""A project's outage logs and demand series."""
