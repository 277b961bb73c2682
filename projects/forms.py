from typing import Any

from django import forms
from django.http import QueryDict

from accounts.access import visible
from accounts.models import User
from linktarget.engine.design import Case
from linktarget.engine.vocabulary import ConverterCase, MaintenanceCase, Weather
from linktarget.formats.bundled import EXAMPLE_DESIGNS, INFERRED_EXAMPLES
from linktarget.formats.design_file import example_design
from linktarget.moves import keep_old_names
from projects.models import Project, Revision
from web.forms import NameField, set_choices

keep_old_names(__name__)

DESIGN_FILES = forms.FileInput(attrs={"accept": ".xlsx,.xlsm,.xls,.yaml,.yml,.json"})


class NewProjectForm(forms.Form):
    name = NameField(
        label="Name",
        required=False,
        help_text="The link's name. An example or a file brings its own if you leave this empty.",
    )
    start = forms.ChoiceField(label="Start from", required=False)
    file = forms.FileField(
        label="Or upload a design",
        required=False,
        widget=DESIGN_FILES,
        help_text="Your SKM/GHD workbook, one exported from linktarget, or a design file.",
    )

    def __init__(
        self, *arguments: Any, user: User, has_estimate: bool = False, **options: Any
    ) -> None:
        super().__init__(*arguments, **options)
        projects = visible(user, Project.objects.filter(head__isnull=False, is_archived=False))
        copies = [(f"copy-{pk}", name) for pk, name in projects.values_list("pk", "name")]
        examples = (*EXAMPLE_DESIGNS, *INFERRED_EXAMPLES, "offshore-hybrid")
        set_choices(
            self,
            start=[
                ("", "The link's facts"),
                *([("estimate", "The quick estimate")] if has_estimate else []),
                ("empty", "An empty design"),
                ("An example", [(key, example_design(key).name) for key in examples]),
                *([("A copy of a project", copies)] if copies else []),
            ],
        )

    def clean(self) -> None:
        name, start, file = (self.cleaned_data.get(key) for key in ("name", "start", "file"))
        if file and start not in ("", "empty"):
            self.add_error("start", "Choose 'An empty design' to start from the uploaded file.")
        if name == "" and not file and start in ("", "empty", "estimate"):
            self.add_error("name", "Enter the link's name.")


class UploadForm(forms.Form):
    file = forms.FileField(
        label="Workbook or design file",
        widget=DESIGN_FILES,
        help_text="Your SKM/GHD workbook, one exported from linktarget, or a design file.",
    )


class CaseForm(forms.Form):
    weather = forms.ChoiceField(
        label="Weather", choices=[(case, case.capitalize()) for case in Weather]
    )
    converter = forms.ChoiceField(
        label="Converter outages", choices=[(case, case.manual_name) for case in ConverterCase]
    )
    maintenance = forms.ChoiceField(
        label="Maintenance", choices=[(case, case.manual_name) for case in MaintenanceCase]
    )

    def __init__(self, query: QueryDict, default: Case) -> None:
        super().__init__(default.model_dump(mode="json") | query.dict())

    def case(self) -> Case:
        return Case.read(self.cleaned_data) if self.is_valid() else Case()


class CompareForm(forms.Form):
    old = forms.ChoiceField(label="From")
    new = forms.ChoiceField(label="To")

    def __init__(self, data: dict[str, Any], *, user: User, project: Project) -> None:
        super().__init__(data)
        own = project.revisions.values_list("pk", "number")
        others = visible(user, Project.objects.filter(head__isnull=False).exclude(pk=project.pk))
        choices = [
            ("This project", [(pk, f"Revision {number}") for pk, number in own]),
            ("Other projects", list(others.values_list("head", "name"))),
        ]
        set_choices(self, old=choices, new=choices)

    def revisions(self) -> list[Revision]:
        return [Revision.objects.get(pk=self.cleaned_data[side]) for side in ("old", "new")]
