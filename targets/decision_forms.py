"""The forms of an approver's acts, and of a consultation's responses."""

from dataclasses import asdict
from typing import Any

from django import forms
from django.template.defaultfilters import date
from django.utils.timezone import localdate

from linktarget.engine.vocabulary import CapRule
from targets.attachments import SIGNATURES
from targets.models import Case, Decision, Submission
from targets.standing import standing_of
from targets.terms import describe_amended_terms, describe_terms, next_period_start, terms_for
from web.forms import NameField, NumberField, long_text

TERMS = ("applies_from", "rule", "band_pct", "minimum_pct")


def _day_field(label: str, **options: Any) -> forms.DateField:
    widget = forms.DateInput({"type": "date", "class": "short"}, "%Y-%m-%d")
    return forms.DateField(label=label, widget=widget, **options)


class RejectForm(forms.Form):
    reasons = long_text("Reasons", help_text="The developer sees these.", rows=6)


class _TermsForm(RejectForm):
    applies_from = _day_field("Applies from", required=False)
    rule = forms.ChoiceField(
        label="Rule",
        required=False,
        choices=[
            (CapRule.RATIO.value, "Ratio: availability over the target"),
            (CapRule.DIFFERENCE.value, "Difference: availability less the target"),
        ],
    )
    band_pct = NumberField(label="Band (%)", unit="%", max_value=100, required=False)
    minimum_pct = NumberField(
        label="Minimum availability (%)", unit="%", max_value=100, required=False
    )


class _TargetForm(_TermsForm):
    rests_on_case = forms.BooleanField(label="Rest it on the regulator's case", required=False)
    target_pct = NumberField(label="Target (%)", unit="%", max_value=100)

    def offer_defaults(self, submission: Submission) -> None:
        """Start from the case and the minded-to position, where there are any."""
        usual = terms_for(submission)
        self.initial = asdict(usual) | {"target_pct": submission.target_pct}
        case = Case.objects.filter(submission=submission).first()
        if case and (head := case.project.head):
            hint = f"It gives {head.target_pct:.2f}%. It is frozen, and the developer sees it."
            self.fields["rests_on_case"].help_text = hint
            self.initial |= {"rests_on_case": True, "target_pct": head.target_pct}
        else:
            del self.fields["rests_on_case"]
        if position := submission.positions.first():
            self.initial |= {name: getattr(position, name) for name in TERMS}
            if not case:
                self.initial["target_pct"] = position.target_pct
            proposed = f"The minded-to position proposed {position.target_pct:.2f}%."
            self.fields["target_pct"].help_text = proposed
        default = "Leave it empty for always, since this is the link's first approval."
        if usual.applies_from:
            default = f"The first that has not begun starts on {date(usual.applies_from, 'j F Y')}."
        hints = {
            "applies_from": f"It prices reporting periods that begin on or after it. {default}",
            "rule": "How availability moves the cap. Ofgem's formulae use the ratio.",
            "band_pct": f"The most that the cap moves. The dataset has {usual.band_pct:g}%.",
            "minimum_pct": f"For the floor to be paid. The dataset has {usual.minimum_pct:g}%.",
        }
        if latest := standing_of(submission.project_id).latest:
            words = describe_terms(latest.rule, latest.band_pct, latest.minimum_pct)
            hints["rule"] += f" The link's last approval set: {words}."
        for name, hint in hints.items():
            self.fields[name].help_text = hint


class ApproveForm(_TargetForm):
    figure_reason = long_text("If that is not the calculated figure, why", required=False, rows=2)
    is_published = forms.BooleanField(
        label="Publish the design and its workbook",
        required=False,
        help_text=(
            "That includes its justifications, with a summary for any that is confidential. "
            "You will see it all before you confirm."
        ),
    )
    are_reasons_published = forms.BooleanField(
        label="Publish the reasoning",
        required=False,
        help_text="The reasons above, the case's, and each response that is not confidential.",
    )
    field_order = ["rests_on_case", "target_pct", "figure_reason", *TERMS, "reasons"]


class PositionForm(_TargetForm):
    reasons = long_text("Reasons", help_text="These go on the public register.", rows=6)
    closes_on = _day_field("Closing date for responses")
    field_order = ["rests_on_case", "target_pct", *TERMS, "reasons", "closes_on"]


class AmendForm(_TermsForm):
    applies_from = _day_field("Applies from")
    are_reasons_published = forms.BooleanField(label="Publish the reasoning", required=False)
    field_order = [*TERMS, "reasons"]

    def __init__(self, data: Any, *, decision: Decision) -> None:
        super().__init__(data)
        project = decision.submission.project
        approval = standing_of(project).approval_for(decision.submission_id)
        assert approval is not None
        start = max(next_period_start(project), approval.start)
        then = approval.as_amended_on(start)
        self.initial = {name: getattr(then, name) for name in TERMS} | {"applies_from": start}
        self.fields["applies_from"].help_text = "It prices periods that begin on or after it."
        self.fields["rule"].help_text = f"The terms so far: {describe_amended_terms(approval)}."


class ResponseForm(forms.Form):
    respondent = NameField(label="From")
    received_on = _day_field("Received on", initial=localdate)
    text = long_text("What they said", rows=6, max_length=20_000)
    is_confidential = forms.BooleanField(
        label="Confidential",
        required=False,
        help_text="Neither the developer nor the public is told who sent it, or what it says.",
    )
    file = forms.FileField(
        label="Their file (optional)",
        required=False,
        widget=forms.FileInput(attrs={"accept": ",".join(SIGNATURES)}),
        help_text="Only the regulator sees it. A new file replaces the one that it has.",
    )
    answer = long_text("The regulator's answer (optional)", required=False)
