"""The electrical symbols, after IEC 60617, and the conductors that join them.

Each is drawn about the origin as it stands at station A, with the grid to its left. None holds
text, so that station B can be its mirror image.
"""

from typing import NamedTuple

from linktarget.engine.vocabulary import Layout, Site
from linktarget.formats.diagram.chain import Part, Stage, Wiring

_FEEDER_Y = 26
_MOST_CIRCUITS_DRAWN = 3
_DASHED = ' stroke-dasharray="6 4"'


class Conductor(NamedTuple):
    y: int
    label: str = ""
    is_return: bool = False


_DC_CONDUCTORS = {
    Layout.MONOPOLE: (Conductor(-36, "pole"), Conductor(36, "return", is_return=True)),
    Layout.SYMMETRICAL_MONOPOLE: (Conductor(-36, "+"), Conductor(36, "−")),
    Layout.BIPOLE_METALLIC_RETURN: (
        Conductor(-52, "+"),
        Conductor(0, "return", is_return=True),
        Conductor(52, "−"),
    ),
    Layout.BIPOLE_NO_RETURN: (Conductor(-52, "+"), Conductor(52, "−")),
}


def conductors(wiring: Wiring, layout: Layout) -> tuple[Conductor, ...]:
    """The conductors at one point of the link, from the top down."""
    if wiring is Wiring.DC:
        return _DC_CONDUCTORS[layout]
    if wiring is Wiring.AC_PER_POLE:
        return Conductor(-_FEEDER_Y), Conductor(_FEEDER_Y)
    return (Conductor(0),)


def _line(path: str, extra: str = "") -> str:
    return f'<path d="{path}" fill="none"{extra}/>'


def _wires(wires: tuple[Conductor, ...], start: float, end: float) -> str:
    return "".join(
        _line(f"M{start:g} {wire.y}H{end:g}", _DASHED if wire.is_return else "") for wire in wires
    )


def _earth(x: int, y: int) -> str:
    return _line(f"M{x} {y}v9m-8 0h16m-13 4h10m-7 4h4")


def _converter(y: int, extra: str = "") -> str:
    """A square cut in two, with a sine on its AC side and two bars on its DC side."""
    box = f'<rect x="-18" y="{y - 18}" width="36" height="36"{extra}/>'
    marks = f"M-18 {y + 18}l36 -36M-14 {y - 8}q3 -7 6 0t6 0M2 {y + 7}h12m-12 5h12"
    return box + _line(marks, ' stroke-width="1.2"')


def _transformer(y: int) -> str:
    windings = f'<circle cx="-8" cy="{y}" r="14"/><circle cx="8" cy="{y}" r="14"/>'
    return f'{windings}<circle cx="-8" cy="{y}" r="14" fill="none"/>'


def _breaker(y: int) -> str:
    box = f'<rect x="-11" y="{y - 11}" width="22" height="22"/>'
    return box + _line(f"M-6 {y - 6}l12 12m0 -12l-12 12")


def _other(y: int) -> str:
    return f'<rect x="-20" y="{y - 10}" width="40" height="20" rx="2"/>'


def _cable(y: int, reach: float, *, is_return: bool = False) -> str:
    """A length of cable between two sealing ends."""
    core = 2 if is_return else 4
    body = f'<rect x="{-reach:g}" y="{y - core}" width="{2 * reach:g}" height="{2 * core}"/>'
    ends = f"M{-reach:g} {y - 7}v14l-10 -7zM{reach:g} {y - 7}v14l10 -7z"
    return f'<g stroke-width="1.2">{body}<path d="{ends}"/></g>'


_IN_LINE = {
    Part.TRANSFORMER: _transformer,
    Part.CONVERTER: _converter,
    Part.BREAKER: _breaker,
    Part.OTHER: _other,
}


def draw_single_line_symbol(part: Part) -> str:
    """A part's symbol on its own, 44 pixels wide at most, for a diagram with one line a circuit."""
    return _cable(0, 13) if part is Part.CABLE else _IN_LINE[part](0)


def _grid(half: float) -> str:
    source = '<circle r="17" fill="#fff"/>' + _line("M-10 0q5 -12 10 0t10 0")
    return _line(f"M0 0H{half:g}") + source


