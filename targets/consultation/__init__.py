"""A minded-to position, and the responses to it."""
