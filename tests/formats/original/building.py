"""Builds workbooks after GHD (2016), Appendix B, with their results worked out independently.

A seed moves the tables, reorders their columns, rewords their headers and pads them with notes.
"""

import io
import random
from dataclasses import dataclass, field

from openpyxl import Workbook

BIPOLE, MONOPOLE = "Bipole without metallic earth return", "Symmetrical Monopole"
WORDINGS = {
    "Units": ["No. of Units", "Qty", "Number off", "Antall"],
    "Circuit Length (km)": ["Length km", "Route length [km]"],
    "Class": ["Asset Class", "Equipment category"],
    "Equipment": ["Item", "Equipment type"],
    "MTBF (years)": ["MTBF", "Mean time between failures (yrs)"],
    "MTTR (days)": ["MTTR", "Repair time, days"],
    "MTTR (hours)": ["MTTR", "Mean Time To Repair (hrs)"],
    "Available Capacity": ["Available capacity %", "Capacity available in outage"],
    "Unavailability": ["Unavailability (%)", "Energy unavailability"],
    "Frequency (per year)": ["Frequency", "Outages per annum"],
    "Maintenance Time (hours)": ["Duration (hrs)", "Time taken"],
    "Failure Rate": ["Failure rate (/yr)", "Faults per year"],
    "Cable Name": ["Name", "Cable", ""],
    "Technology": ["Cable type"],
    "Burial Depth": ["Burial", "Installation"],
    "Cable Configuration": ["Laying", "Bundled or spaced?"],
    "Component": ["", "Converter"],
    "Case": ["Sensitivity", ""],
}


@dataclass
class Link:
    """A cable is (name, units, km, technology, H/M/L, burial, MTTR, arrangement, laying)."""

    arrangement: str = BIPOLE
    converter_mtbf_years: float = 0.5
    converter_hours: float = 13.75
    transformers: int = 4
    subsea_days: tuple = (65, 90)
    cables: list = field(
        default_factory=lambda: [
            ("Sea", 1, 714, "HVDC subsea MIND Cable", "M", "Standard", "Average", BIPOLE, "Spaced"),
            ("Land", 1, 4, "HVDC Onshore MIND Cable", "M", "Standard", "Average", BIPOLE, "Spaced"),
        ]
    )
    plan: dict = field(
        default_factory=lambda: {
            "Less Frequent": (1, 36),
            "Average": (1, 48),
            "More Frequent": (1, 72),
        }
    )
    outage_factors: dict = field(default_factory=lambda: {"Best": 0.5, "Medium": 1, "Worst": 1.5})
    burial_factors: dict = field(
        default_factory=lambda: {"Standard": 1, "Unburied": 3, "Deep": 0.75}
    )
    saved: tuple = ("Average", "Average", "Medium")

    @property
    def technologies(self):
        return {
            "HVDC subsea MIND Cable": (0.00021, 0.00027, *self.subsea_days),
            "HVDC Onshore MIND Cable": (0.00058, 0.0003, 40, 65),
            "AC Onshore XLPE Cable": (0.00058, 0.0003, 20, 30),
        }

    def rows(self, weather, converter):
        """Each row's units, km, class, name, failures a year, MTTR in days and capacity."""
        kept = 0.5 if self.arrangement == BIPOLE else 0
        rate = self.outage_factors[converter] / self.converter_mtbf_years
        yield 2, None, "Converter", self.arrangement, rate, self.converter_hours / 24, kept
        for name, units, km, technology, level, burial, mttr, arrangement, _ in self.cables:
            external, internal, average, high = self.technologies[technology]
            is_subsea = "subsea" in technology
            rate = (external * self.burial_factors[burial] + internal) * km
            rate *= {"H": 1.5, "M": 1, "L": 0.75}[level]
            days = high if (weather == "Worst" if is_subsea else mttr == "High") else average
            yield units, km, "Cable", name, rate, days, 0.7 if arrangement == "AC2" else 0
        yield self.transformers, None, "Other", "VSC Converter Transformer", 0.004, 32.25, kept

    def availability(self, weather="Average", maintenance="Average", converter="Medium"):
        lost = sum(
            n * r * d / 365 * (1 - k) for n, _, _, _, r, d, k in self.rows(weather, converter)
        )
        outages, hours = self.plan[maintenance]
        return 1 - lost - outages * hours / 8760


