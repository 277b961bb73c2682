"""An approver's acts. Each is final, so its answers are shown once more before it is made."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from accounts.access import SignedInRequest, require
from accounts.models import Role
from targets import actions, amendments
from targets.cases.actions import require_reasons
from targets.cases.lookup import case_on, designs_of
from targets.consultation import actions as consultation
from targets.conversation import threads_on
from targets.decision_forms import TERMS, AmendForm, ApproveForm, PositionForm, RejectForm
from targets.lookup import approvals, get_submission
from targets.models import Submission
from targets.presenting import approval_warnings, decision_on
from targets.publicity import publicity_context
from targets.reasons import check_decision_texts, check_reasons, texts_published_with_reasons
from targets.seen import submission_facts
from targets.terms import ApprovalTerms, terms_for
from web.forms import errors_to
from web.responses import form_page

_Answers = dict[str, Any]
_form_view = require_http_methods(["GET", "POST"])
_KEEPS_FIGURES = "A period that is already filed keeps its figures."


@dataclass
class _Summary:
    """What the check page shows. `rows` are labels and values."""

    rows: list[tuple[str, str]]
    consequence: str
    terms: ApprovalTerms | None = None
    warnings: list[str] = field(default_factory=list)
    publicity: dict[str, Any] = field(default_factory=dict)
    published_texts: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class _Act:
    heading: str
    noun: str
    button: str
    summarise: Callable[[_Answers], _Summary]
    carry_out: Callable[[_Answers], object]


def _ask_check_act(
    request: SignedInRequest, submission: Submission, form: forms.Form, act: _Act
) -> HttpResponse:
    if form.is_valid() and "back" not in request.POST:
        with errors_to(form):
            if "confirmed" in request.POST:
                act.carry_out(form.cleaned_data)
                messages.success(request, f"The {act.noun} is made, and on the record.")
                return redirect(submission)
            seen = submission_facts(submission, request.user)
            summary = act.summarise(form.cleaned_data)
            if summary.terms and summary.terms.applies_from:  # The default may move meanwhile.
                form.data = {**request.POST.dict(), "applies_from": summary.terms.applies_from}
            context = {"submission": submission, "form": form, "act": act, "summary": summary}
            return render(
                request, "targets/confirm.html", context | summary.publicity | {"seen": seen}
            )
    decision = decision_on(submission)
    kind, basis = (
        ("approved", decision) if decision and decision.is_approval else ("calculated", submission)
    )
    return form_page(
        request,
        form,
        act.heading,
        f"Check the {act.noun}",
        lead=f"{submission}. The {kind} target is {basis.target_pct:.2f}%.",
        back=submission.get_absolute_url(),
        seen=submission_facts(submission, request.user),
    )


def _data(request: SignedInRequest) -> Any:
    return request.POST if request.method == "POST" else None


def _proposal(submission: Submission, answers: _Answers, figure_reason: str) -> _Summary:
    """The rows that an approval and a minded-to position have in common."""
    basis, case_pct = f"The filed design, calculated at {submission.target_pct:.2f}%", None
    if answers.get("rests_on_case"):
        require_reasons(case := case_on(submission))
        assert case.project.head is not None
        case_pct = case.project.head.target_pct
        basis = f"The regulator's case, calculated at {case_pct:.2f}%. The developer will see it."
    actions.check_figure(submission, answers["target_pct"], figure_reason, case_pct)
    terms = terms_for(submission, **{name: answers[name] for name in TERMS})
    rows = [("Rests on", basis), ("Applies", terms.start), ("Terms", str(terms))]
    return _Summary([*rows, ("Reasons", answers["reasons"])], "", terms)


def _approval(request: SignedInRequest, submission: Submission, answers: _Answers) -> _Summary:
    summary = _proposal(submission, answers, answers["figure_reason"])
    terms, case = summary.terms, case_on(submission) if answers.get("rests_on_case") else None
    assert terms is not None
    summary.rows.insert(0, ("Decision", f"Approve a target of {answers['target_pct']:.2f}%"))
    if answers["figure_reason"]:
        summary.rows.append(("Why not the calculated target", answers["figure_reason"]))
    shown = ["The link's name, company, stage, dates, target, terms and hash"]
    own = {name: answers[name] for name in ("reasons", "figure_reason")}
    check_decision_texts(submission, own, case, are_public=answers["are_reasons_published"])
    if answers["is_published"]:
        shown.append("the design and its workbook")
        design = designs_of(case).case if case else submission.design()
        # A case may have lost a mark of confidence that the filed design has.
        summary.publicity = publicity_context(
            design, submission.project_id, 0 if case else submission.pk
        )
    if answers["are_reasons_published"]:
        shown.append("the reasons")
        summary.published_texts = texts_published_with_reasons(submission, case)
    summary.rows.append(("On the register", "; ".join(shown)))
    threads = threads_on(request.user, submission)
    summary.warnings = list(approval_warnings(submission, terms, threads))
    summary.consequence = f"A decision cannot be changed. {_pricing(terms.applies_from)}"
    return summary


def _pricing(applies_from: date | None) -> str:
    if applies_from is None:
        return f"It prices every reporting period. {_KEEPS_FIGURES}"
    day = f"{applies_from.day} {applies_from:%B %Y}"
    return f"It prices every reporting period that begins on or after {day}. {_KEEPS_FIGURES}"


@_form_view
def decide(request: SignedInRequest, pk: int, is_approval: bool) -> HttpResponse:
    submission, actor = get_submission(request.user, pk), request.user
    actions.require_approver(actor, submission)
    if not is_approval:
        rejection = _Act(
            "Reject",
            "decision",
            "Confirm rejection",
            lambda answers: _Summary(
                [("Decision", "Reject"), ("Reasons", answers["reasons"])],
                "A decision cannot be changed. Any earlier approval stays in force.",
            ),
            lambda answers: actions.reject(actor=actor, submission=submission, **answers),
        )
        return _ask_check_act(request, submission, RejectForm(_data(request)), rejection)
    approval = _Act(
        "Approve",
        "decision",
        "Confirm approval",
        lambda answers: _approval(request, submission, answers),
        lambda answers: actions.approve(actor=actor, submission=submission, **answers),
    )
    form = ApproveForm(_data(request))
    form.offer_defaults(submission)
    return _ask_check_act(request, submission, form, approval)


@_form_view
def propose(request: SignedInRequest, pk: int) -> HttpResponse:
    submission, actor = get_submission(request.user, pk), request.user
    actions.require_approver(actor, submission)

    def summarise(answers: _Answers) -> _Summary:
        consultation.check_closing_date(closes_on := answers["closes_on"])
        check_reasons(submission, {"reasons": answers["reasons"]}, are_public=True)
        summary = _proposal(submission, answers, answers["reasons"])
        summary.rows.insert(0, ("Position", f"Minded to approve {answers['target_pct']:.2f}%"))
        summary.rows.append(("Responses close", f"{closes_on.day} {closes_on:%B %Y}"))
        summary.consequence = (
            "The link's name and company, this target, its terms and these reasons go on the "
            "public register, and cannot be taken off. The design does not."
        )
        return summary

    act = _Act(
        "Publish a minded-to position",
        "position",
        "Publish the position",
        summarise,
        lambda answers: consultation.publish_position(
            actor=actor, submission=submission, **answers
        ),
    )
    form = PositionForm(_data(request))
    form.offer_defaults(submission)
    return _ask_check_act(request, submission, form, act)


@_form_view
def amend(request: SignedInRequest, pk: int) -> HttpResponse:
    submission, actor = get_submission(request.user, pk), request.user
    require(actor, Role.APPROVER, submission)
    decision = get_object_or_404(approvals(), submission=submission)

    def summarise(answers: _Answers) -> _Summary:
        terms = amendments.amended_terms(decision, **{name: answers[name] for name in TERMS})
        is_public = answers["are_reasons_published"]
        check_reasons(submission, {"reasons": answers["reasons"]}, are_public=is_public)
        rows = [("Applies", terms.start), ("Terms", str(terms)), ("Reasons", answers["reasons"])]
        shown = "The date, the terms and the reasons" if is_public else "The date and the terms"
        return _Summary(
            [*rows, ("On the register", shown)],
            f"The target stays at {decision.target_pct:.2f}%. {_pricing(terms.applies_from)}",
        )

    act = _Act(
        "Amend the terms",
        "amendment",
        "Confirm the amendment",
        summarise,
        lambda answers: amendments.amend_terms(actor=actor, decision=decision, **answers),
    )
    return _ask_check_act(request, submission, AmendForm(_data(request), decision=decision), act)
