"""Lays the chain of symbols out in rows, shades it and labels it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from html import escape
from itertools import groupby
from math import ceil
from typing import NamedTuple

from linktarget.engine.availability import Result
from linktarget.engine.design import Design
from linktarget.engine.numbers import show_number
from linktarget.engine.vocabulary import Laying, Site
from linktarget.formats.diagram.chain import Part, Stage, Wiring, build_chain, is_hvdc
from linktarget.formats.diagram.labels import amount_label, fit, site_label
from linktarget.formats.diagram.network import NetworkDrawing
from linktarget.formats.diagram.style import (
    INK,
    LINE_HEIGHT,
    MARGIN,
    MUTED,
    SEA,
    SHADE_LABELS,
    SHADES,
    STATION,
    WAVE,
    shade_of,
    svg_text,
)
from linktarget.formats.diagram.symbols import conductors, draw_symbol

WIDTH, LOW_WIDTH = 1100, 1300
FONT_FAMILY = "system-ui, 'Segoe UI', Roboto, Arial, sans-serif"

_HEADING_HEIGHT = 44
_LEGEND_HEIGHT = 34
_ITEM_WIDTH = 112
_FIXED_WIDTHS = {Part.GRID: 60, Part.BUSBAR: 24}


class _Sizes(NamedTuple):
    width: int
    row_height: int
    axis_y: int  # From the top of a row.
    label_y: int  # From the axis.
    name_lines: int
    symbol_scale: float


_PAGE = _Sizes(WIDTH, 256, 98, 88, 3, 1)
_STRIP = _Sizes(LOW_WIDTH, 146, 58, 49, 1, 0.5)
_LOW_PAGE = _STRIP._replace(row_height=158, name_lines=2)


def draw_diagram(
    design: Design,
    result: Result,
    *,
    link: Callable[[int], str] | None = None,
    out: int | None = None,
) -> str:
    """A self-contained SVG. `link` gives the address of the item with a given index.

    With `out`, the index of a network's item, it shows what each transfer keeps without that.
    """
    if design.network:
        return _network(design, result, link, out)[0]
    return _document(design, _draw_rows(design, result, link), has_links=link is not None)[0]


def draw_strip(design: Design, result: Result, *, link: Callable[[int], str]) -> str:
    """A low SVG with no heading or legend, to stand under the editor's table."""
    if design.network:
        return _network(design, result, link, is_low=True)[0]
    rows = _draw_rows(design, result, link, _STRIP)
    return _svg(design, _stack(rows, _STRIP, 0), _STRIP.width, len(rows) * _STRIP.row_height, True)


def draw_diagram_pages(
    design: Design,
    result: Result,
    *,
    rows_per_page: int,
    is_low: bool = False,
    link: Callable[[int], str] | None = None,
    out: int | None = None,
) -> list[tuple[str, int]]:
    """The diagram cut between its rows for printing: each page's SVG, and its height.

    A low one has smaller symbols and no heading, to stand above a table. A network has one page.
    """
    if design.network:
        return [_network(design, result, link, out, is_low=is_low)]
    rows = _draw_rows(design, result, link, _LOW_PAGE if is_low else _PAGE)
    pages = (rows[start : start + rows_per_page] for start in range(0, len(rows), rows_per_page))
    draw = _low_document if is_low else _document
    return [draw(design, page, has_links=link is not None) for page in pages]


def _network(
    design: Design,
    result: Result,
    link: Callable[[int], str] | None,
    out: int | None = None,
    *,
    is_low: bool = False,
) -> tuple[str, int]:
    width, top = (LOW_WIDTH, 4) if is_low else (WIDTH, _HEADING_HEIGHT)
    drawing = NetworkDrawing(design, result, width, link, out)
    height = top + drawing.height + LINE_HEIGHT + 4
    body = f'<g transform="translate(0 {top})">{drawing.body}</g>{_legend(height - 8)}'
    return _svg(
        design, body if is_low else _heading(design) + body, width, height, bool(link)
    ), height


def _low_document(design: Design, rows: list[str], *, has_links: bool) -> tuple[str, int]:
    height = len(rows) * _LOW_PAGE.row_height + LINE_HEIGHT + 2
    body = _stack(rows, _LOW_PAGE, 0) + _legend(height - 4)
    return _svg(design, body, _LOW_PAGE.width, height, has_links), height


def _draw_rows(
    design: Design, result: Result, link: Callable[[int], str] | None, sizes: _Sizes = _PAGE
) -> list[str]:
    rows = _break_into_rows(build_chain(design), sizes.width)
    painter = _Painter(design, result, link, result.unplanned_unavailability_pct, sizes)
    return [painter.row(row, number, len(rows)) for number, row in enumerate(rows)]