def random_link(rng):
    link = Link(
        arrangement=rng.choice([BIPOLE, MONOPOLE]),
        converter_mtbf_years=rng.choice([0.5, 0.5, 0.4, 2]),
        converter_hours=rng.choice([13.75, 13.8, 20]),
        transformers=rng.choice([2, 4, 6]),
        subsea_days=rng.choice([(65, 90), (80, 120)]),
        cables=[],
    )
    for number in range(rng.randint(1, 4)):
        technology = rng.choice(list(link.technologies)) if number else "HVDC subsea MIND Cable"
        is_subsea, is_ac = "subsea" in technology, technology.startswith("AC")
        link.cables.append(
            (
                f"Section {number + 1}",
                1 + is_ac,
                rng.randint(20, 400) if is_subsea else rng.randint(5, 60),
                technology,
                rng.choice("MMHL"),
                rng.choice(list(link.burial_factors)) if is_subsea else "Standard",
                "Average" if is_subsea else rng.choice(["Average", "High"]),
                "AC2" if is_ac else link.arrangement,
                rng.choice(["Spaced", "Bundled"]),
            )
        )
    if rng.random() < 0.5:
        link.plan = {"Less Frequent": (0.5, 72), "Average": (2, 30), "More Frequent": (3, 48)}
    if rng.random() < 0.5:
        link.saved = tuple(
            map(rng.choice, (["Average", "Worst"], [*link.plan], [*link.outage_factors]))
        )
    return link


def blocks_of(link):
    """Return each sheet's blocks by name. A block is a title, headers or None, and rows."""
    weather, maintenance, converter = link.saved
    items = [
        [n, km, group, name, 1 / rate, days, kept, n * rate * days / 365 * (1 - kept)]
        for n, km, group, name, rate, days, kept in link.rows(weather, converter)
    ]
    outages, hours = link.plan[maintenance]
    rates = "External Failures (fail./yr/cct.km)", "Internal Failures (fail./yr/cct.km)"
    plan_headers = ["Frequency (per year)", "Maintenance Time (hours)"]
    return {
        "Link": {
            "rating": ("", None, [["Overall Connection Rating (MW)", 1400]]),
            "items": (
                "Unplanned Outages",
                [
                    *("Units", "Circuit Length (km)", "Class", "Equipment", "MTBF (years)"),
                    *("MTTR (days)", "Available Capacity", "Unavailability"),
                ],
                [*items, *[[None] * 7 + [0] for _ in range(3)]],
            ),
            "maintenance": (
                "Scheduled Maintenance",
                [*plan_headers, "Available Capacity", "Unavailability"],
                [[outages, hours, 0, outages * hours / 8760]],
            ),
            "overall": ("", None, [["Overall availability", link.availability(*link.saved)]]),
            "cases": (
                "Sensitivities",
                None,
                [
                    ["Weather", weather],
                    ["Maintenance", maintenance],
                    ["Converter Outages", converter],
                ],
            ),
        },
        "Converter": {
            "components": (
                "Base Converter Component Availability Data",
                ["Component", "MTBF (years)", "MTTR (hours)"],
                [
                    [name, link.converter_mtbf_years, link.converter_hours]
                    for name in (BIPOLE, MONOPOLE)
                ],
            ),
            "factors": (
                "Converter Outage Factors",
                None,
                list(map(list, link.outage_factors.items())),
            ),
        },
        "Cable": {
            "cables": (
                "Project Cable Database",
                [
                    *("Cable Name", "Technology", "Failure Rate H/M/L", "Burial Depth", "MTTR"),
                    *("Converter Arrangement", "Cable Configuration"),
                ],
                [[name, *rest] for name, _, _, *rest in link.cables],
            ),
            "technologies": (
                "Base Cable Availability Data",
                [
                    "Cable Type",
                    *((rate, level) for rate in rates for level in ("High", "Low", "Average")),
                    *(("MTTR (days)", level) for level in ("Average", "High")),
                ],
                [
                    [name, *(rate * f for rate in row[:2] for f in (1.5, 0.75, 1)), *row[2:]]
                    for name, row in link.technologies.items()
                ],
            ),
            "burial": ("Burial Depth Factors", None, list(map(list, link.burial_factors.items()))),
            "arrangements": (
                "Cable Factors",
                ["Converter Arrangement", "Spaced", "Bundled"],
                [[BIPOLE, 0, 0], [MONOPOLE, 0, 0], ["AC2", 0.7, 0.7]],
            ),
        },
        "Other": {
            "plans": (
                "Scheduled Maintenance",
                ["Project", "Case", *plan_headers],
                [["Link", case, *figures] for case, figures in link.plan.items()],
            ),
            "others": (
                "Other Equipment",
                ["Equipment", "Failure Rate", "MTTR (days)"],
                [["VSC Converter Transformer", 0.004, 32.25], ["HVDC Circuit Breaker", 0.045, 8]],
            ),
        },
    }


