"""Matches the headers that people write to the fields that a reader wants."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from linktarget.engine.units import spells_unit

# How a header names a field: as the user said, as it stands, with the field's unit, or only
# once a note in brackets or a time zone is taken off, or only by some of its words.
GIVEN, EXACT, WITH_UNIT, WITH_NOTE, BY_WORDS = -1, 0, 1, 2, 3
# One of those, and then the rank of the spelling among the field's.
Distance = tuple[int, int]

_LONGEST_HEADER = 200
_BRACKETS = re.compile(r"[(\[\uff08]([^()\[\]\uff08\uff09]*)[)\]\uff09]")
_ZONE_SUFFIX = re.compile(
    r"[\s_,]+(utc|local|gmt(?:/bst)?|bst|[ce]es?t(?:/[ce]est)?)$", re.IGNORECASE
)
_TOTAL = re.compile(
    r"(grand |sub[- ]?|year(ly)? |annual )?(totals?|totalt|totaal|sum|summe)\b.{0,40}"
    r"|.{1,20} total:?",
    re.IGNORECASE,
)
_UNITS = (
    *("km", "MW", "MVA", "%", "hours", "days", "years", "a year", "per km-year"),
    *("m", "metres", "mi", "miles", "kW", "GW", "kWh", "MWh", "GWh", "kV", "pu"),
    *("s", "min", "mins", "minutes", "weeks", "months"),
)


@lru_cache(maxsize=16384)
def squeeze(header: str) -> str:
    """What is left of a header without case, spaces and punctuation: "Avail. %" is "availpct"."""
    plain = unicodedata.normalize("NFKC", header).casefold()
    return re.sub(r"[\W_]+", "", re.sub(r"%|per ?cent(age)?", "pct", plain))


def header_note(header: str) -> str:
    """What a header says about its values: "MW" in "Load (MW)", "UTC" in "start_utc"."""
    found = _BRACKETS.search(header) or _ZONE_SUFFIX.search(header)
    return found[1].strip() if found else ""


def header_unit(header: str) -> str:
    """The unit that a header states, as in "Load (kW)", "Load in kW" or "load_kw", if any."""
    plain = header.strip().replace("_", " ")
    # The longest first, since "failures per year" is not in years.
    endings = (plain[found.start() :] for found in re.finditer(r"/|[^\s,/]+", plain))
    # A lone letter is more often a label, as in "RATE_A".
    stated = [*_BRACKETS.findall(header), *(ending for ending in endings if len(ending) > 1)]
    return next((text.strip() for text in stated if is_unit(text.strip())), "")


def is_total_label(text: str) -> bool:
    """Whether the text labels a row of totals."""
    return bool(_TOTAL.fullmatch(text))


def is_unit(text: str) -> bool:
    """Whether the text is a unit and nothing else."""
    return any(spells_unit(text, unit) for unit in _UNITS)


@dataclass(frozen=True)
class Field:
    """A column that a reader wants. Its header is `key` or one of `names`, the best first.

    A header may add `unit`, and anything in brackets. Those that a user has `given` to the field
    come before all others, the latest first. Any header in which the regular expression `words`
    is found, in lower case, comes last.
    """

    key: str
    names: Sequence[str] = ()
    unit: str = ""
    required: bool = False
    given: Sequence[str] = ()
    is_key_a_name: bool = True
    words: str = ""

    @cached_property
    def spellings(self) -> list[str]:
        return list(map(squeeze, (self.key, *self.names) if self.is_key_a_name else self.names))

    def distance(self, header: str) -> Distance | None:
        """How loosely the header names this field, lower being closer, or None if it does not."""
        return next((distance for distance, _ in HeaderMatcher([self]).fits(header)), None)


@lru_cache(maxsize=4096)
def _forms(header: str, unit: str) -> list[tuple[int, str]]:
    """The header as it stands, without its unit, and without any note, with its looseness."""
    forms = [(EXACT, header), (WITH_NOTE, _ZONE_SUFFIX.sub("", _BRACKETS.sub(" ", header).strip()))]
    for gap in re.finditer(r"[\s_,]+(in\s+)?|[\s_]*(?=[(\[/%])", header) if unit else ():
        if spells_unit(header[gap.end() :].strip("()[] ").replace("_", " "), unit):
            forms.append((WITH_UNIT, header[: gap.start()]))
    return [(looseness, squeeze(form)) for looseness, form in forms]


class HeaderMatcher:
    """The one matcher of headers. Make one for some fields, and try it on many rows."""

    def __init__(self, fields: Sequence[Field]) -> None:
        self.fields = fields
        self._given: dict[str, list[tuple[int, int]]] = {}
        self._named: dict[str, dict[str, list[tuple[int, int]]]] = {}
        self._fits: dict[str, list[tuple[Distance, int]]] = {}
        for order, field in enumerate(fields):
            for rank, header in enumerate(field.given):
                self._given.setdefault(squeeze(header), []).append((-rank, order))
            of_unit = self._named.setdefault(field.unit, {})
            for rank, spelling in enumerate(field.spellings):
                of_unit.setdefault(spelling, []).append((rank, order))
        spellings = [*self._given, *(each for named in self._named.values() for each in named)]
        self._openings = {"per", *(spelling[:3] for spelling in spellings)}
        self._spellings, self._has_words = set(spellings), any(field.words for field in fields)

    def may_fit(self, text: str) -> bool:
        """Return False for most texts that no field's header can begin with, and do so quickly."""
        opening = text[:3].lower()
        if self._has_words or len(opening) < 3 or not (opening.isascii() and opening.isalpha()):
            return bool(text)
        return opening in self._openings or not self._spellings.isdisjoint(
            (opening[:2], opening[0])
        )

    def fits(self, header: str) -> list[tuple[Distance, int]]:
        """Return the distance and position of each field that a header names, the closest first."""
        if len(header) > _LONGEST_HEADER or not self.may_fit(header):
            return []
        if header not in self._fits and not (self._has_words or _BRACKETS.search(header)):
            # Without brackets, a header begins with the spelling that it fits.
            plain = squeeze(header)
            if self._spellings.isdisjoint(plain[:length] for length in range(len(plain) + 1)):
                self._fits[header] = []
        if header not in self._fits:
            given = [((GIVEN, rank), order) for rank, order in self._given.get(squeeze(header), ())]
            named = [
                ((looseness, rank), order)
                for unit, spellings in self._named.items()
                for looseness, form in _forms(header, unit)
                for rank, order in spellings.get(form, ())
            ]
            named += [
                ((BY_WORDS, 0), order)
                for order, field in enumerate(self.fields)
                if field.words and re.search(field.words, header.casefold())
            ]
            self._fits[header] = sorted(given + named)
        return self._fits[header]

    def match(self, headers: Sequence[str]) -> dict[str, list[int]]:
        """Return each found field's closest column, by key. Several columns fit equally well."""
        candidates = sorted(
            (distance, order, index)
            for index, header in enumerate(headers)
            for distance, order in self.fits(header)
        )
        found: dict[str, list[int]] = {}
        closest: dict[str, Distance] = {}
        taken = set()
        for distance, order, index in candidates:
            key = self.fields[order].key
            if index not in taken and closest.setdefault(key, distance) == distance:
                found.setdefault(key, []).append(index)
                taken.add(index)
        return found

    def columns(self, headers: Sequence[str]) -> dict[str, tuple[Field, int]]:
        """Return each found field with the first of its closest columns, as a `Table` has them."""
        found = self.match(headers)
        return {f.key: (f, found[f.key][0]) for f in self.fields if f.key in found}


def match_headers(headers: Sequence[str], fields: Sequence[Field]) -> dict[str, list[int]]:
    """Return each found field's closest column, by key. Several columns fit equally well."""
    return HeaderMatcher(fields).match(headers)
