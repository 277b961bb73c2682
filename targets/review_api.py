"""The API for the conversation on a submission, and for what its reviewers are shown."""

from dataclasses import asdict
from datetime import datetime
from typing import Literal

from ninja import Field, Router, Schema, Status
from ninja.pagination import paginate

from accounts.access import SignedInRequest, get_visible, require, require_regulator
from accounts.models import Role, User
from accounts.notifications import people_with
from linktarget.engine.comparison import Change
from linktarget.engine.errors import InputError, Problem
from linktarget.engine.schema import Text
from targets import actions
from targets.conversation import State, Thread, latest_submission, threads_on
from targets.lookup import get_submission, last_approved, last_reviewed
from targets.models import Comment, Review
from targets.peers import Benchmarks, benchmarks_for
from targets.presenting import changes_since
from targets.publicity import PublicText, publicity_context
from targets.seen import assignee_facts
from web.api import Pages, Request, answers
from web.writes import offer_etag

router = Router(tags=["Review"])


class ReplyIn(Request):
    text: Text


class CommentIn(ReplyIn):
    item_index: int | None = Field(None, description="The item that it is about, counting from 0.")
    is_internal: bool = Field(False, description="A note that only the regulator sees.")


class StateIn(Request):
    state: State
    text: Text = ""


class AssigneeIn(Request):
    assignee: int | None = Field(description="A reviewer's id, or null for nobody.")


class CommentOut(Schema):
    id: int
    kind: Comment.Kind
    text: str
    author: str = Field(description="Their name at the time.")
    organisation: str = Field(alias="author.organisation.name")
    created_at: datetime

    @staticmethod
    def resolve_author(comment: Comment) -> str:
        return comment.author.name_at(comment.created_at)


class ThreadOut(Schema):
    id: int = Field(alias="pk", description="That of its first comment.")
    submission: int = Field(alias="submission.pk", description="The one that it began on.")
    state: State | None = Field(description="Null where it asks nothing of the other side.")
    is_internal: bool
    item_index: int | None = Field(description="Its row now. Null if it has none, or that is gone.")
    item: str
    item_as_filed: str
    comments: list[CommentOut]


class ReviewerOut(Schema):
    id: int
    name: str


class AssigneeOut(Schema):
    assignee: ReviewerOut | None


class PublicityOut(Schema):
    justifications: list[PublicText]
    warnings: list[str]


class ChangeOut(Schema):
    label: str
    before: str
    after: str
    effect_points: float


def _thread(user: User, comment: Comment) -> Thread:
    threads = threads_on(user, latest_submission(comment.submission.project_id))
    return next(found for found in threads if found.pk == (comment.parent_id or comment.pk))


@router.get("/submissions/{pk}/comments", response=answers(list[ThreadOut]))
@paginate(Pages)
def list_comments(request: SignedInRequest, pk: int) -> list[Thread]:
    """Its threads, with those carried over from earlier submissions, the oldest first."""
    return threads_on(request.user, get_submission(request.user, pk))


@router.post("/submissions/{pk}/comments", response=answers(ThreadOut, 201))
def add_comment(request: SignedInRequest, pk: int, body: CommentIn) -> Status[Thread]:
    submission = get_submission(request.user, pk)
    comment = actions.add_comment(actor=request.user, submission=submission, **dict(body))
    return Status(201, _thread(request.user, comment))


@router.get("/comments/{pk}", response=answers(ThreadOut))
def read_thread(request: SignedInRequest, pk: int) -> Thread:
    thread = _thread(request.user, get_visible(request.user, Comment.objects.all(), pk=pk))
    offer_etag(request, thread.facts)
    return thread


@router.post("/comments/{pk}/replies", response=answers(ThreadOut, 201))
def reply(request: SignedInRequest, pk: int, body: ReplyIn) -> Status[Thread]:
    """One from the other side answers the thread. One from the side that asked opens it again."""
    parent = get_visible(request.user, Comment.objects.all(), pk=pk)
    actions.add_comment(
        actor=request.user, submission=parent.submission, parent=parent, text=body.text
    )
    return Status(201, _thread(request.user, parent))


@router.post("/comments/{pk}/state", response=answers(ThreadOut))
def mark_comment(request: SignedInRequest, pk: int, body: StateIn) -> Thread:
    comment, is_answered = (
        get_visible(request.user, Comment.objects.all(), pk=pk),
        body.state == "answered",
    )
    actions.mark_thread(
        actor=request.user, comment=comment, is_answered=is_answered, text=body.text
    )
    return _thread(request.user, comment)


@router.get("/reviewers", response=answers(list[ReviewerOut]))
@paginate(Pages)
def list_reviewers(request: SignedInRequest) -> list[User]:
    require_regulator(request.user)
    return people_with(Role.REVIEWER)


@router.get("/submissions/{pk}/assignee", response=answers(AssigneeOut))
def read_assignee(request: SignedInRequest, pk: int) -> Review:
    submission = get_submission(request.user, pk)
    require_regulator(request.user)
    offer_etag(request, assignee_facts(submission.review))
    return submission.review


@router.put("/submissions/{pk}/assignee", response=answers(AssigneeOut))
def assign(request: SignedInRequest, pk: int, body: AssigneeIn) -> Review:
    submission = get_submission(request.user, pk)
    require(request.user, Role.REVIEWER, submission)
    assignee = next((one for one in people_with(Role.REVIEWER) if one.pk == body.assignee), None)
    if assignee is None and body.assignee is not None:
        raise InputError(Problem("Choose one of the reviewers.", ("assignee",)))
    actions.assign(actor=request.user, submission=submission, assignee=assignee)
    return read_assignee(request, pk)


@router.get("/submissions/{pk}/benchmarks", response=answers(Benchmarks))
def benchmarks(request: SignedInRequest, pk: int) -> dict[str, object]:
    """For the regulator's staff: it beside the other filed designs."""
    return asdict(benchmarks_for(request.user, get_submission(request.user, pk)))


@router.get("/submissions/{pk}/changes", response=answers(list[ChangeOut]))
@paginate(Pages)
def changes_since_last(
    request: SignedInRequest, pk: int, since: Literal["reviewed", "approved"] = "reviewed"
) -> list[Change]:
    """How its design differs from the last one that was reviewed, or from the approved one."""
    submission = get_submission(request.user, pk)
    earlier = (last_reviewed if since == "reviewed" else last_approved)(submission)
    return list(changes_since(earlier, submission).changes) if earlier else []


@router.get("/submissions/{pk}/public", response=answers(PublicityOut))
def what_would_be_public(request: SignedInRequest, pk: int) -> PublicityOut:
    """Every justification as the public would read it. Check it before publishing."""
    submission = get_submission(request.user, pk)
    found = publicity_context(submission.design(), submission.project_id, pk)
    return PublicityOut(justifications=found["public_texts"], warnings=found["publicity_warnings"])