def _shuffled(headers, rows, rng):
    """The columns under one merged header stay together."""
    groups = {}
    for at, header in enumerate(headers):
        groups.setdefault(header[0] if isinstance(header, tuple) else header, []).append(at)
    order = [
        at
        for group in rng.sample(list(groups.values()), len(groups))
        for at in rng.sample(group, len(group))
    ]
    reworded = [rng.choice(WORDINGS.get(h, [h])) if rng.random() < 0.25 else h for h in headers]
    headers, rows = [reworded[at] for at in order], [[row[at] for at in order] for row in rows]
    if rng.random() < 0.3:
        return [*headers, "Comments"], [[*row, rng.choice([None, "Checked"])] for row in rows]
    return headers, rows


def _draw(page, top, left, title, headers, rows):
    if title:
        page.cell(top, left, title)
        top += 1
    if headers:
        has_two_rows = any(isinstance(header, tuple) for header in headers)
        for at, header in enumerate(headers):
            upper, lower = header if isinstance(header, tuple) else (header, None)
            if at == 0 or not lower or headers[at - 1][:1] != (upper,):
                page.cell(top, left + at, upper or None)
                if (span := sum(each[:1] == (upper,) for each in headers)) > 1:
                    page.merge_cells(None, top, left + at, top, left + at + span - 1)
            page.cell(top + 1, left + at, lower)
        top += 1 + has_two_rows
    for down, row in enumerate(rows):
        for across, value in enumerate(row):
            page.cell(top + down, left + across, value)
    return top + len(rows)


def workbook(sheets, seed=None):
    """Return the blocks as an .xlsx file: as they stand, or laid out at random from a seed."""
    rng, book = random.Random(seed), Workbook()
    book.remove(book.active)
    sheets = {name: list(blocks.values()) for name, blocks in sheets.items()}
    if seed is not None:
        data = [block for name in ("Converter", "Cable", "Other") for block in sheets.pop(name)]
        for block in data:
            sheets.setdefault(rng.choice(["Data", "Inputs", "Sheet3"]), []).append(block)
        sheets = dict(rng.sample(list(sheets.items()), len(sheets)))
    for name, blocks in sheets.items():
        page, top, bottom, right = book.create_sheet(name), 2, 1, 0
        for title, headers, rows in blocks if seed is None else rng.sample(blocks, len(blocks)):
            left = 2
            if seed is not None:
                headers, rows = _shuffled(headers, rows, rng) if headers else (headers, rows)
                is_beside = right and rng.random() < 0.25
                left = right + rng.randint(1, 3) if is_beside else rng.randint(1, 4)
                top = top + rng.randint(0, 2) if is_beside else bottom + rng.randint(1, 5)
            else:
                top = bottom + 1
            end = _draw(page, top, left, title, headers, rows)
            if seed is not None and rng.random() < 0.3:
                page.cell(end, left, "Note: see the main report for the sources of these figures.")
                end += 1
            bottom, right = max(bottom, end), left + len(rows[0])
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()
