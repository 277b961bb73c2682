"""The demo's fictional organisations, and their work on the examples."""

from importlib import import_module

from django.apps import apps
from django.utils.module_loading import module_has_submodule

from accounts.actions import create_organisation, create_user
from accounts.audit import action
from accounts.models import Organisation, Role, User
from linktarget.engine.errors import InputError
from linktarget.formats.design_file import design_from_data, example_design
from projects.actions import create_project
from projects.models import Project
from targets.actions import approve, recommend
from targets.filing import submit
from targets.models import Stage, Submission

_DRAFT = {
    "name": "Example draft link",
    "dataset": "ghd-2016",
    "capacity_mw": 1800,
    "arrangement": "bipole-metallic-return",
    "items": [
        {"name": "Converters", "equipment": "converter", "units": 2},
        {"name": "Transformers", "equipment": "transformer-vsc", "units": 4},
        {"name": "Land cable, west", "equipment": "hvdc-onshore-xlpe", "length_km": 18},
        {"name": "Subsea cable", "equipment": "hvdc-subsea-xlpe", "length_km": 310},
        {"name": "Land cable, east", "equipment": "hvdc-onshore-xlpe", "length_km": 7},
    ],
}


def _create_people() -> dict[str, User]:
    first, second, regulator = (
        create_organisation(actor=None, name=name, kind=kind, is_fictional=True)
        for name, kind in (
            ("Demo Link Company", Organisation.Kind.DEVELOPER),
            ("Another Demo Link Company", Organisation.Kind.DEVELOPER),
            ("Demo Regulator", Organisation.Kind.REGULATOR),
        )
    )
    accounts = {
        "developer": (first, Role.DEVELOPER, "Demo developer"),
        "other-developer": (second, Role.DEVELOPER, "Another demo developer"),
        "reviewer": (regulator, Role.REVIEWER, "Demo reviewer"),
        "approver": (regulator, Role.APPROVER, "Demo approver"),
        "steward": (regulator, Role.STEWARD, "Demo data steward"),
        "administrator": (regulator, Role.ADMINISTRATOR, "Demo administrator"),
    }
    return {
        key: create_user(
            organisation=organisation,
            email=f"{key}@demo.invalid",
            name=name,
            roles=[role],
            is_demo=True,
        )
        for key, (organisation, role, name) in accounts.items()
    }


def _file(developer: User, project: Project) -> Submission:
    note = "A fictional filing, made for the demo."
    return submit(actor=developer, project=project, revision_number=1, stage=Stage.FINAL, note=note)


@action
def load_demo() -> None:
    """Does nothing the second time. An app's own `demo.load` adds its part."""
    has_demo = User.objects.filter(is_demo=True).exists()
    real = Organisation.objects.filter(is_fictional=False)
    # The demo's own administrator can add companies, but no regulator.
    if (real.filter(kind=Organisation.Kind.REGULATOR) if has_demo else real).exists():
        raise InputError(
            "This database is a real installation's, and the demo would put fictional approvals on "
            "its register for good. Leave out --demo, or give it a new folder and no DATABASE_URL.",
            "--data",
        )
    if has_demo:
        return
    people = _create_people()
    developer = people["developer"]
    projects = {
        key: create_project(actor=developer, design=design, note="From an example")
        for key, design in (
            ("skm", example_design("north-sea-link-skm")),
            ("draft", design_from_data(_DRAFT)),
            ("waiting", example_design("nemo-like")),
            ("approved", example_design("north-sea-link")),
            ("hybrid", example_design("offshore-hybrid")),
        )
    }
    submission = _file(developer, projects["approved"])
    advice = "The one departure is justified, and moves the target by 0.03 points."
    recommend(actor=people["reviewer"], submission=submission, text=advice)
    reasons = "A fictional decision, made for the demo. The figure is that of GHD (2016), Table 13."
    approve(actor=people["approver"], submission=submission, reasons=reasons, is_published=True)
    _file(developer, projects["waiting"])

    for app in apps.get_app_configs():
        if module_has_submodule(app.module, "demo"):
            import_module(f"{app.name}.demo").load(people=people, projects=projects)
