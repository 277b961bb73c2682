"""Refusals that any action may raise, beside `InputError` and `PermissionDenied`."""


class ConflictError(Exception):
    """The record is not in a state that allows this. The message is for the user."""


class TooManyError(ConflictError):
    """A limit on waiting runs or on requests is reached. Trying again later will work."""