def _stack(rows: list[str], sizes: _Sizes, top: int) -> str:
    return "".join(
        f'<g transform="translate(0 {top + number * sizes.row_height + sizes.axis_y})">{row}</g>'
        for number, row in enumerate(rows)
    )


def _document(design: Design, rows: list[str], *, has_links: bool = False) -> tuple[str, int]:
    height = _HEADING_HEIGHT + len(rows) * _PAGE.row_height + _LEGEND_HEIGHT
    body = f"{_heading(design)}{_stack(rows, _PAGE, _HEADING_HEIGHT)}{_legend(height - 14)}"
    return _svg(design, body, WIDTH, height, has_links), height


def _svg(design: Design, body: str, width: int, height: int, has_links: bool) -> str:
    title = escape(f"Single-line diagram of {design.name}")
    # An image's children are hidden from screen readers, which links must not be.
    role = "group" if has_links else "img"
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        f'role="{role}" aria-label="{title}" font-family="{FONT_FAMILY}" font-size="13" '
        f'fill="{INK}" text-anchor="middle"><title>{title}</title>'
        f'<rect width="{width}" height="{height}" fill="#fff"/>{body}</svg>'
    )


def _least_width(stage: Stage) -> int:
    return _FIXED_WIDTHS.get(stage.part, _ITEM_WIDTH)


def _break_into_rows(chain: list[Stage], width: int) -> list[list[Stage]]:
    """Rows of about equal length, so that the last one is never a stub."""
    room = width - 2 * MARGIN
    total = sum(map(_least_width, chain))
    count = 1 if total <= room else ceil(total / (room - _ITEM_WIDTH / 2))
    rows: list[list[Stage]] = [[] for _ in range(count)]
    passed = 0
    for stage in chain:
        rows[int((passed + _least_width(stage) / 2) * count / total)].append(stage)
        passed += _least_width(stage)
    return rows


def _widths(row: list[Stage], width: int) -> list[float]:
    fixed = [_FIXED_WIDTHS.get(stage.part, 0) for stage in row]
    each = round((width - 2 * MARGIN - sum(fixed)) / fixed.count(0), 1)
    return [own or each for own in fixed]


def _heading(design: Design) -> str:
    kind = design.chosen_arrangement.name if is_hvdc(design) else "AC link"
    rating = f"{fit(kind, 280, 1)[0]}, {show_number(design.capacity)} {design.capacity_unit}"
    rating += f", {voltage}" if (voltage := design.voltage) else ""
    name = fit(design.name, 490, 1)[0]
    left = svg_text(MARGIN, 26, name, ' text-anchor="start" font-size="16" font-weight="700"')
    return left + svg_text(WIDTH - MARGIN, 26, rating, f' text-anchor="end" fill="{MUTED}"')


def _legend(y: int) -> str:
    keys = "".join(
        f'<rect x="{570 + 102 * step}" y="{y - 11}" width="20" height="13" fill="{shade}" '
        f'stroke="{MUTED}"/>{svg_text(596 + 102 * step, y, label)}'
        for step, (shade, label) in enumerate(zip(SHADES, SHADE_LABELS, strict=True))
    )
    note = svg_text(MARGIN, y, "Each percentage is unavailability.")
    scale = svg_text(560, y, "Share of unplanned unavailability:", ' text-anchor="end"')
    return f'<g text-anchor="start" font-size="12" fill="{MUTED}">{note}{scale}{keys}</g>'


def _sea(half: float, scale: float) -> str:
    waves, top = int(half / 5), -68 * scale
    return (
        f'<rect x="{-half:g}" y="{top:g}" width="{2 * half:g}" height="{138 * scale:g}" '
        f'fill="{SEA}"/><path d="M{-5 * waves} {top:g}q5 -5 10 0{"t10 0" * (waves - 1)}" '
        f'fill="none" stroke="{WAVE}"/>'
    )


