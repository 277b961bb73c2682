"""What the figures mean in the rows that name one pole: the link's capacity, or the pole's own."""

from collections.abc import Sequence

from linktarget.engine.outturn.parts import named_part, numbered_part
from linktarget.engine.outturn.records import IN_PERCENT, OF_LOSS, Basis, Record
from linktarget.engine.questions import Question
from linktarget.formats.logs.plan import Reader, cells_of
from linktarget.formats.tables import Table

_LINK, _OWN, _ADD = "link", "own", "add"
_CHOICES = {
    _LINK: "The whole link's",
    _OWN: "That pole's own",
    _ADD: "The link's with that pole out, so two poles' losses add up",
}


def with_pole_figures(table: Table, records: list[Record], reader: Reader) -> list[Record]:
    """Return the records, with those that name a pole read as the answer about them says."""
    rating_mw = reader.rating_mw
    if not rating_mw:
        return records
    poles = {
        index: pole
        for index, record in enumerate(records)
        if (record.part or record.assets or record.description)
        and not (record.withdrawn or record.normal_mw or record.faults)
        and (pole := _pole_of(record))
    }
    left_mw = {index: records[index].lowest_available_mw(rating_mw) for index in poles}
    emptied = [index for index in poles if not left_mw[index]]
    # Where a pole's row says what is left, an overlap with another pole's would not add up.
    unadded = _overlapping(
        records, {i: p for i, p in poles.items() if records[i].basis not in OF_LOSS}
    )
    if not (doubtful := emptied or unadded):
        return records
    doubt = "leaves the link nothing" if emptied else "overlaps another pole's"
    question = Question(
        "poles",
        f"The record in {table.place(doubtful[0])} names one pole, and {doubt}. "
        "Whose capacity does such a row give?",
        _CHOICES,
        _LINK,
        "The capacity in a row that names a pole",
        cells_of(table, doubtful),
        [_OWN] * bool(emptied) + [_ADD] * bool(unadded),
        only_if_it_matters=True,
    )
    if (choice := reader.ask(question)) == _LINK:
        return records
    own_mw = rating_mw / max(len(set(poles.values())), 2)
    for index, pole in poles.items():
        record = records[index]
        if choice == _ADD:
            steps = [
                (a, b, rating_mw - record.available_mw(mw, rating_mw)) for a, b, mw in record.steps
            ]
            records[index] = record._replace(
                steps=tuple(steps), basis=Basis.UNAVAILABLE_MW, part=pole
            )
        else:
            most = 100 if record.basis in IN_PERCENT else own_mw
            steps = [(start, end, min(amount, most)) for start, end, amount in record.steps]
            records[index] = record._replace(steps=tuple(steps), part=pole, normal_mw=own_mw)
    return records


def _pole_of(record: Record) -> str:
    named = record.part or (named_part(record.assets[0]) if len(record.assets) == 1 else "")
    described = numbered_part(record.description) if record.description else ""
    return named or (described if described.startswith("Pole") else "")


def _overlapping(records: Sequence[Record], poles: dict[int, str]) -> list[int]:
    order = sorted(poles, key=lambda index: records[index].start)
    found, longest = [], order[0] if order else 0
    for index in order[1:]:
        if records[index].start < records[longest].stop and poles[index] != poles[longest]:
            found += [longest, index]
        longest = max(longest, index, key=lambda each: records[each].stop)
    return list(dict.fromkeys(found))
