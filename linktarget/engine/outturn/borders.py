"""Nord Pool's messages, which name the equipment at fault and each border that it limits."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from linktarget.engine.errors import quote
from linktarget.engine.outturn.checks import Checker
from linktarget.engine.outturn.link import choose_link_records
from linktarget.engine.outturn.records import ANOTHER_ASSET, LogKind, Record
from linktarget.engine.questions import Question, question_id

# A border with this much more than the link's rating has other links too.
SHARED_BORDER = 1.1
_OWN, _LIMITS, _OTHER = "link", "limitation", "other"
_EQUIPMENT = {
    _OWN: "It is part of this link",
    _LIMITS: "It is not, but it holds the link back",
    _OTHER: "It does not bear on this link",
}


def on_own_border(
    logs: Sequence[Sequence[Record]], assets: Collection[str], link_name: str, checker: Checker
) -> Sequence[Sequence[Record]]:
    """Return the logs with other borders' rows left out, and other equipment's work as told.

    A message's assets are its border and then its equipment.
    """
    messages = [
        r for log in logs if log and log[0].kind is LogKind.NORD_POOL for r in log if r.assets
    ]
    ours = choose_link_records(messages, assets).counted
    if not ours:
        return logs
    chosen = {asset.casefold() for asset in assets}
    borders = _own_borders(ours, chosen, checker)
    limited: dict[tuple[str, ...], set[str]] = defaultdict(set)
    for record in messages:
        limited[record.assets[1:]].add(record.assets[0])
    by_equipment: dict[tuple[str, ...], list[Record]] = defaultdict(list)
    for record in ours:
        if record.assets[0] in borders and record.assets[1:]:
            by_equipment[record.assets[1:]].append(record)
    # To tick every asset of a file, as one that has a single border does, names none of them.
    named = chosen if any(a.casefold() not in chosen for r in messages for a in r.assets) else set()
    own = {
        names
        for names in by_equipment
        if any(n.casefold() in named or "" < link_name.casefold() in n.casefold() for n in names)
    }
    verdicts = {}
    for names, records in by_equipment.items():
        is_shared = any((r.normal_mw or 0) > SHARED_BORDER * checker.rating_mw for r in records)
        is_wide = len(limited[names]) > 1
        if names not in own and (is_shared or is_wide or len(by_equipment) > 1):
            taken = _LIMITS if is_wide and own else _OWN
            verdicts[names] = _ask_about_equipment(names, records, taken, checker)

    def judged(record: Record) -> Record:
        if record.kind is not LogKind.NORD_POOL or not record.assets:
            return record
        verdict = verdicts.get(record.assets[1:])
        if record.assets[0] not in borders or verdict == _OTHER:
            return record._replace(withdrawn=ANOTHER_ASSET)
        if verdict == _LIMITS:
            return record._replace(limitation=True, forced=False)
        return record

    return [list(map(judged, log)) for log in logs]


def _own_borders(records: Sequence[Record], chosen: set[str], checker: Checker) -> set[str]:
    """Those that were chosen. Where only equipment was, the one border that the link is on."""
    installed = {record.assets[0]: record.normal_mw or 0 for record in records}
    named = {border for border in installed if border.casefold() in chosen}
    shared = set.intersection(*({a.casefold() for a in record.assets} for record in records))
    if named and not (shared & chosen and named == set(installed)):
        return named
    gaps = {border: abs(mw / (checker.rating_mw or 1) - 1) for border, mw in installed.items()}
    nearest = sorted(gaps, key=gaps.__getitem__)
    question = Question(
        "border",
        f"The messages limit several borders: {', '.join(nearest)}. Which is the link on?",
        {border: border for border in nearest},
        nearest[0],
        "The link's border",
        checker.cells(records),
        nearest[1:3],
        only_if_it_matters=True,
    )
    is_plain = len(gaps) == 1 or sum(gap < SHARED_BORDER - 1 for gap in gaps.values()) == 1
    return {checker.ask(question, is_known=is_plain)}


def _ask_about_equipment(
    names: tuple[str, ...], records: list[Record], taken: str, checker: Checker
) -> str:
    what = ", ".join(names[:3])
    return checker.ask(
        Question(
            question_id("equipment", *names[:3]),
            f"Work on {quote(what)} limits the border {records[0].assets[0]}. Is that equipment "
            "part of this link?",
            _EQUIPMENT,
            taken,
            f"The equipment {quote(what)}",
            checker.cells(records),
            [_OWN if taken == _LIMITS else _LIMITS],
            only_if_it_matters=True,
        )
    )
