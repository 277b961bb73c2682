"""Designs, their revisions and assessments, and the editor."""