@dataclass(frozen=True)
class _Painter:
    design: Design
    result: Result
    link: Callable[[int], str] | None
    unplanned_pct: float
    sizes: _Sizes

    def row(self, stages: list[Stage], number: int, count: int) -> str:
        columns = list(zip(stages, _widths(stages, self.sizes.width), strict=True))
        drawn = list(self._sites(columns))
        left = float(MARGIN)
        for stage, width in columns:
            column = self._column(stage, width)
            drawn.append(f'<g transform="translate({left + width / 2:g})">{column}</g>')
            left += width
        if number > 0:
            drawn.append(self._continuation(MARGIN, number))
        if number < count - 1:
            drawn.append(self._continuation(left, number + 1))
        return "".join(drawn)

    def _continuation(self, x: float, number: int) -> str:
        """The numbered mark at which a row breaks off, and at which the next one resumes."""
        reach = 62 * self.sizes.symbol_scale
        return (
            f'<path d="M{x:g} {-reach:g}V{reach:g}" stroke="{MUTED}" stroke-dasharray="2 3"/>'
            f'<circle cx="{x:g}" cy="{-reach - 10:g}" r="10" fill="#fff" stroke="{MUTED}"/>'
            + svg_text(x, -reach - 6, str(number), ' font-size="11"')
        )

    def _click_area(self, width: float) -> str:
        """Makes the whole column a link's target, not only its thin lines."""
        return (
            f'<rect x="{-width / 2:g}" y="{20 - self.sizes.axis_y}" width="{width:g}" '
            f'height="{self.sizes.row_height - 24}" fill-opacity="0"/>'
        )

    def _sites(self, columns: list[tuple[Stage, float]]) -> Iterator[str]:
        left = float(MARGIN)
        for site, members in groupby(columns, key=lambda column: column[0].site):
            width = sum(width for _, width in members)
            if site is not Site.ROUTE:
                yield (
                    f'<rect x="{left + 1:g}" y="{-self.sizes.axis_y}" width="{width - 2:g}" '
                    f'height="{self.sizes.row_height - 4}" rx="6" fill="{STATION}"/>'
                )
            style = f' font-size="12" font-weight="700" fill="{MUTED}"'
            yield svg_text(
                left + width / 2,
                16 - self.sizes.axis_y,
                fit(site_label(self.design, site), width - 8, 1)[0],
                style,
            )
            left += width

    def _symbol(self, stage: Stage, width: float, fill: str, bundled: bool = False) -> str:
        scale = self.sizes.symbol_scale
        mirror = f' transform="scale({-scale if stage.site is Site.B else scale:g} {scale:g})"'
        symbol = draw_symbol(stage, self.design.layout, width / 2 / scale, bundled=bundled)
        drawn = f'<g stroke="{INK}" stroke-width="1.6" fill="{fill}"{mirror}>{symbol}</g>'
        if stage.inner is Wiring.DC:
            x = -38 if stage.site is Site.B else 38
            for wire in conductors(Wiring.DC, self.design.layout):
                size = 10 if len(wire.label) > 1 else 14
                style = f' font-size="{size}" fill="{MUTED}"'
                drawn += svg_text(x, scale * wire.y - 4, wire.label, style)
        return drawn

    def _column(self, stage: Stage, width: float) -> str:
        if stage.index is None:
            words = {Part.GRID: ["AC grid"], Part.CONVERTER: ["No converter", "in the design"]}
            return self._symbol(stage, width, "#fff") + "".join(
                svg_text(0, self.sizes.label_y + LINE_HEIGHT * line, text, f' fill="{MUTED}"')
                for line, text in enumerate(words.get(stage.part, []))
            )

        found = self.result.items[stage.index]
        item = found.item
        loss_pct = found.unavailability_pct * (stage.units / item.units if item.units else 0)
        shade = shade_of(loss_pct, self.unplanned_pct)
        amount = amount_label(stage, item, self.design.layout)
        in_all = " in all" if stage.at_both_ends else ""
        amount, loss = amount + in_all, f"{loss_pct:.3f}%{in_all}"

        lines = [
            *((line, "") for line in fit(item.name, width - 6, self.sizes.name_lines)),
            (amount, f' fill="{MUTED}" font-size="12"'),
            (loss, ' font-weight="700"'),
        ]
        name = escape(
            f"{item.name}, {site_label(self.design, stage.site)}: {amount}, unavailability {loss}"
        )
        drawn = "".join(
            (
                f'<g data-item="{stage.index}"><title>{name}</title>',
                _sea(width / 2, self.sizes.symbol_scale) if found.equipment_class.is_subsea else "",
                self._click_area(width) if self.link else "",
                self._symbol(stage, width, shade, item.laying is Laying.BUNDLED),
                *(
                    svg_text(0, self.sizes.label_y + LINE_HEIGHT * number, text, style)
                    for number, (text, style) in enumerate(lines)
                ),
                "</g>",
            )
        )
        if self.link is None:
            return drawn
        return f'<a href="{escape(self.link(stage.index))}" aria-label="{name}">{drawn}</a>'
