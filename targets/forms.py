from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django import forms
from django.db.models import Q, QuerySet
from django.http import QueryDict
from django.template.defaultfilters import date
from django.utils.timezone import localtime

from accounts.models import Role, User
from accounts.notifications import people_with
from linktarget.engine.assessment_types import QueryData
from linktarget.formats.canonical import record_hash
from linktarget.moves import keep_old_names
from projects.models import Project
from targets.attachments import SIGNATURES
from targets.carrying import last_filed_studies
from targets.filing import finished_studies
from targets.lookup import standing_approvals
from targets.models import UNDECIDED, ReviewStatus, Stage, Submission
from web.forms import long_text, set_choices


class AttachmentForm(forms.Form):
    file = forms.FileField(
        label="File to attach",
        widget=forms.FileInput(attrs={"accept": ",".join(SIGNATURES)}),
        help_text="PDF, Word (.docx), Excel (.xlsx), CSV, text, PNG or JPEG, up to 25 MB.",
    )


class FilingForm(forms.Form):
    stage = forms.ChoiceField(label="Stage", choices=Stage.choices, widget=forms.RadioSelect)
    studies = forms.TypedMultipleChoiceField(
        label="Studies to attach",
        coerce=UUID,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Each is frozen with the submission, with its inputs and results.",
    )
    note = long_text("Covering note (optional)", required=False)

    def __init__(self, *arguments: Any, project: Project, **options: Any) -> None:
        super().__init__(*arguments, **options)
        runs = finished_studies(project).values_list("pk", "label", "created_at")
        kept = self.initial["studies"] = last_filed_studies(project)
        self.study_labels = {
            pk: f"{label}, run {date(localtime(at), 'j M Y, H:i')}"
            + (" (filed last time)" if pk in kept else "")
            for pk, label, at in (*runs[:100], *runs.filter(pk__in=kept))
        }
        set_choices(self, studies=list(self.study_labels.items()))
        if not self.study_labels:
            del self.fields["studies"]


class QueriesForm(forms.Form):
    """An answer for each query. A field is named after its query, so none can reach another."""

    # Only released programs send it. A page carries what it showed.
    base_number = forms.IntegerField(required=False)

    def __init__(self, data: QueryDict | None = None, *, queries: Sequence[QueryData]) -> None:
        super().__init__(data)
        self.queries = {f"answer_{record_hash(query['key'])[:12]}": query for query in queries}
        for name, query in self.queries.items():
            self.fields[name] = long_text(
                f"Answer on {query['subject']}",
                required=False,
                initial=query["answer"],
                rows=2,
                help_text="If the design is right as it stands, say why. The reviewer reads this.",
            )

    def rows(self) -> list[tuple[QueryData, forms.BoundField]]:
        return [(query, self[name]) for name, query in self.queries.items()]

    def changed_answers(self) -> dict[str, str]:
        return {
            query["key"]: self.cleaned_data[name]
            for name, query in self.queries.items()
            if name in self.data and self.cleaned_data[name] != query["answer"]
        }


class CheckedForm(forms.Form):
    """What the person had before them on the check page."""

    revision_number = forms.IntegerField()
    attachments = forms.RegexField(r"^[0-9 ]*$", required=False)

    def clean_attachments(self) -> list[int]:
        return [int(pk[:18]) for pk in self.cleaned_data["attachments"].split()]


class QueueFilter(forms.Form):
    q = forms.CharField(label="Link or developer", required=False)
    status = forms.ChoiceField(
        label="Status",
        required=False,
        choices=[("open", "Undecided"), ("", "Any"), *ReviewStatus.choices],
    )
    stage = forms.ChoiceField(label="Stage", required=False, choices=[("", "Any"), *Stage.choices])
    assignee = forms.ChoiceField(label="Assignee", required=False)

    def __init__(self, query: QueryDict, user: User) -> None:
        is_regulator = user.organisation.is_regulator
        super().__init__({"status": "open" if is_regulator else ""} | query.dict())
        if is_regulator:
            set_choices(self, assignee=[("", "Anyone"), ("none", "Nobody"), *_reviewers()])
        else:
            del self.fields["assignee"]

    def apply(self, submissions: QuerySet[Submission]) -> QuerySet[Submission]:
        self.is_valid()
        chosen, wanted = self.cleaned_data, Q()
        if text := chosen.get("q"):
            wanted &= Q(name__icontains=text) | Q(organisation__name__icontains=text)
        if (status := chosen.get("status")) == ReviewStatus.APPROVED:
            wanted &= Q(pk__in=standing_approvals())
        elif status == ReviewStatus.SUPERSEDED:
            wanted &= Q(review__status=status) & ~Q(pk__in=standing_approvals())
        elif status:
            wanted &= Q(review__status__in=UNDECIDED if status == "open" else [status])
        if stage := chosen.get("stage"):
            wanted &= Q(stage=stage)
        if assignee := chosen.get("assignee"):
            wanted &= Q(review__assignee=None if assignee == "none" else assignee)
        # The longest wait comes first in a list of things to do.
        return submissions.filter(wanted).order_by("pk" if status == "open" else "-pk")


def _reviewers() -> list[tuple[int, str]]:
    return [(person.pk, person.name) for person in people_with(Role.REVIEWER)]


class AssignForm(forms.Form):
    assignee = forms.TypedChoiceField(
        label="Assignee",
        required=False,
        coerce=lambda pk: User.objects.get(pk=pk),
        empty_value=None,
    )

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        set_choices(self, assignee=[("", "Nobody"), *_reviewers()])


class CommentForm(forms.Form):
    item_index = forms.TypedChoiceField(label="About", required=False, coerce=int, empty_value=None)
    text = long_text("Comment", rows=3)
    is_internal = forms.BooleanField(label="Only the regulator sees this note", required=False)

    def __init__(self, *arguments: Any, submission: Submission, user: User) -> None:
        super().__init__(*arguments)
        names = (item["name"] for item in submission.record["design"]["items"])
        set_choices(self, item_index=[("", "The whole submission"), *enumerate(names)])
        if not user.organisation.is_regulator:
            del self.fields["is_internal"]


class ReplyForm(forms.Form):
    """`mark` is the button that was pressed, if it was not the plain one."""

    text = long_text("Reply", required=False)
    mark = forms.ChoiceField(
        choices=[("answered", "Answered"), ("open", "Open")],
        required=False,
        widget=forms.HiddenInput,
    )


class WithdrawForm(forms.Form):
    text = long_text("Reason (optional)", required=False)


class ChangesForm(forms.Form):
    text = long_text("Changes needed", help_text="The developer sees this.", rows=6)


class RecommendForm(forms.Form):
    text = long_text("Advice to the approver", help_text="Only the regulator sees this.", rows=6)


keep_old_names(__name__)
