"""A project's one conversation: the comments on all its submissions, in threads."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from django.db.models import QuerySet

from accounts.access import visible
from accounts.models import User
from linktarget.engine.design import Design
from projects.extensions import NOTE_SOURCES, RowNote
from projects.models import Project, Revision
from projects.storage import row_ids_of
from targets.models import Comment, Submission
from targets.seen import thread_facts
from targets.standing import standing_of
from web.prepared import prepared
from web.writes import Facts

State = Literal["open", "answered"]

THREADS_PER_PAGE = 25
_ASKING = (Comment.Kind.COMMENT, Comment.Kind.CHANGES_REQUESTED)


@dataclass
class Thread:
    """`item_index` and `item` are in the design on show, and `item_as_filed` in `submission`."""

    submission: Submission
    item_index: int | None
    item: str
    item_as_filed: str
    comments: list[Comment] = field(default_factory=list)

    @property
    def pk(self) -> int:
        return self.comments[0].pk

    @property
    def facts(self) -> Facts:
        return thread_facts(self.comments)

    @property
    def is_internal(self) -> bool:
        return self.comments[0].scope_id != self.submission.scope_id

    @property
    def state(self) -> State | None:
        return state_of(self.comments, self.submission)


def state_of(comments: list[Comment], submission: Submission) -> State | None:
    """The last word decides. A comment never changes, so no state is stored beside it.

    The regulator's own notes and a withdrawal ask nothing of the other side, and have none.
    """
    first, last = comments[0], comments[-1]
    if first.kind not in _ASKING or first.scope_id != submission.scope_id:
        return None
    if last.kind in (Comment.Kind.ANSWERED, Comment.Kind.REOPENED):
        return "answered" if last.kind == Comment.Kind.ANSWERED else "open"
    sides = {each.author.organisation_id == submission.organisation_id for each in (first, last)}
    return "answered" if len(sides) == 2 else "open"


def threads_of(user: User, revision: Revision, up_to: Submission | None = None) -> list[Thread]:
    """Return the threads that `user` may see, oldest first, each at its row of `revision`."""
    rows = Comment.objects.filter(submission__project=revision.project_id)
    if up_to is not None:
        rows = rows.filter(submission__number__lte=up_to.number)
    comments = list(visible(user, rows.select_related("author__organisation")))
    if not comments:
        return []
    filed = Submission.objects.select_related("revision")
    submissions = filed.in_bulk({comment.submission_id for comment in comments})
    row_ids, names = row_ids_of(revision), list(revision.items.values_list("name", flat=True))
    rows_now = {
        pk: {old: new for new, old in row_ids.matches(row_ids_of(found.revision)).items()}
        for pk, found in submissions.items()
    }
    threads: dict[int, Thread] = {}
    for comment in comments:
        if comment.parent_id is None:
            pk, was = comment.submission_id, comment.item_index
            index = None if was is None else rows_now[pk].get(was)
            name = "" if index is None else names[index]
            as_filed = "" if was is None else submissions[pk].record["design"]["items"][was]["name"]
            threads[comment.pk] = Thread(submissions[pk], index, name, as_filed)
        threads[comment.parent_id or comment.pk].comments.append(comment)
    return list(threads.values())


def threads_on(user: User, submission: Submission) -> list[Thread]:
    """Its own, and those carried over from the submissions before it."""
    return threads_of(user, submission.revision, submission)


def open_count(threads: list[Thread]) -> int:
    return sum(thread.state == "open" for thread in threads)


def latest_submission(project_id: int) -> Submission:
    """Its page has the whole conversation."""
    return Submission.objects.filter(project=project_id).defer("record").latest("number")


def _thread_url(submission: Submission, position: int, comment_pk: int) -> str:
    """Return the address of a comment in the thread that stands at `position`, counting from 0."""
    page = position // THREADS_PER_PAGE + 1
    query = f"?comments={page}" if page > 1 else ""
    return f"{submission.get_absolute_url()}{query}#comment-{comment_pk}"


def comment_url(comment: Comment, reader: User) -> str:
    project_id = comment.submission.project_id
    firsts = visible(reader, Comment.objects.filter(submission__project=project_id, parent=None))
    position = firsts.filter(pk__lt=comment.parent_id or comment.pk).count()
    return _thread_url(latest_submission(project_id), position, comment.pk)


@prepared
def _any_comment(project_id: int) -> QuerySet[Any]:
    return Comment.objects.filter(submission__project=project_id).order_by().values_list("pk")[:1]


def _editor_notes(user: User, project: Project, design: Design) -> Iterator[RowNote]:
    """The open threads, and the answered ones that no approval has settled."""
    threads = threads_of(user, project.head) if project.head and _any_comment(project.pk) else []
    if not threads:
        return
    approval, latest = standing_of(project).latest, latest_submission(project.pk)
    settled = approval.filed.number if approval else 0
    for position, thread in enumerate(threads):
        if thread.state == "open" or (thread.state and thread.submission.number > settled):
            first, *replies = (each for each in thread.comments if each.text)
            lines = [f"{each.author}: {each.text}" for each in (first, *replies[-1:])]
            if thread.item_as_filed != thread.item:
                lines.insert(0, f"About {thread.item_as_filed}, as it was filed.")
            label = f"{str(thread.state).capitalize()} comment"
            yield RowNote(
                thread.item_index, label, "\n".join(lines), _thread_url(latest, position, thread.pk)
            )


NOTE_SOURCES.append(_editor_notes)
