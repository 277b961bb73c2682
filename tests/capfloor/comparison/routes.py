from capfloor.comparison.actions import start_comparison
from linktarget.engine.simulation.settings import Settings
from linktarget.engine.simulation.worth import Market
from tests.people import finish_runs
from tests.projects.options.steps import added
from tests.rules import COMPANY, DEVELOPERS, Rule, of_project


def _run(people, project):
    added(people, project)
    settings = Settings(seed=1, lifetimes=2)
    run = start_comparison(
        actor=people.developer, project=project, market=Market(), settings=settings
    )
    finish_runs()
    return {"pk": run.pk}


_START = Rule(DEVELOPERS, of_project, "post", unseen="Only adds a run, which names its revision")
RULES = {
    "comparison:start": [Rule(COMPANY, of_project), _START],
    "comparison:result": Rule(COMPANY, _run),
    "comparison:download": Rule(COMPANY, _run),
    "api:compare_options": _START,
    "api:comparison_workbook": Rule(COMPANY, _run),
}
