"""A design as a block diagram, from which a redundancy study starts."""

from dataclasses import replace
from functools import cache
from itertools import count

from linktarget.engine.studies.link import LinkFigures, LinkPart, rounded
from linktarget.engine.studies.redundancy.schema import Block, RedundancyStudy, Sweep

_WHOLE_LINK, FULL_POWER, _POLE, _BOTH_POLES = "Whole link", "Full power", "Pole", "Both poles"
_LONGEST_NAME = 150
_MOST_MENTIONS = 4
_REPAIR_FACTORS = (0.5, 0.75, 1, 1.5, 2)


def block_diagram(link: LinkFigures, name: str) -> RedundancyStudy:
    """The study whose block "Whole link" is lost with all capacity, and "Full power" with any.

    On a bipole, faults that take half the link are shared equally between the poles, and the
    whole link is also lost while both are out. Maintenance counts against full power alone.
    """
    if link.places:
        return _of_network(link, name)
    diagram = _Diagram()
    whole, pole, other = diagram.add_faults(link)
    sweeps = diagram.repair_sweeps(link)
    if link.maintenance.share_lost or not link.faults:
        other += diagram.add(link.maintenance, 1)

    blocks = diagram.blocks
    if pole:
        blocks[_POLE], blocks[_BOTH_POLES] = Block(series=pole), Block(parallel=[_POLE] * 2)
    if whole or pole:
        blocks[_WHOLE_LINK] = Block(series=whole + [_BOTH_POLES] * bool(pole))
    blocks[FULL_POWER] = Block(series=whole + [_POLE] * 2 * bool(pole) + other)
    return RedundancyStudy(
        kind="redundancy",
        name=name,
        system=_WHOLE_LINK if _WHOLE_LINK in blocks else FULL_POWER,
        blocks=blocks,
        sweeps=sweeps,
    )


def _of_network(link: LinkFigures, name: str) -> RedundancyStudy:
    """Each place is a block. The first transfer is lost with all the places of any of its cuts."""
    diagram, lost, full_power = _Diagram(), {}, []
    for key in dict.fromkeys(key for keys in (*link.cuts, *link.shortfalls) for key in keys):
        whole, pole, _ = diagram.add_faults(link.places[key])
        if pole:
            poles = [diagram.combine(f"Pole of {key}", series=pole)] * 2
            whole.append(diagram.combine(f"Both poles of {key}", parallel=poles))
        lost[key] = diagram.combine(f"All of {key}", series=whole)

    @cache
    def together(keys: tuple[str, ...]) -> str:
        parts = [lost[key] for key in keys]
        return diagram.combine(" and ".join(keys), parallel=parts) if keys[1:] else parts[0]

    for part in link.faults:
        full_power += diagram.add(replace(part, name=f"{part.name[:130]} (any loss)"), part.units)
    # A place whose one fault takes capacity is among those faults already.
    full_power += [together(keys) for keys in link.shortfalls if keys[1:]]
    if link.maintenance.share_lost or not full_power:
        full_power += diagram.add(link.maintenance, 1)
    if whole := [together(cut) for cut in link.cuts]:
        diagram.blocks[_WHOLE_LINK] = Block(series=whole)
    diagram.blocks[FULL_POWER] = Block(series=full_power)
    system = _WHOLE_LINK if whole else FULL_POWER
    return RedundancyStudy(kind="redundancy", name=name, system=system, blocks=diagram.blocks)


class _Diagram:
    def __init__(self) -> None:
        self.blocks: dict[str, Block] = {}
        self._parts: dict[str, LinkPart] = {}
        self._taken = {name.casefold() for name in (_WHOLE_LINK, FULL_POWER, _POLE, _BOTH_POLES)}

    def add(self, part: LinkPart, copies: int, *, halved: bool = False) -> list[str]:
        """Adds one unit as a component. Returns the mentions that stand for `copies` of it."""
        name = self._free(part.name[:_LONGEST_NAME] + " (one pole)" * halved)
        rate, mttr_hours = part.failures_per_year / (1 + halved), rounded(part.mttr_hours)
        self._parts[name] = part
        if part.length_km:
            per_100km = rounded(100 * rate / part.length_km)
            self.blocks[name] = Block(
                failures_per_100km_year=per_100km, length_km=part.length_km, mttr_hours=mttr_hours
            )
        else:
            self.blocks[name] = Block(failures_per_year=rounded(rate), mttr_hours=mttr_hours)
        if copies <= _MOST_MENTIONS:
            return [name] * copies
        group = self._free(f"{copies} of {name}")
        self.blocks[group] = Block(series=[name] * copies)
        return [group]

    def add_faults(self, link: LinkFigures) -> tuple[list[str], list[str], list[str]]:
        """Add a link's faults. Return those that take all of it, one pole, and any other share."""
        whole, pole, other = [], [], []
        for part in link.faults:
            if part.share_lost == 1:
                whole += self.add(part, part.units)
            elif not link.is_pole_fault(part):
                other += self.add(part, part.units)
            elif part.units % 2:
                pole += self.add(part, part.units, halved=True)
            else:
                pole += self.add(part, part.units // 2)
        return whole, pole, other

    def combine(self, name: str, **parts: list[str]) -> str:
        name = self._free(name[:_LONGEST_NAME])
        self.blocks[name] = Block.read(parts)
        return name

    def repair_sweeps(self, link: LinkFigures) -> list[Sweep]:
        """Other repair times for the part that costs most capacity, if the method allows them."""
        if not (parts := self._parts):
            return []
        name = max(parts, key=lambda n: parts[n].share_lost * parts[n].outages.unavailability)
        part = parts[name]
        if max(_REPAIR_FACTORS) * sum(each.outages.unavailability for each in link.faults) > 0.5:
            return []
        in_system = part.share_lost == 1 or link.is_pole_fault(part)
        values = [rounded(factor * part.mttr_hours) for factor in _REPAIR_FACTORS]
        block = None if in_system else FULL_POWER
        return [Sweep(name=f"Repair time of {name}", block=block, vary=[name], values=values)]

    def _free(self, wanted: str) -> str:
        """Items may share a name, and blocks may not."""
        wanted = " ".join(wanted.split())
        names = (f"{wanted} ({copy})" if copy > 1 else wanted for copy in count(1))
        name = next(name for name in names if name.casefold() not in self._taken)
        self._taken.add(name.casefold())
        return name
