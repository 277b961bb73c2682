"""`sweep`: a design's target over every combination of some inputs."""

from collections.abc import Iterable, Mapping
from copy import deepcopy
from itertools import product
from math import prod
from typing import TYPE_CHECKING, Any

from linktarget.designs import DesignLike, load
from linktarget.engine.availability import calculate
from linktarget.engine.design import OWN_COPY_FIELDS, Case, Design
from linktarget.engine.errors import InputError, KeyPath, Problem, quote, suggest
from linktarget.engine.formulae import round_target_pct
from linktarget.engine.schema import plain_key
from linktarget.formats.design_file import design_from_data, design_to_data
from linktarget.formats.document import plain_data
from linktarget.results import frame_of

if TYPE_CHECKING:
    from pandas import DataFrame

MOST_COMBINATIONS = 100_000


def sweep(design: DesignLike, inputs: Mapping[str, Iterable[object]]) -> "DataFrame":
    """Work out the target for every combination of some inputs' values.

    Parameters
    ----------
    design : path, dict or Design
        Whatever `load` takes.
    inputs : dict
        The values to try for each input, in the unit of its key. An input is named by its keys in
        the design file, joined by dots. An item goes by its name, or by its number as in "#1".

    Returns
    -------
    pandas.DataFrame
        A row for each combination, the last input changing fastest. It has a column for each
        input, then `target_pct` (the base case, to two decimals) and `availability_pct` (the case
        on show, unrounded).

    Examples
    --------
    >>> import linktarget as lt
    >>> lengths = {"items.Offshore cable.length_km": [600, 714]}
    >>> lt.sweep(lt.example("north-sea-link"), lengths).target_pct.tolist()
    [93.83, 92.86]
    """
    design = load(design)
    if not isinstance(inputs, Mapping):
        raise InputError("Give the inputs as a dict, such as {'capacity_mw': [1000, 1400]}.")
    values = {name: _values_of(name, given) for name, given in inputs.items()}
    if (count := prod(map(len, values.values()))) > MOST_COMBINATIONS:
        limit = f"the limit of {MOST_COMBINATIONS:,}"
        raise InputError(f"{count:,} combinations are past {limit}. Give fewer values.")
    document = _document_of(design, values)
    paths = _paths_of(document, values)

    rows = []
    for combination in product(*values.values()):
        row = dict(zip(values, combination, strict=True))
        changed = _changed(document, paths, row)
        base = calculate(changed, Case())
        on_show = base if changed.sensitivity == Case() else calculate(changed, changed.sensitivity)
        target_pct = round_target_pct(base.availability_pct)
        rows.append(row | {"target_pct": target_pct, "availability_pct": on_show.availability_pct})
    return frame_of(rows)


def _values_of(name: str, given: object) -> list[object]:
    is_one = isinstance(given, str | Mapping) or not isinstance(given, Iterable)
    values: list[object] = plain_data([given] if is_one else list(given))  # type: ignore[call-overload]
    if not values:
        raise InputError(Problem("There are no values. Give at least one.", place=name))
    return values


def _document_of(design: Design, names: Iterable[str]) -> dict[str, Any]:
    document = design_to_data(design)
    keys = [plain_key(name) for name in names]
    if any(key.startswith("dataset.") for key in keys):
        document["dataset"] = design.dataset.document()
    if "dataset" in keys:
        for key in ("standard_dataset", *OWN_COPY_FIELDS):
            document.pop(key, None)
    return document


def _paths_of(document: dict[str, Any], names: Iterable[str]) -> dict[str, KeyPath]:
    paths: dict[str, KeyPath] = {}
    for name in names:
        try:
            path = _find(document, str(name))
            for other, taken in paths.items():
                if all(step == theirs for step, theirs in zip(path, taken, strict=False)):
                    raise InputError(f"{quote(other)} sets this too. Remove one.")
        except InputError as error:
            raise InputError(Problem(str(error), place=str(name))) from None
        paths[name] = path
    return paths


def _find(node: object, rest: str, *, in_dataset: bool = False) -> KeyPath:
    """The path that a dotted name stands for. An entry's own name may hold dots."""
    steps: list[tuple[str, Any]]
    if isinstance(node, list):
        steps = [(f"#{index + 1}", index) for index in range(len(node))]
        steps += [(e["name"], i) for i, e in enumerate(node) if isinstance(e, dict) and "name" in e]
    elif isinstance(node, dict):
        steps = [(key, key) for key in node]
    else:
        raise InputError(f"This is one value, with no {quote(rest)} in it. Shorten the name.")

    words = rest.split(".")
    for length in range(len(words), 0, -1):
        head, tail = ".".join(words[:length]), ".".join(words[length:])
        matches = [step for name, step in steps if plain_key(name) == plain_key(head)]
        if len(matches) > 1:
            numbers = " or ".join(f"#{step + 1}" for step in matches)
            raise InputError(f"Several are named {quote(head)}. Write {numbers} for the name.")
        if matches:
            inner = node[matches[0]]
            if tail:
                in_dataset = in_dataset or matches[0] == "dataset"
                return (matches[0], *_find(inner, tail, in_dataset=in_dataset))
            is_cited_figure = isinstance(inner, dict) and {"value", "source"} <= inner.keys()
            return (matches[0], "value") if is_cited_figure else (matches[0],)
    if isinstance(node, list) or in_dataset:
        hint = suggest(words[0], [name for name, _ in steps[len(node) :] or steps])
        raise InputError(f"Nothing here is named {quote(words[0])}. {hint}")
    # A key at its default is not in the document. The schema refuses one that it does not know.
    return tuple(word.strip().casefold() for word in words)


def _changed(document: dict[str, Any], paths: dict[str, KeyPath], row: dict[str, object]) -> Design:
    document = deepcopy(document)
    for name, (*steps, last) in paths.items():
        node: Any = document
        for step in steps:
            node = node[step] if isinstance(step, int) else node.setdefault(step, {})
        node[last] = row[name]
    try:
        return design_from_data(document)
    except InputError as error:
        combination = ", ".join(f"{name} = {quote(value)}" for name, value in row.items())
        raise InputError(error.problems, f"With {combination}") from None
