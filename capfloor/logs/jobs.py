"""Reading a log that is too long for a request."""

from typing import TypedDict

from runs.kinds import JobKind, register


class ReadingInput(TypedDict):
    upload: int


def _read(given: ReadingInput, _: None) -> dict[str, int]:
    from capfloor.logs.reading import finish_reading

    finish_reading(given["upload"])
    return {"upload": given["upload"]}


READING = register(JobKind(name="log reading", work=_read))
