"""The demo finds the app's part of it here."""

from capfloor.periods.demo import load

__all__ = ["load"]
