"""Each row's capacity, from whichever of its log's capacity columns it fills."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from linktarget.engine.errors import quote
from linktarget.engine.outturn.borders import SHARED_BORDER
from linktarget.engine.outturn.records import IN_PERCENT, OF_LOSS, Basis, LogKind
from linktarget.engine.questions import Question, question_id
from linktarget.formats.logs.matching import COLUMNS
from linktarget.formats.logs.plan import Reader, cells_of
from linktarget.formats.tables import Column, Table
from linktarget.formats.tables.headers import header_unit, squeeze
from linktarget.formats.tables.sheet import cell_text

VARIES = (
    "marked (VARY), where the one figure was used for the whole outage although it need not be "
    "the lowest. For the true steps, use ENTSO-E's XML or File Library"
)
_UNITS = {"mw": "MW", "pct": "Percent", "share": "A share of 1", "gw": "GW", "kw": "kW"}
_SCALES = {"share": 100, "gw": 1000, "kw": 0.001}
_VARY = re.compile(r"\s*\(?\s*vary\s*\)?\s*$", re.IGNORECASE)


@dataclass(frozen=True)
class Amounts:
    """A value is NaN where the row has none. `column` is the one to blame for that."""

    column: Column
    bases: list[Basis]
    values: list[float]
    normal_mw: list[float | None]
    caveats: list[str]


def read_amounts(
    table: Table, is_of_part: Sequence[bool], kind: LogKind, reader: Reader
) -> Amounts:
    """What is left comes first. For a part, or on a shared border, what is lost does."""
    rating_mw, is_published = reader.rating_mw, kind is not LogKind.SPREADSHEET
    normal_mw = table["normal_mw"].numbers(negative=True, full_scale=rating_mw)
    normal_mw[~(normal_mw > 0)] = np.nan
    caveats = [""] * len(table)
    read: list[tuple[Basis, Column, NDArray[np.float64]]] = []
    for basis in [basis for basis in Basis if basis in table] or [Basis.AVAILABLE_MW]:
        column = table[basis]
        if is_published:
            column = _without_vary(column, caveats)
        elif column.unit == "MW" and "mw" not in squeeze(column.header) and _ends(column, "%"):
            column, basis = replace(column, unit="%"), Basis(basis.replace("_mw", "_pct"))
        stated = header_unit(column.header) if column.unit == "MW" else ""
        factor = _SCALES.get(stated.casefold(), 1)
        column = column if factor == 1 else replace(column, unit=stated)
        scale = rating_mw if column.unit == "MW" else None
        values = column.numbers(negative=is_published or "direction" in table, full_scale=scale)
        if "more_capacity" in table and not read:
            more = replace(table["more_capacity"], unit=column.unit).numbers(full_scale=scale)
            values = np.where(np.isnan(values), more, values + np.nan_to_num(more))
        if factor != 1:
            values = np.abs(values) * factor
        elif not is_published:
            # With a direction, a minus sign only repeats which way it is.
            basis, values = _in_its_unit(table, column, basis, np.abs(values), reader)
        if is_published and basis is Basis.UNAVAILABLE_MW:
            read.append((Basis.AVAILABLE_MW, column, np.maximum(normal_mw - values, 0)))
        read.append((basis, column, values))

    candidates = np.array([values for _, _, values in read]).reshape(len(read), len(table))
    is_loss = np.array([basis in OF_LOSS for basis, _, _ in read])[:, np.newaxis]
    wants_loss = np.array(is_of_part, dtype=bool)
    if kind is LogKind.NORD_POOL and rating_mw:
        wants_loss |= normal_mw > SHARED_BORDER * rating_mw
    merit = ~np.isnan(candidates) * (2 + 2 * (is_loss & wants_loss))
    if len(read) > 1 and not is_published and rating_mw:
        first = _first_of(table, read, ~wants_loss, normal_mw, rating_mw, reader)
        merit[first] += merit[first] > 0
    chosen = merit.argmax(axis=0)
    return Amounts(
        read[0][1],
        [read[at][0] for at in chosen.tolist()],
        candidates[chosen, np.arange(len(table))].tolist(),
        [None if math.isnan(value) else value for value in normal_mw.tolist()],
        caveats,
    )


def _ends(column: Column, unit: str) -> bool:
    return any(cell_text(cell).casefold().endswith(unit) for cell in set(column.cells))


def _in_its_unit(
    table: Table, column: Column, basis: Basis, values: NDArray[np.float64], reader: Reader
) -> tuple[Basis, NDArray[np.float64]]:
    """Figures in MW or percent. Their unit is a guess if nothing states it, or they belie it."""
    most, rating_mw = float(np.nanmax(values, initial=0)), reader.rating_mw or math.inf
    taken = "pct" if basis in IN_PERCENT else "mw"
    is_stated = taken == "pct" or "mw" in squeeze(column.header) or most > 100
    is_stated = is_stated or reader.told(question_id("column", column.header)) is not None
    fitting = {
        "share": most <= 1 and rating_mw > 20,
        "pct": most <= 100 and not is_stated,
        "gw": taken == "mw" and 1 < most * 1000 <= 1.1 * rating_mw < math.inf,
        "kw": taken == "mw" and most > 100 * rating_mw,
    }
    rivals = [unit for unit, fits in fitting.items() if fits]
    if not most or not rivals or _ends(column, "%" if taken == "pct" else "mw"):
        return basis, values
    if reader.may_guess and fitting["share"] and not is_stated:
        taken, rivals = "share", ["mw", *rivals[1:]]
    question = Question(
        question_id("unit", column.header),
        f"The figures under {quote(column.header)} reach {most:,g}, and were read as "
        f"“{_UNITS[taken]}”. What is their unit?",
        _UNITS,
        taken,
        f"The unit of {quote(column.header)}",
        cells_of(table, np.flatnonzero(values > 0).tolist()),
        rivals,
        only_if_it_matters=True,
    )
    unit = reader.ask(question)
    ending = "_pct" if unit in ("pct", "share") else "_mw"
    return Basis(basis.rpartition("_")[0] + ending), values * _SCALES.get(unit, 1)


def _first_of(
    table: Table,
    read: list[tuple[Basis, Column, NDArray[np.float64]]],
    is_whole: NDArray[np.bool_],
    normal_mw: NDArray[np.float64],
    rating_mw: float,
    reader: Reader,
) -> int:
    """Which of several capacity columns comes first. It is asked where they disagree."""
    whole_mw = np.where(np.isnan(normal_mw), rating_mw, normal_mw)
    in_mw = [values * (whole_mw / 100 if basis in IN_PERCENT else 1) for basis, _, values in read]
    left = [
        whole_mw - mw if each[0] in OF_LOSS else mw for each, mw in zip(read, in_mw, strict=True)
    ]
    differs = is_whole & (np.fmax.reduce(left) - np.fmin.reduce(left) > 0.01 * rating_mw)
    if not (rows := np.flatnonzero(differs).tolist()):
        return 0
    choices = {
        str(basis): f"{column.header}: {COLUMNS[basis].lower()}" for basis, column, _ in read
    }
    keys = [str(basis) for basis, _, _ in read]
    question = Question(
        "capacity",
        f"The capacity columns disagree in {table.place(rows[0])}, for a link of "
        f"{rating_mw:,g} MW. Which is right?",
        choices,
        keys[0],
        "Where the capacity columns disagree",
        cells_of(table, rows),
        keys[1:],
        only_if_it_matters=True,
    )
    return keys.index(reader.ask(question))


def _without_vary(column: Column, caveats: list[str]) -> Column:
    cells = list(column.cells)
    for index, cell in enumerate(cells):
        if isinstance(cell, str) and not cell[-1:].isdigit() and _VARY.search(cell):
            cells[index], caveats[index] = _VARY.sub("", cell), VARIES
    return replace(column, cells=cells)
