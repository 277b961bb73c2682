"""Reliability block diagrams in SVG: series runs across the page, and parallel down it."""

from collections import deque
from dataclasses import dataclass, field
from textwrap import wrap
from xml.etree.ElementTree import Element, SubElement, tostring

from linktarget.engine.studies.redundancy.network import Network
from linktarget.formats.report import Diagram, significant

_BOX_WIDTH, _BOX_HEIGHT, _GAP, _RAIL = 126, 62, 14, 16
_NEEDS_LABEL_HEIGHT = 18
_MOST_WIDTH, _MOST_HEIGHT = 1150, 520
_MOST_PARTS_DRAWN, _MOST_DEPTH, _MOST_DIAGRAMS = 8, 3, 8
_INK, _MUTED, _SHADE = "#1f2933", "#52606d", "#e4edf7"


@dataclass
class _Shape:
    """A box if it has no parts. Its wire enters and leaves at half its height."""

    width: float = _BOX_WIDTH
    height: float = _BOX_HEIGHT
    name: str = ""
    figures: str = ""
    folded: bool = False
    parts: list["_Shape"] = field(default_factory=list)
    across: bool = True
    needs: str = ""

    def folded_names(self) -> list[str]:
        inside = [name for part in self.parts for name in part.folded_names()]
        return [self.name] if self.folded else inside


def _shape(network: Network, name: str, depth: int) -> _Shape:
    names = network.parts[name]
    if not names or depth == 0:
        rate, mttr_hours = network.outages[name]
        figures = f"{significant(rate, 3)} /yr, {significant(mttr_hours, 3)} h"
        return _Shape(name=name, figures=figures, folded=bool(names))
    drawn = names if len(names) <= _MOST_PARTS_DRAWN else names[: _MOST_PARTS_DRAWN - 1]
    parts = [_shape(network, part, depth - 1) for part in drawn]
    if len(drawn) < len(names):
        parts.append(_Shape(name=f"and {len(names) - len(drawn):,} more"))

    block = network.blocks[name]
    widths, heights = [part.width for part in parts], [part.height for part in parts]
    gaps = _GAP * (len(parts) - 1)
    if block.series:
        return _Shape(sum(widths) + gaps, max(heights), parts=parts)
    needs = f"needs {block.needs} of {len(names)}" if block.needs else ""
    height = sum(heights) + gaps + (2 * _NEEDS_LABEL_HEIGHT if needs else 0)
    return _Shape(max(widths) + 2 * _RAIL, height, parts=parts, across=False, needs=needs)


def _add(parent: Element, tag: str, text: str = "", **attributes: object) -> Element:
    named = {key.replace("_", "-"): str(value) for key, value in attributes.items()}
    element = SubElement(parent, tag, named)
    element.text = text
    return element


def _wire(svg: Element, path: str) -> None:
    _add(svg, "path", d=path, stroke=_MUTED, stroke_width=1.5, fill="none")


def _draw_box(svg: Element, box: _Shape, left: float, middle: float) -> None:
    fill = _SHADE if box.folded else "#fff"
    top, centre = middle - box.height / 2, left + box.width / 2
    frame = _add(
        svg, "rect", x=left, y=top, width=box.width, height=box.height, rx=4, fill=fill, stroke=_INK
    )
    if box.folded:
        frame.set("stroke-dasharray", "5 2")
    _add(frame, "title", box.name)
    lines = wrap(box.name, 17, max_lines=2, placeholder="…")
    for index, line in enumerate(lines):
        _add(svg, "text", line, x=centre, y=middle + 3 - 7 * len(lines) + 14 * index, fill=_INK)
    _add(svg, "text", box.figures, x=centre, y=middle + 21, fill=_MUTED, font_size=10.5)


def _draw(svg: Element, shape: _Shape, left: float, middle: float) -> None:
    right = left + shape.width
    if not shape.parts:
        _draw_box(svg, shape, left, middle)
    elif shape.across:
        for part in shape.parts:
            _draw(svg, part, left, middle)
            left += part.width + _GAP
            if part is not shape.parts[-1]:
                _wire(svg, f"M{left - _GAP} {middle}h{_GAP}")
    else:
        top = middle - shape.height / 2
        if shape.needs:
            _add(svg, "text", shape.needs, x=(left + right) / 2, y=top + 12, fill=_INK)
            top += _NEEDS_LABEL_HEIGHT
        for part in shape.parts:
            level, inset = top + part.height / 2, (shape.width - part.width) / 2
            _wire(svg, f"M{left} {middle}V{level}h{inset}M{right} {middle}V{level}h{-inset}")
            _draw(svg, part, left + inset, level)
            top += part.height + _GAP


def _svg(shape: _Shape) -> str:
    width, height = shape.width + 2 * _RAIL, shape.height + 4
    svg = Element(
        "svg",
        {
            "xmlns": "http://www.w3.org/2000/svg",
            "viewBox": f"0 0 {width} {height}",
            "width": str(width),
            "height": str(height),
            "font-family": "system-ui, sans-serif",
            "font-size": "12",
            "text-anchor": "middle",
        },
    )
    _wire(svg, f"M0 {height / 2}h{_RAIL}M{width} {height / 2}h{-_RAIL}")
    _draw(svg, shape, _RAIL, height / 2)
    return tostring(svg, encoding="unicode")


def _deepest_that_fits(network: Network, name: str) -> _Shape:
    for depth in range(_MOST_DEPTH, 1, -1):
        shape = _shape(network, name, depth)
        if shape.width <= _MOST_WIDTH and shape.height <= _MOST_HEIGHT:
            return shape
    return _shape(network, name, 1)


def describe_block(network: Network, name: str) -> str:
    """What the block is made of, in words."""
    block, parts = network.blocks[name], network.parts[name]
    if not parts:
        return "Component with a spare" if block.spare else "Component"
    how = f"Needs {block.needs} of" if block.needs else f"In {block.parts_key}:"
    more = len(parts) - _MOST_PARTS_DRAWN
    listed = ", ".join(parts[:_MOST_PARTS_DRAWN])
    return f"{how} {listed} and {more:,} more" if more > 0 else f"{how} {listed}"


def block_diagrams(network: Network) -> list[Diagram]:
    """The system, then the blocks that had to be folded to fit it, then the other combinations."""
    diagrams: dict[str, Diagram] = {}
    waiting, others = deque([network.system]), deque(network.tops)
    while (waiting or others) and len(diagrams) < _MOST_DIAGRAMS:
        name = (waiting or others).popleft()
        if name in diagrams:
            continue
        shape = _deepest_that_fits(network, name)
        waiting.extend(folded := shape.folded_names())
        key = " A dashed box is itself a combination." if folded else ""
        diagrams[name] = Diagram(
            title=f"Block diagram of {name}",
            svg=_svg(shape),
            description=f"{describe_block(network, name)}.{key}",
            detail=name != network.system,
        )
    return list(diagrams.values())
