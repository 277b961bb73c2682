import base64
from typing import Annotated, Any

from django.http import Http404
from ninja import Field, Router, Schema, Status
from pydantic import Base64Encoder, EncodedBytes

from accounts.access import SignedInRequest
from linktarget.formats.studies.kinds import all_kinds
from projects.lookup import get_editable_project
from runs.api import RunOut
from runs.models import Run
from studies.actions import run_study
from studies.example_values import example_names
from studies.starts import starting_study
from web.api import Request, answers

router = Router(tags=["Runs"])


class _StrictBase64(Base64Encoder):
    """Pydantic's own drops foreign characters, so it would decode a plain CSV to noise."""

    @classmethod
    def decode(cls, data: bytes) -> bytes:
        try:
            return base64.b64decode(b"".join(data.split()), validate=True)
        except ValueError:
            raise ValueError("This is not Base64. Encode the file's bytes as Base64.") from None


Base64File = Annotated[bytes, EncodedBytes(_StrictBase64)]


class StudyIn(Request):
    study: dict[str, Any] = Field(description="A study, in the shape of a study file.")
    files: dict[str, Base64File] = Field({}, description="The files that it names, in Base64.")
    revision: int | None = Field(
        None, ge=1, le=10**9, description="The revision that it came from. By default, the latest."
    )
    example_values: list[str] = Field(
        [], description="As a new study gave them. Leave out those that are right for the link."
    )


class StudyStart(Schema):
    study: dict[str, Any]
    files: dict[str, str]
    revision: int | None
    example_values: list[str]


@router.get("/projects/{pk}/studies/new/{kind}", response=answers(StudyStart))
def new_study(request: SignedInRequest, pk: int, kind: str) -> StudyStart:
    """A study with the design's own figures, to change and then post. Nothing is stored."""
    head = get_editable_project(request.user, pk).head
    if kind not in all_kinds():
        raise Http404
    study, files = starting_study(kind, head)
    encoded = {name: base64.b64encode(content).decode() for name, content in files.items()}
    return StudyStart(
        study=study,
        files=encoded,
        revision=head.number if head else None,
        example_values=example_names(kind, head),
    )


@router.post("/projects/{pk}/studies", response=answers(RunOut, 202))
def start_study(request: SignedInRequest, pk: int, body: StudyIn) -> Status[Run]:
    """The run's result is what `linktarget study --json` prints."""
    project = get_editable_project(request.user, pk)
    run = run_study(
        actor=request.user,
        project=project,
        document=body.study,
        uploads=body.files,
        revision_number=body.revision,
        example_values=body.example_values,
    )
    return Status(202, run)
