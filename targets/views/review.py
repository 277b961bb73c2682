"""The queue, a submission's page, and each step of its review."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from accounts.access import SignedInRequest, can, get_visible, require, visible
from accounts.models import Role, User
from linktarget.moves import keep_old_names
from targets import actions
from targets.conversation import THREADS_PER_PAGE, comment_url
from targets.decision_context import decision_context
from targets.forms import (
    AssignForm,
    ChangesForm,
    CommentForm,
    QueueFilter,
    RecommendForm,
    ReplyForm,
    WithdrawForm,
)
from targets.lookup import get_submission, labelled
from targets.models import Comment, Submission
from targets.presenting import peer_context, review_context
from targets.seen import assignee_facts, submission_facts, thread_facts
from targets.waiting import waiting_for
from web.forms import errors_to
from web.responses import form_page, paginate
from web.writes import Facts

_form_view = require_http_methods(["GET", "POST"])


@require_GET
def queue(request: SignedInRequest) -> HttpResponse:
    form = QueueFilter(request.GET, request.user)
    submissions = visible(request.user, Submission.objects.defer("record")).select_related(
        "organisation", "review__assignee", "decision"
    )
    page = paginate(request, form.apply(submissions))
    context = {"form": form, "page": page, "rows": labelled(page)}
    if not request.GET:
        context["waiting"] = waiting_for(request.user, most=10)
    return render(request, "targets/queue.html", context)


@require_GET
def submission_page(request: SignedInRequest, pk: int) -> HttpResponse:
    submission, user = get_submission(request.user, pk), request.user
    context = review_context(submission, user) | decision_context(submission, user)
    context |= {
        "thread_page": paginate(request, context["threads"], "comments", THREADS_PER_PAGE),
        "is_owner": can(user, Role.DEVELOPER, submission),
        "comment_form": actions.can_comment(user, submission)
        and CommentForm(submission=submission, user=user),
    }
    if user.organisation.is_regulator:
        context |= peer_context(submission)
        departures = context["benchmarks"].departures
        context["precedent_page"] = paginate(request, departures, "precedents", per_page=10)
        context["assign_form"] = AssignForm(initial={"assignee": submission.review.assignee_id})
        context["assignee_seen"] = assignee_facts(submission.review)
    return render(request, "targets/submission.html", context)


def _step(
    request: SignedInRequest,
    submission: Submission,
    form: forms.Form,
    act: Callable[..., Any],
    verb: str,
    news: str = "",
    facts: Callable[[], Facts] | None = None,
) -> HttpResponse:
    """Show the form, or carry it out. A refusal keeps what was typed."""
    back = submission.get_absolute_url()
    if form.is_valid():
        with errors_to(form):
            done = act(actor=request.user, submission=submission, **form.cleaned_data)
            if isinstance(done, Comment):
                return redirect(comment_url(done, request.user))
            messages.success(request, news)
            return redirect(back)
    seen = facts() if facts else submission_facts(submission, request.user)
    return form_page(request, form, verb, verb, lead=str(submission), back=back, seen=seen)


def _data(request: SignedInRequest) -> Any:
    return request.POST if request.method == "POST" else None


@_form_view
def withdraw(request: SignedInRequest, pk: int) -> HttpResponse:
    submission = get_submission(request.user, pk)
    require(request.user, Role.DEVELOPER, submission)
    form = WithdrawForm(_data(request))
    return _step(request, submission, form, actions.withdraw, "Withdraw", "It is withdrawn.")


def _for_review(request: SignedInRequest, pk: int) -> Submission:
    submission = get_submission(request.user, pk)
    require(request.user, Role.REVIEWER, submission)
    return submission


@require_POST
def assign(request: SignedInRequest, pk: int) -> HttpResponse:
    submission, form = _for_review(request, pk), AssignForm(request.POST)
    assignee = form.cleaned_data["assignee"] if form.is_valid() else None
    news = f"It is assigned to {assignee or 'nobody'}."
    return _step(
        request,
        submission,
        form,
        actions.assign,
        "Assign",
        news,
        lambda: assignee_facts(submission.review),
    )


@_form_view
def request_changes(request: SignedInRequest, pk: int) -> HttpResponse:
    submission, form = get_submission(request.user, pk), ChangesForm(_data(request))
    actions.require_staff(request.user, submission)
    news = "It has gone back to the developer with your request."
    return _step(request, submission, form, actions.request_changes, "Ask for changes", news)


@_form_view
def recommend(request: SignedInRequest, pk: int) -> HttpResponse:
    submission, form = _for_review(request, pk), RecommendForm(_data(request))
    news = "It is recommended, and the approvers have been told."
    return _step(request, submission, form, actions.recommend, "Recommend", news)


def _for_comment(request: SignedInRequest, pk: int) -> Submission:
    submission = get_submission(request.user, pk)
    actions.require_commenter(request.user, submission)
    return submission


@_form_view
def comment(request: SignedInRequest, pk: int) -> HttpResponse:
    submission = _for_comment(request, pk)
    form = CommentForm(_data(request), submission=submission, user=request.user)
    return _step(request, submission, form, actions.add_comment, "Add comment", facts=dict)


@_form_view
def reply(request: SignedInRequest, pk: int) -> HttpResponse:
    parent = get_visible(request.user, Comment.objects.all(), pk=pk)
    submission, form = _for_comment(request, parent.submission_id), ReplyForm(_data(request))

    def send(*, actor: User, submission: Submission, text: str, mark: str) -> Comment:
        if not mark:
            return actions.add_comment(actor=actor, submission=submission, text=text, parent=parent)
        is_answered = mark == "answered"
        return actions.mark_thread(actor=actor, comment=parent, is_answered=is_answered, text=text)

    def facts() -> Facts:
        first = parent.parent or parent
        return thread_facts([first, *first.replies.all()])

    return _step(request, submission, form, send, "Reply", facts=facts)


keep_old_names(__name__)
