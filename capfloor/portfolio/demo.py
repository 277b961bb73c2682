"""Made-up links and years for the demo, so that the portfolio shows each of its states."""

from datetime import UTC, date, datetime, timedelta
from random import Random
from typing import Any, NamedTuple

from django.utils.timezone import localdate

from accounts.models import User
from capfloor.logs.actions import receive_log, store_log
from capfloor.periods.actions import confirm_period, publish_period, return_period
from capfloor.periods.demo import file_year
from capfloor.portfolio.actions import set_in_service
from capfloor.settlement.demo import settle_five_years
from capfloor.terms.actions import set_terms
from linktarget.formats.design_file import design_from_data
from projects.actions import create_project
from projects.models import Project
from targets.actions import approve, recommend
from targets.filing import submit
from targets.models import Stage

_MADE_UP = "Made up for the demo."
_AGREEMENT = {
    "based_on": "hvdc-subsea-xlpe",
    "mttr_days": 55,
    "justification": "A made-up agreement keeps a repair vessel on call.",
}
_CONFIDENTIAL_AGREEMENT = _AGREEMENT | {
    "mttr_days": 50,
    "justification": "Imaginary Marine keeps a vessel on call, for a made-up fee of 2 million.",
    "confidential": True,
    "public_summary": "A made-up repair agreement shortens the wait for a vessel.",
}


class _Link(NamedTuple):
    """`years` ends with last year: Published, Confirmed, Waiting, Returned, or - for missing.

    `fault_days` has the length of each cable fault, by its year's place in `years`.
    """

    name: str
    owner: str
    subsea_km: float
    cap: tuple[float, str]
    years: str
    fault_days: dict[int, int]
    own_cable: dict[str, Any] | None = None


_LINKS = (
    _Link(
        "Atlantis Link (fictional)",
        "developer",
        190,
        (70, "GBP million"),
        "PPPCCW",
        {1: 38},
        _AGREEMENT,
    ),
    _Link("Lilliput Link (fictional)", "other-developer", 60, (45, "EUR million"), "PC-CR", {}),
    _Link(
        "Utopia Link (fictional)",
        "other-developer",
        420,
        (110, "GBP million"),
        "PCW",
        {1: 96},
        _CONFIDENTIAL_AGREEMENT,
    ),
)


def load(*, people: dict[str, User], projects: dict[str, Project]) -> None:
    for link in _LINKS:
        developer, first_year = people[link.owner], localdate().year - len(link.years)
        project = _approved(link, people)
        set_terms(actor=developer, project=project, cap=link.cap[0], currency=link.cap[1])
        set_in_service(actor=people["reviewer"], link_id=project.pk, day=date(first_year, 1, 1))
        log = _log(link, first_year)
        upload = receive_log(
            actor=developer, project=project, name="made-up.csv", content=log, time_zone="UTC"
        )
        store_log(actor=developer, upload=upload, assets=[])
        for year, state in enumerate(link.years, start=first_year):
            if state == "-":
                continue
            filed = file_year(developer, project, year)
            if state == "R":
                reason = f"The log lacks a trip that was reported. {_MADE_UP}"
                return_period(actor=people["reviewer"], filed=filed, reason=reason)
            if state in "PC":
                confirm_period(actor=people["approver"], filed=filed)
            if state == "P":
                publish_period(actor=people["approver"], filed=filed)
        if link is _LINKS[0]:
            settle_five_years(people, project, first_year)
            set_terms(actor=developer, project=project, floor=42.0, shares_this_year=True)


def _approved(link: _Link, people: dict[str, User]) -> Project:
    cable = "cable-with-agreement" if link.own_cable else "hvdc-subsea-xlpe"
    document = {
        "name": link.name,
        "dataset": "ghd-2016",
        "capacity_mw": 1000,
        "arrangement": "symmetrical-monopole",
        "equipment": {cable: link.own_cable} if link.own_cable else {},
        "items": [
            {"name": "Converters", "equipment": "converter", "units": 2},
            {"name": "Transformers", "equipment": "transformer-vsc", "units": 2},
            {"name": "Subsea cable", "equipment": cable, "length_km": link.subsea_km},
            {"name": "Land cable", "equipment": "hvdc-onshore-xlpe", "length_km": 8},
        ],
    }
    developer = people[link.owner]
    project = create_project(actor=developer, design=design_from_data(document), note=_MADE_UP)
    submission = submit(
        actor=developer, project=project, revision_number=1, stage=Stage.FINAL, note=_MADE_UP
    )
    recommend(actor=people["reviewer"], submission=submission, text=_MADE_UP)
    approve(actor=people["approver"], submission=submission, reasons=_MADE_UP, is_published=True)
    return project


def _log(link: _Link, first_year: int) -> bytes:
    random, rows = Random(link.name), ["start,end,type,available_mw,description"]
    for at in range(len(link.years) + 1):  # The last is the year under way.
        outages = [(9, random.randint(40, 70), "planned", "Annual maintenance")]
        outages += [
            (month, random.randint(2, 30), "forced", "Converter trip")
            for month in random.sample([1, 7, 8, 10, 11, 12], random.randint(1, 3))
        ]
        if at in link.fault_days:
            outages.append((2, 24 * link.fault_days[at], "forced", "Subsea cable fault"))
        for month, hours, kind, what in sorted(outages):
            day, hour = random.randint(1, 25), random.randint(0, 23)
            start = datetime(first_year + at, month, day, hour, tzinfo=UTC)
            rows.append(f"{start},{start + timedelta(hours=hours)},{kind},0,{what} (made up)")
    return "\n".join(rows).encode()
