from runs.actions import start_run
from tests.rules import COMPANY, Rule
from tests.runs.jobs import SQUARES

RUN_NEVER_CHANGES = "What a run does is fixed when it starts"


def long_run(people, project):
    given = {"numbers": [1, 2]}
    run = start_run(
        actor=people.developer, kind=SQUARES.name, scope=project.scope, label="Sum", input=given
    )
    return {"pk": run.pk}


RULES = {
    "runs:progress": Rule(COMPANY, long_run),
    "runs:cancel": Rule(COMPANY, long_run, "post", unseen=RUN_NEVER_CHANGES),
}
