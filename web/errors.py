"""Refusals that any action may raise, beside `InputError` and `PermissionDenied`."""


class ConflictError(Exception):
    """The record is not in a state that allows this. The message is for the user."""


class TooManyError(ConflictError):
    """A limit on waiting runs or on requests is reached. Trying again later will work."""


class ChangedError(ConflictError):
    """What the sender saw has changed since, so nothing was done."""

    def __init__(self, changes: list[str]) -> None:
        self.changes = changes
        super().__init__(" ".join(["Nothing was done: this changed after you saw it.", *changes]))
