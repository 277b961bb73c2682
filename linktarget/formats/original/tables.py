"""Gives meaning to the tables that were found, and asks about those that were not."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from linktarget.engine.errors import quote
from linktarget.engine.questions import IGNORED, Inquiry, Question, question_id
from linktarget.engine.units import HOURS_PER_DAY, HOURS_PER_YEAR
from linktarget.formats.original.book import Book, Spot
from linktarget.formats.original.finding import with_rows
from linktarget.formats.original.layout import KINDS, OVERALL, choice_in, has_words
from linktarget.formats.tables.finding import Found
from linktarget.formats.tables.headers import HeaderMatcher
from linktarget.formats.tables.sheet import Percentage, Row, Sheet, cell_text, column_letters
from linktarget.formats.tables.table import Table

_Choice = TypeVar("_Choice")

NO_TABLE = "none"
_MOST_PLACES_OFFERED = 40
_MOST_RIVALS = 8

_KM_PER_MILE = 1.609344
# For each kind of amount: the words that state each of its units, and that unit's size. The first
# unit whose words fit is the one.
_Units = Mapping[str, tuple[str, float]]
_IN_HOURS: _Units = {
    "hours": (r"\bh(ou)?rs?\b|\(h\)", 1),
    "days": (r"\bdays?\b|\(d\)", HOURS_PER_DAY),
    "weeks": (r"\bweeks?\b", 7 * HOURS_PER_DAY),
    "months": (r"\bmonths?\b", HOURS_PER_YEAR / 12),
    "years": (r"\by(ea)?rs?\b", HOURS_PER_YEAR),
}
_HOW_OFTEN: _Units = {"per-year": (r"(/|\bper\b|\ba\b) ?(y|ann)|\bp\.?a\b", 0), **_IN_HOURS}
_IN_KM: _Units = {
    "100-km": (r"\b100 ?(cct\W?)?km", 100),
    "1000-km": (r"\b1,?000 ?(cct\W?)?km", 1000),
    "km": (r"(?<![0-9] )(?<![0-9])km|kilomet", 1),
    "miles": (r"(?<![0-9] )\bmi(les?)?\b", _KM_PER_MILE),
    "metres": (r"\(m\)|\bmet(re|er)s?\b", 0.001),
}


def plain(name: str) -> str:
    """Return a name as a spreadsheet's look-up compares it."""
    return " ".join(name.casefold().split())


@dataclass(eq=False)
class Grid:
    """One table in one reading of the workbook. Its columns are settled as they are asked for."""

    found: Found
    inquiry: Inquiry
    _columns: dict[str, int | None] = field(default_factory=dict)
    _name_column: int | None = None

    @property
    def sheet(self) -> Sheet:
        return self.found.table.sheet

    @property
    def place(self) -> str:
        return self.found.place

    @cached_property
    def lines(self) -> list["Line"]:
        table = self.found.table
        return [Line(self, n, row) for n, row in zip(table.row_numbers, table.rows, strict=True)]

    def named(self, name: str) -> list["Line"]:
        """Return the rows with this name. Where no header says so, it shows the names' column."""
        wanted, columns = plain(name), self.found.columns
        holding = [c for line in self.lines for c in columns if plain(line.at(c).text) == wanted]
        if not (wanted and holding):
            return []
        self._name_column = holding[0]
        return [line for line in self.lines if plain(line["name"].text) == wanted]

    def header(self, key: str) -> str:
        column = self.column(key)
        return "" if column is None else self.found.table.headers[column]

    def column(self, key: str) -> int | None:
        """Return the position of a field's column, which is a guess if no header names it."""
        if key not in self._columns:
            self._columns[key] = self._ask_column(key)
        return self._columns[key]

    def _ask_column(self, key: str) -> int | None:
        table, kind = self.found.table, KINDS[self.found.kind]
        label = next(each.names[0] for each in kind.fields if each.key == key)
        taken = {index for _, index in table.fields.values()}
        filled = [
            c for c in self.found.columns if any(cell_text(r[c]) for r in table.rows if r[c:])
        ]
        spare = [column for column in filled if column not in taken]
        guess = table.fields[key][1] if key in table else None
        if guess is None and key == "name":
            guess = self._name_column if self._name_column in spare else next(iter(spare), None)
        letters = {column_letters(c): c for c in sorted({*filled, *taken})}
        choices = {
            letter: f"Column {letter}" + f" ({table.headers[c][:60]})" * bool(table.headers[c])
            for letter, c in letters.items()
        }
        question = Question(
            self._id("column", key),
            f"Which column of the table at {self.place} has the {label}?",
            choices | {IGNORED: "None of them"},
            IGNORED if guess is None else column_letters(guess),
            subject=f"{kind.title}, {self.place}: {label}",
            rivals=[column_letters(c) for c in spare if c != guess][:_MOST_RIVALS],
            only_if_it_matters=True,
        )
        # A header may be merged across the figures beside it, whose own header was not understood.
        beside = (
            line.at(c) for c in spare for line in self.lines[:3] if abs(c - (guess or 0)) == 1
        )
        is_shared = self.found.kind == "technologies" and any(map(Spot.figure, beside))
        is_known = not spare or (key in table and not is_shared)
        return letters.get(self.inquiry.ask(question, is_known=is_known))

    def unit(self, key: str, units: _Units, likely: Sequence[str]) -> str:
        """Return the unit that a column's header states, or else the first `likely` one."""
        header = self.header(key)
        stated = next((unit for unit, (words, _) in units.items() if has_words(header, words)), "")
        question = Question(
            self._id("unit", key),
            f"The column {quote(header)} at {self.place} states no known unit. What is it in?",
            {unit: unit.replace("-", " ") for unit in units},
            stated or likely[0],
            subject=f"{KINDS[self.found.kind].title}, {self.place}: unit of {quote(header)}",
            rivals=likely[1:],
            only_if_it_matters=True,
        )
        return self.inquiry.ask(question, is_known=bool(stated))

    def _id(self, topic: str, key: str) -> str:
        corner = f"{column_letters(self.found.columns.start)}{self.found.header_number}"
        return question_id(topic, self.sheet.name, corner, key)


