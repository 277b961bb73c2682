"""The regulator's portfolio at 200 links by 25 years: python -m benchmarks.portfolio [POSTGRES_URL]

Each link is approved through the product's own actions, files one year, and shares the one under
way. Its other years are copies of that row, record and all, with a tenth missing and a tenth
waiting. The database is a throwaway SQLite one, or the empty PostgreSQL one that is given. Each
figure is a median of 15.
"""

import sys
import time
from datetime import UTC, date, datetime
from statistics import median
from typing import TYPE_CHECKING

from benchmarks.scratch import installation, person, signed_in

if TYPE_CHECKING:
    from accounts.models import User
    from projects.models import Project

LINKS, YEARS, ROUNDS, TARGET_MS = 200, 25, 15, 300


def add_years(developer: "User", approver: "User", project: "Project", count: int) -> None:
    from capfloor.logs.actions import receive_log, store_log
    from capfloor.periods.actions import confirm_period
    from capfloor.periods.demo import file_year
    from capfloor.periods.models import Closure, FiledPeriod
    from capfloor.terms.actions import set_terms
    from linktarget.engine.outturn.periods import Period

    last = datetime.now(UTC).year - 1
    currency = ("GBP million", "EUR million")[project.pk % 2]
    set_terms(actor=developer, project=project, cap=90, currency=currency, shares_this_year=True)
    trip = f"start,end,type,available_mw\n{last + 1}-01-01 00:00,{last + 1}-01-01 01:00,forced,0"
    upload = receive_log(
        actor=developer, project=project, name="log.csv", content=trip.encode(), time_zone="UTC"
    )
    store_log(actor=developer, upload=upload, assets=[])
    filed = file_year(developer, project, last)
    confirm_period(actor=approver, filed=filed)
    columns = {f.attname: getattr(filed, f.attname) for f in FiledPeriod._meta.fields[1:]}
    result = Closure.objects.get(period=filed).result
    for year in range(last - count + 1, last):
        if draw := (project.pk + year) % 10:
            period = Period.of_year(year, UTC)
            copy = FiledPeriod.objects.create(
                **columns | {"start": period.start, "end": period.end}
            )
            if draw > 1:
                Closure.objects.create(
                    period=copy, outcome="confirmed", result=result, closed_by=approver
                )


def measure() -> None:
    from django.db import connection, transaction
    from django.test.utils import CaptureQueriesContext

    from accounts.actions import create_token, create_user
    from accounts.models import Role, User
    from capfloor.portfolio.actions import set_in_service
    from linktarget.formats.design_file import example_design
    from projects.actions import create_project
    from runs.models import Run
    from targets.actions import approve, recommend
    from targets.filing import submit
    from targets.models import Stage

    if User.objects.exists():
        raise SystemExit("This database is in use. Give an empty one.")
    developer, approver = person("developer", Role.DEVELOPER), person("regulator", Role.APPROVER)
    reviewer = create_user(
        organisation=approver.organisation,
        email="reviewer@benchmark.invalid",
        name="reviewer",
        roles=[Role.REVIEWER, Role.STEWARD],
    )
    in_service = date(datetime.now(UTC).year - YEARS, 1, 1)
    with transaction.atomic():
        for number in range(LINKS):
            design = example_design("nemo-like").model_copy(update={"name": f"Link {number}"})
            project = create_project(actor=developer, design=design)
            filed = submit(actor=developer, project=project, revision_number=1, stage=Stage.FINAL)
            recommend(actor=reviewer, submission=filed, text="Sound.")
            approve(actor=approver, submission=filed, reasons="Agreed.")
            set_in_service(actor=approver, link_id=project.pk, day=in_service)
            add_years(developer, approver, project, YEARS)
    while Run.objects.filter(status__in=Run.OPEN).exists():
        time.sleep(0.1)

    client = signed_in(reviewer)
    token = {"Authorization": f"Bearer {create_token(actor=reviewer, name='Benchmark')}"}
    print(f"{LINKS} links by {YEARS} years (target for the first two: under {TARGET_MS} ms)")
    for path in ("/portfolio/", "/api/v1/portfolio", "/portfolio.xlsx", "/datasets/ghd-2016/"):
        times_ms, cpu_ms = [], []
        for _ in range(ROUNDS):
            start, cpu_start = time.perf_counter(), time.process_time()
            response = client.get(path, headers=token)
            times_ms.append(1000 * (time.perf_counter() - start))
            cpu_ms.append(1000 * (time.process_time() - cpu_start))
        with CaptureQueriesContext(connection) as queries:
            if client.get(path, headers=token).status_code != 200:
                raise SystemExit(f"{path} failed.")
        print(
            f"{path:20} {median(times_ms):5.0f} ms, of which {median(cpu_ms):5.0f} of processor "
            f"time; the first took {times_ms[0]:,.0f} ms; {len(queries)} queries; "
            f" {len(response.content) / 1000:,.0f} kB"
        )


if __name__ == "__main__":
    with installation(**({"DATABASE_URL": sys.argv[1]} if sys.argv[1:] else {})):
        measure()
