"""The regulator's own case on a submission."""
