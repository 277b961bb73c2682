"""Starting simulations."""

from dataclasses import asdict

from accounts.access import require
from accounts.models import Role, Scope, User
from capfloor.terms.access import require_assessor
from capfloor.terms.incentive_table import approved_incentive, decided_incentive
from capfloor.terms.lookup import money_of, terms_of
from capfloor.terms.money import Money
from capfloor.years.jobs import SIMULATION, ApprovedTerms, SimulationInput
from linktarget.engine.design import Design
from linktarget.engine.incentive import Incentive
from linktarget.engine.simulation.settings import Settings
from linktarget.formats.simulation_report import describe_run
from projects.models import Project
from projects.storage import current_design
from runs.actions import start_run
from runs.models import Run
from targets.models import Submission


def start_simulation(*, actor: User, project: Project, settings: Settings) -> Run:
    require(actor, Role.DEVELOPER, project)
    design, approved = current_design(project), approved_incentive(project)
    subject = f"revision {project.head_number}"
    money = money_of(terms_of(project))
    return _simulate(actor, project.scope, subject, design, settings, approved, money)


def simulate_submission(*, actor: User, submission: Submission, settings: Settings) -> Run:
    """The regulator's own run of a filed design, which only its staff see."""
    require_assessor(actor, submission)
    subject, design = f"submission {submission.number}", submission.design()
    approved = decided_incentive(submission)
    return _simulate(actor, submission.internal_scope, subject, design, settings, approved, Money())


def _simulate(
    actor: User,
    scope: Scope,
    subject: str,
    design: Design,
    settings: Settings,
    approved: Incentive | None,
    money: Money,
) -> Run:
    given: SimulationInput = {
        "design": design.document(),
        "settings": settings.in_full(),
        "target_pct": (approved or Incentive.of(design)).target_pct,
        "target_is_approved": approved is not None,
        "money": asdict(money),
    }
    if approved:
        given["terms"] = ApprovedTerms.of(approved).document()
    label = f"Simulation of {subject}: {describe_run(settings.as_run_on(design))}"
    return start_run(actor=actor, kind=SIMULATION.name, scope=scope, label=label, input=dict(given))
