"""The shape of what a submission freezes. It is hashed, so keys are only ever added."""

from typing_extensions import TypedDict

from linktarget.engine.assessment_types import Assessment
from linktarget.engine.rulings import Ruling, Step


class FiledAttachment(TypedDict):
    name: str
    size_bytes: int
    sha256: str


class FiledStudy(TypedDict):
    # The id of the copy that the regulator sees.
    run: str
    kind: str
    label: str
    sha256: str


class FilingAnswers(TypedDict):
    revision: int
    stage: str
    note: str


class FiledRecord(FilingAnswers):
    format: int
    engine_version: str
    organisation: str
    number: int
    submitted_by: str
    submitted_at: str
    # Written out in full, with every default. `Design.read` parses it.
    design: dict[str, object]
    assessment: Assessment
    attachments: list[FiledAttachment]
    studies: list[FiledStudy]
    salt: str


class ReasonedRuling(Ruling):
    reason: str


class CaseRecord(TypedDict):
    """What sharing the regulator's case freezes."""

    format: int
    engine_version: str
    submission_hash: str
    shared_by: str
    shared_at: str
    design: dict[str, object]
    assessment: Assessment
    rulings: list[ReasonedRuling]
    other_reasons: str
    bridge: list[Step]
    cap: float | None
    currency: str
    salt: str


class DecidedResponse(TypedDict):
    """A response to a minded-to position, as it stood at the decision."""

    id: int
    respondent: str
    received_on: str
    text: str
    is_confidential: bool
    answer: str
    file_name: str
    sha256: str | None
    size_bytes: int | None


class PublicResponse(TypedDict):
    respondent: str
    text: str
    answer: str
