"""The availability that a project's logs show, as it stands today."""
