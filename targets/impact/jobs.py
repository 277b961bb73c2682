"""The background run that recalculates designs on a draft dataset."""

from typing import NotRequired, TypedDict

from linktarget.engine.availability import calculate
from linktarget.engine.dataset import Dataset
from linktarget.engine.design import Design
from linktarget.engine.errors import InputError
from linktarget.engine.validation import check_design
from linktarget.formats.bundled import EXAMPLE_DESIGNS
from linktarget.formats.design_file import example_design
from runs.kinds import JobKind, register
from targets.lookup import labelled
from targets.models import ReviewStatus, Submission

_FILINGS_A_CHUNK = 100


class ImpactInput(TypedDict):
    dataset: dict[str, object]
    submissions: list[int]


class Effect(TypedDict):
    """It has a new figure and its change, or else the problem that stops the calculation."""

    name: str
    dataset: str
    old_pct: float
    new_pct: NotRequired[float]
    change_points: NotRequired[float]
    problem: NotRequired[str]
    # Of a filed design.
    detail: NotRequired[str]
    url: NotRequired[str]
    # The link's approved target, which no dataset moves.
    approved_pct: NotRequired[float | None]


class Effects(TypedDict):
    examples: list[Effect]
    filed: list[Effect]


def effect_on(design: Design, draft: Dataset) -> Effect:
    old_pct = calculate(design).availability_pct
    own_copy = "" if design.standard_dataset is None else ", own copy"
    effect: Effect = {
        "name": design.name,
        "dataset": design.published_dataset.key + own_copy,
        "old_pct": old_pct,
    }
    moved = design.model_copy(update={"dataset": draft, "standard_dataset": None})
    try:
        check_design(moved)
    except InputError as error:
        problem = error.problems[0]
        match problem.path:
            case ("items", int(index), *_):
                return effect | {"problem": f"{design.items[index].name}: {problem.message}"}
        return effect | {"problem": str(problem)}
    new_pct = calculate(moved).availability_pct
    return effect | {"new_pct": new_pct, "change_points": new_pct - old_pct}


class DesignReader:
    """Every stored design holds its dataset in full. Reading each of those once is far quicker."""

    def __init__(self) -> None:
        self._datasets: dict[str, Dataset] = {}

    def read(self, document: dict[str, object]) -> Design:
        if (text := repr(document["dataset"])) not in self._datasets:
            self._datasets[text] = Dataset.read(document["dataset"])
        return Design.read(document | {"dataset": self._datasets[text]})


def _filed_effects(ids: list[int], draft: Dataset) -> list[Effect]:
    reader, effects = DesignReader(), []
    rows = Submission.objects.filter(pk__in=ids).select_related("organisation", "decision")
    for filed, label in labelled(rows):
        effect = effect_on(reader.read(filed.record["design"]), draft)
        effect["detail"] = f"{filed.organisation}, submission {filed.number}: {label.text}"
        effect["url"] = filed.get_absolute_url()
        if label.tag == ReviewStatus.APPROVED:
            effect["approved_pct"] = filed.decision.target_pct
        effects.append(effect)
    return effects


def _plan(given: ImpactInput) -> list[list[int]]:
    """The first chunk, which has no submissions, is the examples."""
    ids = given["submissions"]
    starts = range(0, len(ids), _FILINGS_A_CHUNK)
    return [[], *(ids[start : start + _FILINGS_A_CHUNK] for start in starts)]


def _work(given: ImpactInput, ids: list[int]) -> list[Effect]:
    draft = Dataset.read(given["dataset"])
    if ids:
        return _filed_effects(ids, draft)
    return [effect_on(example_design(key), draft) for key in EXAMPLE_DESIGNS]


def _combine(_: ImpactInput, results: list[list[Effect]]) -> Effects:
    examples, *chunks = results
    filed = [effect for chunk in chunks for effect in chunk]
    filed.sort(key=lambda effect: -abs(effect.get("change_points", float("inf"))))
    return {"examples": examples, "filed": filed}


IMPACT = register(JobKind(name="dataset-impact", work=_work, plan=_plan, combine=_combine))