def _busbar(half: float) -> str:
    feeders = f"M{-half:g} 0H0M0 {-_FEEDER_Y}H{half:g}M0 {_FEEDER_Y}H{half:g}"
    return _line(feeders) + _line("M0 -38V38", ' stroke-width="5"')


def _offsets(count: int, step: int) -> list[int]:
    """Where each copy of a symbol stands, so that a doubled count looks doubled."""
    copies = min(max(count, 1), _MOST_CIRCUITS_DRAWN)
    return [step * number - step * (copies - 1) // 2 for number in range(copies)]


def symbols_drawn(stage: Stage, layout: Layout) -> int:
    """How many symbols stand for a stage that is neither a cable nor a station's converter."""
    if stage.wiring is Wiring.DC and stage.part in (Part.CONVERTER, Part.TRANSFORMER):
        return layout.poles
    return sum(not wire.is_return for wire in conductors(stage.wiring, layout))


def _station_converter(stage: Stage, layout: Layout, half: float) -> str:
    """One converter a pole. The DC circuit is earthed at station A alone."""
    feeders, direct = conductors(stage.wiring, layout), conductors(Wiring.DC, layout)
    drawn = _wires(feeders, -half, 0) + _wires(direct, 0, half)
    drawn += _line(f"M0 {direct[0].y}V{direct[-1].y}", ' stroke-linecap="square"')
    if stage.site is Site.A and layout is Layout.MONOPOLE:
        drawn += _earth(0, direct[-1].y)
    elif stage.site is Site.A and layout.poles == 2:
        drawn += _line("M0 0H34") + _earth(34, 0)
    absent = ' stroke-dasharray="3 3"' if stage.index is None else ""
    return drawn + "".join(
        f'<g transform="translate({offset} {offset})">{_converter(feeder.y, absent)}</g>'
        if offset
        else _converter(feeder.y, absent)
        for offset in _offsets(stage.units, 8)
        for feeder in feeders
    )


def _parallel_circuits(circuits: int, half: float) -> str:
    levels = [24 * number - 12 * (circuits - 1) for number in range(circuits)]
    bar = half - 6
    joins = f"M{-half:g} 0h6M{half:g} 0h-6" + "".join(f"M{-bar:g} {y}H{bar:g}" for y in levels)
    bars = "".join(f"M{x:g} {levels[0] - 6}V{levels[-1] + 6}" for x in (-bar, bar))
    cables = "".join(_cable(y, half - 22) for y in levels)
    return _line(joins) + _line(bars, ' stroke-width="3"') + cables


def _cable_section(stage: Stage, layout: Layout, half: float, bundled: bool) -> str:
    if stage.wiring is Wiring.AC and stage.units > 1 and not stage.at_both_ends:
        return _parallel_circuits(min(stage.units, _MOST_CIRCUITS_DRAWN), half)
    wires = conductors(stage.wiring, layout)
    drawn = _wires(wires, -half, half)
    drawn += "".join(
        _cable(wire.y + offset, half - 22, is_return=wire.is_return)
        for wire in wires
        for offset in _offsets(stage.units, 13)
    )
    if bundled and len(wires) > 1:
        drawn += f'<ellipse rx="9" ry="{wires[-1].y + 11}" fill="none" stroke-width="1.2"/>'
    return drawn


def draw_symbol(stage: Stage, layout: Layout, half: float, *, bundled: bool = False) -> str:
    """The stage's symbol, with its conductors reaching `half` to either side."""
    if stage.part is Part.GRID:
        return _grid(half)
    if stage.part is Part.BUSBAR:
        return _busbar(half)
    if stage.part is Part.CABLE:
        return _cable_section(stage, layout, half, bundled)
    if stage.inner is Wiring.DC:
        return _station_converter(stage, layout, half)

    wires, symbol = conductors(stage.wiring, layout), _IN_LINE[stage.part]
    drawn = _wires(wires, -half, half)
    if stage.wiring is Wiring.DC and stage.part in (Part.CONVERTER, Part.TRANSFORMER):
        # Direct current cannot pass through either, so they stand across the line, as a tap.
        levels = (-_FEEDER_Y, _FEEDER_Y) if layout.poles == 2 else (0,)
        return drawn + _line(f"M0 {wires[0].y}V{wires[-1].y}") + "".join(map(symbol, levels))
    return drawn + "".join(symbol(wire.y) for wire in wires if not wire.is_return)
