"""The mathematics and its typed inputs. No Django, files, clock or global state."""

__version__ = "1.2.0"
