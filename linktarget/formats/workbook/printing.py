"""Sets a sheet up for A4: where its pages break, and what each of them repeats."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

_A4 = 9
_A4_INCHES = (8.27, 11.69)
_SIDE_INCHES, _TOP_INCHES, _FOOT_INCHES = 0.3, 0.3, 0.6
_POINTS_PER_INCH = 72
# Programs and printers measure a page a little differently.
_SURE_SHARE_OF_PAGE = 0.97


@dataclass(frozen=True)
class Section:
    """Rows that belong on one page. Should they not fit, `header` is the row to repeat."""

    first: int
    last: int
    header: int | None = None


def set_up_pages(
    sheet: Any,
    sections: Sequence[Section],
    height_points: Callable[[int], float],
    *,
    width_points: float,
    footer: str,
    is_portrait: bool,
) -> None:
    """One page wide. Each page repeats the first row, or the header of a table that runs over."""
    across, down = _A4_INCHES if is_portrait else _A4_INCHES[::-1]
    fitting = (across - 2 * _SIDE_INCHES) * _POINTS_PER_INCH / width_points * _SURE_SHARE_OF_PAGE
    scale_pct = min(100, int(100 * fitting))
    scale = scale_pct / 100
    room = (down - _TOP_INCHES - _FOOT_INCHES) * _POINTS_PER_INCH / scale * _SURE_SHARE_OF_PAGE
    last_row = max(section.last for section in sections)
    tops = [0.0, *accumulate(map(height_points, range(last_row + 1)))]

    # A sheet repeats one row, on all later pages. An earlier table's would mislabel the last one.
    too_long = [each for each in sections if tops[each.last + 1] - tops[each.first] > 0.9 * room]
    repeated = max((each.header or 0 for each in too_long), default=0)
    # A section that is too long for a page needs only its first rows beside its header.
    ends = {each.first: each.last for each in sections if each not in too_long}
    ends |= {each.first: min(each.last, each.first + 4) for each in too_long}
    breaks, page_top = [], 0.0
    for row in range(1, last_row + 1):
        if tops[ends.get(row, row) + 1] - page_top > room:
            breaks.append(row)
            page_top = tops[row] - (height_points(repeated) if row > repeated else 0)

    sheet.set_paper(_A4)
    if not is_portrait:
        sheet.set_landscape()
    sheet.set_print_scale(scale_pct)  # Fitted to pages instead, Excel would ignore the breaks.
    sheet.set_margins(_SIDE_INCHES, _SIDE_INCHES, _TOP_INCHES, _FOOT_INCHES)
    sheet.set_h_pagebreaks(breaks)
    sheet.repeat_rows(repeated)
    # Three parts side by side would run into one another on an upright page.
    text = f"&L&A, page &P of &N\n{footer.replace('&', '&&')}"
    sheet.set_footer(text, {"margin": 0.25})