@dataclass(frozen=True, eq=False)
class Line:
    """One row of a table."""

    grid: Grid
    number: int
    cells: Row

    def at(self, column: int | None) -> Spot:
        is_filled = column is not None and column < len(self.cells)
        cell = self.cells[column or 0] if is_filled else ""
        return Spot(self.grid.sheet, self.number, column or 0, cell)

    def __getitem__(self, key: str) -> Spot:
        return self.at(self.grid.column(key))

    def days(self, spot: Spot, key: str, usual_unit: str) -> float:
        """Return a time in days. `key` is the column whose header has its unit."""
        unit = self.grid.unit(key, _IN_HOURS, [*dict.fromkeys((usual_unit, "days", "hours"))])
        return spot.amount(unit) * _IN_HOURS[unit][1] / HOURS_PER_DAY

    def length_km(self) -> float:
        unit = self.grid.unit("length", _IN_KM, ["km", "miles", "metres"])
        return self["length"].amount(unit) * _IN_KM[unit][1]

    def per_km_year(self, key: str) -> float:
        unit = self.grid.unit(key, _IN_KM, ["km", "100-km"])
        return self[key].amount() / _IN_KM[unit][1]

    def per_year(self, spot: Spot, key: str) -> float:
        """Return how often a year something happens, from its rate or from the time between."""
        header, likely = self.grid.header(key), ["per-year", "years"]
        is_interval = has_words(header, "mtbf|between|interval")
        unit = self.grid.unit(key, _HOW_OFTEN, likely[::-1] if is_interval else likely)
        amount = spot.amount(unit)
        if unit != "per-year":
            return HOURS_PER_YEAR / _HOW_OFTEN[unit][1] / amount if amount else 0.0
        is_in_percent = "%" in header and not (
            isinstance(spot.cell, Percentage) or "%" in spot.text
        )
        return amount / 100 if is_in_percent else amount

    def share_pct(self, key: str) -> float | None:
        """Return a share in percent. Plain numbers are fractions, unless one is above 1."""
        spot = self[key]
        if (figure := spot.figure()) is None:
            return None
        others = (line[key] for line in self.grid.lines)
        is_in_percent = "%" not in spot.text and any(
            "%" not in each.text and (each.figure() or 0) > 1
            for each in others
            if "%" in self.grid.header(key) or each == spot
        )
        return figure if is_in_percent else float(f"{100 * figure:.15g}")

    def choice(self, key: str, choices: Mapping[_Choice, str], usual: _Choice) -> _Choice:
        """Return what a drop-down's word means. An empty cell is the usual choice."""
        spot = self[key]
        if not spot.text or has_words(spot.text, r"^(n/?a|-+)$"):
            return usual
        if (choice := choice_in(spot.text, choices)) is not None:
            return choice
        by_value = {str(each): each for each in choices}
        question = Question(
            question_id("word", key, spot.text),
            f"What does {quote(spot.text)} mean at {spot.address} ({self.grid.header(key)})?",
            {value: value.capitalize() for value in by_value},
            str(usual),
            subject=f"{quote(spot.text)} under {quote(self.grid.header(key))}",
            rivals=[value for value in by_value if value != str(usual)],
            only_if_it_matters=True,
        )
        return by_value[self.grid.inquiry.ask(question)]


