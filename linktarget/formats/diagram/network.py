"""A network's single-line diagram. Each terminal has a column and a busbar, and each leg a lane.

So no two parts overlap, however the network is connected. A leg joins a busbar only at a dot.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from html import escape
from math import fsum

from linktarget.engine.availability import Result
from linktarget.engine.design import Design
from linktarget.engine.network import Network
from linktarget.engine.numbers import show_number
from linktarget.engine.working import capacity_reason
from linktarget.formats.diagram.chain import Part
from linktarget.formats.diagram.labels import fit
from linktarget.formats.diagram.style import (
    INK,
    LINE_HEIGHT,
    MARGIN,
    MUTED,
    SEA,
    STATION,
    shade_of,
    svg_text,
)
from linktarget.formats.diagram.symbols import draw_single_line_symbol

_BOX_HEIGHT, _WIDEST_BOX, _LANE_HEIGHT, _SYMBOL_WIDTH = 112, 190, 54, 44
_MOST_ITEMS_NAMED = 8
_SMALL, _BOLD = f' font-size="12" fill="{MUTED}"', ' font-weight="700"'
# Keeps a leg's words clear of a busbar that it passes.
_HALO = ' stroke="#fff" stroke-width="5" paint-order="stroke"'
_OUT = ' stroke="#b3261e" stroke-width="2.5" stroke-dasharray="7 4"'


class NetworkDrawing:
    """The diagram's `body`, `height` pixels high. `out` is the index of an item that is out."""

    def __init__(
        self,
        design: Design,
        result: Result,
        width: int,
        link: Callable[[int], str] | None,
        out: int | None,
    ) -> None:
        assert design.network is not None
        self.design, self.network, self.result = design, design.network, result
        self.width, self.link, self.out = width, link, out
        self.unplanned_pct = result.unplanned_unavailability_pct
        self.items: dict[str, list[int]] = defaultdict(list)
        for index, item in enumerate(design.items):
            self.items[item.at].append(index)
        order = _left_to_right(self.network)
        self.column = (width - 2 * MARGIN) / len(order)
        self.x = {key: round(MARGIN + (n + 0.5) * self.column) for n, key in enumerate(order)}
        self.y = self._lanes()
        top = max(self.y.values()) + _LANE_HEIGHT
        lines = list(self._transfers())
        self.height = top + len(lines) * (LINE_HEIGHT + 2)
        self.body = "".join(
            (
                *map(self._terminal, order),
                *map(self._leg, self.network.legs),
                *(
                    svg_text(MARGIN, top + n * (LINE_HEIGHT + 2), line, ' text-anchor="start"')
                    for n, line in enumerate(lines)
                ),
            )
        )

    def _ends(self, leg: str) -> list[int]:
        return sorted(self.x[key] for key in self.network.legs[leg].between)

    def _lanes(self) -> dict[str, int]:
        """Each leg takes the highest lane in which it meets no other, the shortest legs first."""
        lanes: dict[str, int] = {}
        for key in sorted(self.network.legs, key=lambda k: self._ends(k)[1] - self._ends(k)[0]):
            left, right = self._ends(key)
            taken = {
                n for k, n in lanes.items() if self._ends(k)[0] < right and left < self._ends(k)[1]
            }
            lanes[key] = min({*range(len(taken) + 1)} - taken)
        return {key: _BOX_HEIGHT + 40 + lane * _LANE_HEIGHT for key, lane in lanes.items()}

    def _terminal(self, key: str) -> str:
        terminal, x = self.network.terminals[key], self.x[key]
        half = min(self.column - 8, _WIDEST_BOX) / 2
        joins = (self.y[k] + 10 for k, leg in self.network.legs.items() if key in leg.between)
        name = self.network.name_of(key)
        title = ", ".join(dict.fromkeys(filter(None, (name, terminal.country))))
        rating = self._rating(key) + ", at sea" * terminal.offshore
        return (
            f'<path d="M{x} {_BOX_HEIGHT}V{max(joins, default=0) or _BOX_HEIGHT}" stroke="{INK}" '
            f'stroke-width="5"/><rect x="{x - half:g}" width="{2 * half:g}" rx="6" '
            f'height="{_BOX_HEIGHT}" fill="{SEA if terminal.offshore else STATION}"'
            f"{_OUT * self._is_out(key)}/>"
            + svg_text(x, 18, fit(title, 2 * half - 4, 1)[0], _BOLD)
            + svg_text(x, 34, fit(rating, 2 * half + 8, 1)[0], _SMALL)
            + self._symbols(key, x, 64, 2 * half - 4)
            + svg_text(x, 103, self._loss(key), _BOLD)
        )

    def _leg(self, key: str) -> str:
        (left, right), y = self._ends(key), self.y[key]
        # Its parts stand in the first gap between busbars, where no other crosses them.
        x, room = left + self.column / 2, self.column - 14
        lengths = (self.design.items[index].length_km or 0 for index in self.items[key])
        length = f"{show_number(km, digits=4)} km" if (km := fsum(lengths)) else ""
        amounts = [self._rating(key), length * (room > 150), self._loss(key)]
        passed = (x for x in self.x.values() if left < x < right)
        stroke = _OUT if self._is_out(key) else f' stroke="{INK}" stroke-width="1.6"'
        return (
            "".join(f'<path d="M{at} {y - 5}v10" stroke="#fff" stroke-width="7"/>' for at in passed)
            + f'<path d="M{left} {y}H{right}"{stroke}/>'
            + "".join(f'<circle cx="{end}" cy="{y}" r="6"/>' for end in (left, right))
            + self._symbols(key, x, y, room, most_scale=0.55)
            + svg_text(x, y - 12, fit(self.network.name_of(key), room, 1)[0], _BOLD + _HALO)
            + svg_text(x, y + 20, ", ".join(filter(None, amounts)), ' font-size="11"' + _HALO)
        )

    def _symbols(self, key: str, x: float, y: float, room: float, most_scale: float = 1) -> str:
        """One symbol for each kind of equipment at a place. It leads to the first such item."""
        kinds: dict[Part, list[int]] = defaultdict(list)
        for index in self.items[key]:
            kind = self.result.items[index].equipment_class
            kinds[Part.CABLE if kind.is_cable else Part[kind.name]].append(index)
        scale = min(most_scale, room / (_SYMBOL_WIDTH + 8) / max(1, len(kinds)))
        drawn = []
        for number, (part, indices) in enumerate(kinds.items()):
            found = [self.result.items[index] for index in indices]
            loss_pct = fsum(each.unavailability_pct for each in found)
            named = (f"{each.item.units} × {each.item.name}" for each in found[:_MOST_ITEMS_NAMED])
            more = ", ..." * (len(found) > _MOST_ITEMS_NAMED)
            name = escape(f"{', '.join(named)}{more}: unavailability {loss_pct:.3f}%")
            at = x + (number - (len(kinds) - 1) / 2) * (_SYMBOL_WIDTH + 8) * scale
            fill = shade_of(loss_pct, self.unplanned_pct)
            place = f"translate({at:.1f} {y}) scale({scale:.2f})"
            symbol = (
                f'<g data-item="{indices[0]}" transform="{place}" '
                f'stroke="{INK}" stroke-width="1.6" fill="{fill}">'
                f"<title>{name}</title>{draw_single_line_symbol(part)}</g>"
            )
            address = self.link and escape(self.link(indices[0]))
            drawn.append(
                f'<a href="{address}" aria-label="{name}">{symbol}</a>' if address else symbol
            )
        return "".join(drawn)

    def _rating(self, key: str) -> str:
        return f"{self.network.places[key].capacity_mw:,.6g} {self.design.capacity_unit}"

    def _loss(self, key: str) -> str:
        losses_pct = [self.result.items[index].unavailability_pct for index in self.items[key]]
        return f"{fsum(losses_pct):.3f}%" if losses_pct else ""

    def _is_out(self, key: str) -> bool:
        return self.out is not None and self.design.items[self.out].at == key

    def _transfers(self) -> Iterator[str]:
        for flow in self.design.flows:
            if self.out is None:
                availability_pct = self.result.in_transfer(flow).availability_pct
                rating = f"{flow.capacity_mw:,.6g} {self.design.capacity_unit}"
                words = f"{rating}, available {availability_pct:.2f}%"
            else:
                words = capacity_reason(self.design, self.result.items[self.out].in_transfer(flow))
            yield from fit(f"{flow.name}: {words}", self.width - 2 * MARGIN, 2)


def _left_to_right(network: Network) -> list[str]:
    """Follow the legs from the first transfer's sources, so that most join neighbours."""
    order: list[str] = []
    waiting = [*network.transfers[0].sources, *network.terminals]
    while waiting:
        if (key := waiting.pop(0)) not in order:
            order.append(key)
            waiting[:0] = [
                k for leg in network.legs.values() if key in leg.between for k in leg.between
            ]
    return order
