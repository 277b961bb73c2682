"""Made-up outturn for the demo: one confirmed year, and one that waits with a claim."""

from datetime import date

from accounts.models import User
from capfloor.logs.actions import receive_log, store_log
from capfloor.outturn.actions import claim_outage
from capfloor.outturn.ledger import Ledger
from capfloor.periods.actions import confirm_period, file_period
from capfloor.periods.models import FiledPeriod
from capfloor.terms.actions import set_terms
from capfloor.years.actions import start_simulation
from linktarget.engine.simulation.settings import Settings
from linktarget.formats.bundled import bundled_folder
from linktarget.formats.canonical import record_hash
from projects.models import Project


def load(*, people: dict[str, User], projects: dict[str, Project]) -> None:
    developer, project = people["developer"], projects["approved"]
    set_terms(actor=developer, project=project, cap=90.0, floor=50.0, currency="GBP million")
    start_simulation(actor=developer, project=project, settings=Settings(seed=1, lifetimes=20_000))

    name = "outage-log.csv"
    content = (bundled_folder("examples") / name).read_bytes()
    upload = receive_log(
        actor=developer, project=project, name=name, content=content, time_zone="UTC"
    )
    store_log(actor=developer, upload=upload, assets=[])
    cable_fault = next(each for each in upload.decoded_records if "anchor" in each.description)
    grounds = "A third party's anchor struck the cable where it is buried to its design depth."
    claim_outage(actor=developer, project=project, outage=cable_fault, grounds=grounds)

    confirm_period(actor=people["approver"], filed=file_year(developer, project, 2023))
    file_year(developer, project, 2024)


def file_year(developer: User, project: Project, year: int) -> FiledPeriod:
    ledger = Ledger(project)
    period = ledger.reporting_year(date(year, 1, 1))
    checked_hash = record_hash(ledger.statement(period).document())
    return file_period(
        actor=developer, project=project, period=period, checked_hash=checked_hash, is_complete=True
    )