class Tables:
    """The workbook's tables in one reading of it."""

    def __init__(self, book: Book, inquiry: Inquiry) -> None:
        self.book, self.inquiry = book, inquiry
        self._grids = [Grid(found, inquiry) for found in book.found]
        self.names_not_found = 0
        self._pointed: dict[str, list[Grid]] = {}

    def of(self, *kinds: str) -> list[Grid]:
        return [grid for grid in self._grids if grid.found.kind in kinds]

    def next_under(self, grid: Grid) -> Grid | None:
        later = self._grids[self._grids.index(grid) + 1 :]
        return next((each for each in later if each.sheet is grid.sheet), None)

    def is_project(self, grid: Grid) -> bool:
        """Return whether a table lists a link's equipment, and not a converter's components."""
        rows = [line for line in grid.lines if line["name"].text and line["name"].figure() is None]
        if "length" in grid.found.table and any(line["length"].figure("km") for line in rows):
            return True
        has_total = self.book.labelled(grid.sheet, OVERALL, Spot.figure)
        has_data = any(other.sheet is grid.sheet for other in self.of("plant"))
        return bool(has_total) and not has_data and any(line["units"].figure() for line in rows)

    def named(self, kind: str, name: str) -> Line | None:
        """Return the row that a name looks up. If no table has it, the user may point to one."""
        lines = _rows_named(self.of(kind), name) or _rows_named(self.pointed(kind, name), name)
        self.names_not_found += not lines
        if len(lines) < 2:
            return lines[0] if lines else None
        by_address = {line["name"].address: line for line in lines}
        first, *others = by_address
        question = Question(
            question_id("row", kind, name),
            f"{quote(name)} stands in {len(lines)} rows of data. Which one applies?",
            {address: f"The row at {address}" for address in by_address},
            first,
            subject=f"The data of {quote(name)}",
            rivals=others[:_MOST_RIVALS],
            only_if_it_matters=True,
        )
        return by_address[self.inquiry.ask(question)]

    def pointed(self, kind: str, wanted: str = "") -> list[Grid]:
        """Ask where a table is that was not found, and return it if the answer names a place."""
        if kind not in self._pointed:
            places = dict(self._unknown_headers(kind))
            title, holds, _ = KINDS[kind]
            lack = (
                f"has no row for {quote(wanted)}" if self.of(kind) and wanted else "was not found"
            )
            question = Question(
                question_id("table", kind),
                f"The table '{title}' {lack}. It holds {holds}. Where is its header?",
                {NO_TABLE: "The workbook has no such table"}
                | {address: _label(spots) for address, spots in places.items()},
                NO_TABLE,
                subject=f"The table '{title}'",
            )
            header = places.get(self.inquiry.ask(question))
            found = [self._under(header, kind)] if header else []
            self._pointed[kind] = [Grid(each, self.inquiry) for each in found]
        return self._pointed[kind]

    def _unknown_headers(self, kind: str) -> list[tuple[str, list[Spot]]]:
        """The rows that could be headers: several texts, no figure, and not under another such."""
        places = []
        known = {(grid.sheet.name, grid.found.header_number) for grid in self.of(kind)}
        for sheet in self.book.sheets:
            last = 0
            for number, row in zip(sheet.row_numbers[:-1], sheet.rows, strict=False):
                spots = [Spot(sheet, number, c, cell) for c, cell in enumerate(row) if cell != ""]
                if len(spots) > 1 and all(spot.figure() is None for spot in spots):
                    if number > last + 1 - (last == 0) and (sheet.name, number) not in known:
                        places.append((spots[0].address, spots))
                    last = number
        places.sort(key=lambda place: -len(place[1]))
        return places[:_MOST_PLACES_OFFERED]

    def _under(self, header: list[Spot], kind: str) -> Found:
        """The table under a header that the user chose. It runs to the next one that was found."""
        sheet, number = header[0].sheet, header[0].row
        texts = [""] * max(map(len, sheet.rows))
        for spot in header:
            texts[spot.column] = spot.text
        fields = HeaderMatcher(KINDS[kind].fields).columns(texts)
        columns = range(header[0].column, len(texts))
        found = Found(kind, Table(sheet, texts, fields, [], []), number, columns)
        return with_rows(found, (each for each in self.book.found if each.table.sheet is sheet))


def _rows_named(grids: list[Grid], name: str) -> list[Line]:
    return [line for grid in grids for line in grid.named(name)]


def _label(header: list[Spot]) -> str:
    texts = ", ".join(spot.text[:30] for spot in header[:5])
    return f"{header[0].address}: {texts}{', ...' * (len(header) > 5)}"
