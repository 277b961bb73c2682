"""A project at each point of its outturn."""

from datetime import date

from capfloor.logs.actions import receive_log, store_log
from capfloor.outturn.actions import claim_outage
from capfloor.outturn.ledger import Ledger
from capfloor.periods.actions import file_period
from capfloor.years.actions import start_simulation
from linktarget.engine.simulation.settings import Settings
from linktarget.formats.canonical import record_hash
from linktarget.formats.logs import read_log
from tests.people import finish_runs

# In 2024, with 8,784 hours: 1,098 forced hours are 12.5%, and 87.84 planned ones are 1%.
LOG = b"""start,end,type,available_mw,description
2024-02-01 00:00,2024-03-17 18:00,forced,0,Anchor damage
2024-06-01 00:00,2024-06-08 07:40:48,planned,700,Pole maintenance
2023-05-01 00:00,2023-05-02 00:00,forced,700,Trip
"""
CABLE_FAULT, MAINTENANCE, TRIP = read_log(LOG, "log.csv").records
# A quarter of the link for 351.36 hours is 1% of 2024.
HELD_BACK = b"2024-08-01 00:00,2024-08-15 15:21:36,limitation,1050,Onshore grid\n"
*_, LIMITATION = read_log(LOG + HELD_BACK, "log.csv").records


def uploaded(people, project, content=LOG):
    return receive_log(
        actor=people.developer, project=project, name="log.csv", content=content, time_zone="UTC"
    )


def logged(people, project, content=LOG, assets=()):
    upload = uploaded(people, project, content)
    return store_log(actor=people.developer, upload=upload, assets=assets)


def claimed(people, project):
    logged(people, project)
    claim_outage(
        actor=people.developer,
        project=project,
        outage=CABLE_FAULT,
        grounds="A third party's anchor.",
        evidence=("survey.txt", b"Survey"),
    )


def file_days(people, project, first=date(2024, 1, 1), last=date(2024, 12, 31), **declaration):
    ledger = Ledger(project)
    period = ledger.days(first, last)
    checked = record_hash(ledger.statement(period).document())
    return file_period(
        actor=people.developer, project=project, period=period, checked_hash=checked, **declaration
    )


def filed_with_claim(people, project):
    claimed(people, project)
    return file_days(people, project)


def filed_with_limitation(people, project):
    logged(people, project, LOG + HELD_BACK)
    return file_days(people, project)


def simulated(people, project, **settings):
    settings = Settings(**{"seed": 1, "lifetimes": 3} | settings)
    run = start_simulation(actor=people.developer, project=project, settings=settings)
    finish_runs()
    run.refresh_from_db()
    return run
