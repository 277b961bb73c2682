"""The kinds of job. Each app registers its own when it starts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

QUICK, LONG = "quick", "long"


def _one_chunk(_: Any) -> list[None]:
    return [None]


def _only_result(_: Any, results: list[Any]) -> Any:
    return results[0]


@dataclass(frozen=True, kw_only=True)
class JobKind:
    """Functions from JSON to JSON, which must be safe to repeat.

    `plan(input)` runs in the request, so it is quick, and it refuses a run with an `InputError`.
    `work(input, chunk)` should take a few seconds at most: cancelling acts between chunks.
    `combine(input, results)` gets the chunks' results in the plan's order and returns a mapping.
    """

    name: str
    work: Callable[[Any, Any], Any]
    plan: Callable[[Any], Sequence[Any]] = _one_chunk
    combine: Callable[[Any, list[Any]], Any] = _only_result
    queue: str = LONG
    # The page that shows a run to anyone who may see it.
    url: Callable[[UUID], str] | None = None
    # Whether a finished run may be attached to a submission.
    is_evidence: bool = False


_KINDS: dict[str, JobKind] = {}


def register(kind: JobKind) -> JobKind:
    _KINDS[kind.name] = kind
    return kind


def job_kind(name: str) -> JobKind:
    return _KINDS[name]


def evidence_kinds() -> list[str]:
    return [name for name, kind in _KINDS.items() if kind.is_evidence]
