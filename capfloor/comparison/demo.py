"""Two options for the demo's North Sea Link. Their prices and the revenue are made up."""

from accounts.models import User
from capfloor.comparison.actions import start_comparison
from capfloor.terms.lookup import terms_of
from linktarget.engine.simulation.settings import Settings
from linktarget.engine.simulation.worth import Market
from projects.models import Project
from projects.options.actions import Proposal, save_option

_OPTIONS = (
    {
        "name": "Metallic return (made-up price)",
        "cost": 180,
        "changes": {"arrangement": "bipole-metallic-return"},
    },
    {
        "name": "Repair agreement (made-up price)",
        "yearly_cost": 0.1,
        "changes": {"mobilisation_days": 5},
    },
)


def load(*, people: dict[str, User], projects: dict[str, Project]) -> None:
    developer, project = people["developer"], projects["approved"]
    terms = terms_of(project)
    for option in _OPTIONS:
        proposal = Proposal.read({**option, "currency": terms.currency})
        save_option(actor=developer, project=project, proposal=proposal)
    start_comparison(
        actor=developer,
        project=project,
        market=Market(revenue=120, cap=terms.cap, floor=terms.floor),
        settings=Settings(seed=1, lifetimes=20_000),
    )
