"""Simulated years of a design."""
