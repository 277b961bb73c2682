import base64
from typing import Annotated, Any

from ninja import Field, Router, Status
from pydantic import Base64Encoder, EncodedBytes

from accounts.access import SignedInRequest
from projects.lookup import get_editable_project
from runs.api import RunOut
from runs.models import Run
from studies.actions import run_study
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


@router.post("/projects/{pk}/studies", response=answers(RunOut, 202))
def start_study(request: SignedInRequest, pk: int, body: StudyIn) -> Status[Run]:
    """The run's result is what `linktarget study --json` prints."""
    project = get_editable_project(request.user, pk)
    run = run_study(actor=request.user, project=project, document=body.study, uploads=body.files)
    return Status(202, run)
