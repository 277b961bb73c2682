"""`verify` finds the app's checks here. Each is defined in its topic's folder."""

from capfloor.periods import checks as periods

__all__ = ["periods"]
