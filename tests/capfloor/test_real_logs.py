"""The pages on logs as they really come: matching, the account, poles, limitations and coverage."""

import hashlib
import io
import json
from datetime import date

import pytest
from django.urls import reverse
from django.utils import timezone
from openpyxl import load_workbook

from accounts.models import Notification
from capfloor.logs.actions import remove_log
from capfloor.logs.models import OutageLog
from capfloor.outturn.actions import claim_outage
from capfloor.outturn.ledger import Ledger
from capfloor.outturn.models import Annotation
from capfloor.outturn.rule_changes import tell_owners
from capfloor.periods import actions
from capfloor.periods.models import Closure, FiledPeriod
from capfloor.terms.actions import set_terms
from capfloor.terms.models import Terms
from linktarget.engine.outturn.timeline import Timeline
from linktarget.formats.logs import read_log
from linktarget.formats.logs.stored import records_document
from tests.capfloor.steps import (
    HELD_BACK,
    LIMITATION,
    LOG,
    file_days,
    filed_with_limitation,
    logged,
)
from tests.capfloor.test_outturn import upload, url, years
from tests.formats.workbook.conftest import LibreOffice
from tests.logs import remit_message
from tests.people import client_of
from tests.targets.filing import approved
from web.errors import ConflictError

TWINS = b"""asset,start,end,type,unavailable_mw
Pole 1,2024-05-01 00:00,2024-05-11 00:00,forced,700
Pole 2,2024-05-01 00:00,2024-05-11 00:00,forced,700
"""
POLES = ["Pole 1", "Pole 2"]
YEAR = {"first_day": "2024-01-01", "last_day": "2024-12-31"}


@pytest.fixture
def client(people):
    return client_of(people.developer)


def test_a_preview_shows_what_the_log_changes_in_each_year(people, client, project):
    header = b"id,start,end,type,available_mw\n"
    logged(people, project, header + b"7,2023-12-31,ongoing,forced,0")
    changes = upload(client, project, header + b"7,2023-12-31,2024-01-03,forced,0").context[
        "changes"
    ]
    assert [str(change.year) for change in changes[:2]] == ["2023", "2024"]
    assert [change.points for change in changes[:2]] == pytest.approx([0, 100 - 2 / 3.66])


def test_a_fault_refuses_a_log_only_once_its_asset_is_the_links(people, client, project):
    content = TWINS + b"Other,2024-05-01,soon,forced,1\n"
    check = upload(client, project, content).request["PATH_INFO"]
    assert "row 4, column C (end)" in client.post(check, {"store": "", "assets": "Other"}).text
    assert not OutageLog.objects.exists()
    client.post(check, {"store": "", "assets": POLES})
    assert years(client, project)["2024"].outturn.forced_unavailability_pct == pytest.approx(
        10 / 3.66
    )


def test_a_fault_that_comes_to_count_stops_the_figures(people, client, project):
    later = logged(people, project, json.dumps([remit_message(revisionNumber=2)]).encode())
    logged(people, project, json.dumps([remit_message(availableCapacity=None)]).encode())
    remove_log(actor=people.developer, log=later)
    page = client.get(url("outturn", project))
    assert "no available capacity" in page.text
    assert "results" not in page.context
    assert "no available capacity" in client.get(url("file_period", project), YEAR).text


def test_the_account_closes_and_can_be_filtered(people, client, project):
    logged(people, project, LOG + LOG.splitlines()[1] + b"\nTotal,,,700,")
    page = client.get(url("outturn", project), YEAR)
    assert {tally.fate: tally.records for tally in page.context["statement"].tallies} == {
        "counted": 2,
        "outside the period": 1,
        "a repeat of another record": 1,
        "a total, not an outage": 1,
    }
    assert [row.hours_lost for row in page.context["outages"]] == pytest.approx([1098, 87.84])

    def shown(**filters):
        rows = client.get(url("outturn", project), YEAR | filters).context["outages"]
        return [row.record.place for row in rows]

    assert shown(type="planned") == ["row 3"]
    assert shown(fate="every", text="ANCHOR") == ["row 2", "row 5"]
    assert shown(fate="outside the period") == ["row 4"]


def test_a_claim_on_one_pole_does_not_cover_its_twin(people, client, project):
    stored = logged(people, project, TWINS, POLES)
    claim_outage(
        actor=people.developer, project=project, outage=stored.decoded_records[1], grounds="Anchor"
    )
    claimed = years(client, project)["2024, if its claims are accepted"].outturn
    assert claimed.forced_unavailability_pct == pytest.approx(5 / 3.66)
    assert [record.part for record in Ledger(project).annotated.values()] == ["Pole 2"]


def test_limitations_are_marked_by_a_filter_or_one_by_one(people, client, project):
    logged(people, project)
    address = f"{url('limitations', project)}?text=maintenance"
    assert "have changed" in client.post(address, {"count": 2}, follow=True).text
    client.post(address, {"count": 1})
    year = years(client, project)["2024"].outturn
    assert (year.energy_availability_pct, year.limitation_pct) == pytest.approx((87.5, 1))
    page = client.get(url("outturn", project))
    assert page.context["timeline"]["data"][2]["name"] == "Limitation"
    client.post(url("outage", project, Annotation.objects.get().outage_key), {"step": "outage"})
    assert years(client, project)["2024"].outturn.energy_availability_pct == pytest.approx(86.5)


def test_a_refused_limitation_counts_as_forced(people, project):
    filed, reviewer = filed_with_limitation(people, project), client_of(people.reviewer)
    (row,) = reviewer.get(filed.get_absolute_url()).context["limitations"]
    assert (row["hours"], row["refusal_points"]) == pytest.approx((87.84, -1))
    address = reverse("capfloor:refuse_limitation", args=[filed.pk, LIMITATION.key])
    assert "Give the reason" in reviewer.post(address).text
    reason = {f"limitation-{LIMITATION.key}-reason": "It was the converter."}
    reviewer.post(address, reason)
    assert "already been refused" in reviewer.post(address, reason).text
    actions.confirm_period(actor=people.approver, filed=filed)
    result = Closure.objects.get().result
    assert (result["forced_unavailability_pct"], result["limitation_pct"]) == pytest.approx(
        (13.5, 0)
    )
    assert filed.availability_pct == pytest.approx(86.5)


def test_a_year_that_the_logs_miss_is_priced_only_once_declared(people, client, project):
    logged(people, project)
    set_terms(actor=people.developer, project=project, cap=90.0)
    days = {"first_day": "2019-01-01", "last_day": "2019-12-31"}
    silent, declared = (
        years(client, project, **days, **more)["2019"] for more in ({}, {"complete": "on"})
    )
    assert (silent.outturn.cap_adjustment_pct, silent.cap_adjustment) == (None, None)
    assert declared.cap_adjustment == pytest.approx(1.8)
    book = load_workbook(io.BytesIO(client.get(url("outturn_download", project), days).content))
    assert not [cell for row in book["Check"].values for cell in row if "MIN(" in str(cell)]

    undeclared = file_days(people, project, date(2019, 1, 1), date(2019, 12, 31))
    with pytest.raises(ConflictError, match="not declared complete"):
        actions.confirm_period(actor=people.approver, filed=undeclared)
    actions.withdraw_period(actor=people.developer, filed=undeclared)
    form = days | {
        "checked_hash": client.get(url("file_period", project), days).context["checked_hash"]
    }
    assert "Declare the logs" in client.post(url("file_period", project), form | {"asked": 1}).text
    page = client.post(url("file_period", project), form | {"is_complete": "on"}, follow=True)
    assert "rest on the developer’s declaration alone" in page.text
    filed = FiledPeriod.objects.first()
    assert (filed.record["coverage"]["is_complete"], filed.cap_adjustment_pct) == (True, 2)


def test_a_year_under_way_is_not_priced(people, client, project):
    year = timezone.now().year
    logged(people, project, f"start,end,type,available_mw\n{year - 1}-12-31,,forced,700".encode())
    result = years(client, project)[str(year)]
    assert (result.standing, result.outturn.cap_adjustment_pct) == ("under way", None)
    assert result.outturn.energy_availability_pct == pytest.approx(50)


def test_each_year_is_priced_by_the_approval_in_force_for_it(people, client, project):
    approved(people, project, target_pct=99.0, figure_reason="Agreed.")
    project.refresh_from_db()
    later = {"applies_from": date(2024, 1, 1), "band_pct": 5.0, "minimum_pct": 87.0}
    approved(people, project, target_pct=90.0, figure_reason="Agreed.", **later)
    logged(people, project)
    first, second = (each.outturn for each in years(client, project).values())
    assert (first.target_pct, first.cap_adjustment_pct) == pytest.approx(
        (99, (1 - 12 / 87.66) / 0.99)
    )
    assert (second.cap_adjustment_pct, second.floor_condition_met) == (
        pytest.approx((10 - 13.5 * 8784 / 8766) / 0.9),
        False,
    )
    assert file_days(people, project, date(2023, 1, 1), date(2023, 12, 31)).target_pct == 99


def test_a_filed_period_shows_its_frozen_figures_whatever_the_engine_becomes(
    people, client, project, monkeypatch
):
    filed = filed_with_limitation(people, project)
    record = client.get(reverse("capfloor:record", args=[filed.pk])).content
    assert hashlib.sha256(record).hexdigest() == filed.record_hash
    verify = reverse("capfloor:verify", args=[filed.pk])
    assert client.get(verify).context["comparison"].agrees

    monkeypatch.setattr(Timeline, "unavailability_pct", lambda *_: 0.0)
    ((_, result),) = client.get(filed.get_absolute_url()).context["results"]
    assert (result.outturn.energy_availability_pct, result.outturn.limitation_pct) == pytest.approx(
        (86.5, 1)
    )
    page = client.get(verify)
    assert (page.context["comparison"].agrees, list(page.context["verdict"].faults)) == (False, [])


def test_the_workbooks_formulas_run_from_the_spells_to_the_cap(people, project, tmp_path):
    approved(people, project, target_pct=87.0, figure_reason="Agreed.", rule="ratio")
    set_terms(actor=people.developer, project=project, cap=90.0, currency="=GBP")
    logged(people, project, LOG + HELD_BACK)
    filed = file_days(people, project)
    content = (
        client_of(people.reviewer).get(reverse("capfloor:period_download", args=[filed.pk])).content
    )

    def check(saved):
        sheets = load_workbook(io.BytesIO(saved), data_only=True)
        *_, headers, row = sheets["Check"].values
        totals = [row[3] for row in sheets["Account totals"].values][-2:]
        return dict(zip(headers, row, strict=True)), totals

    # Saving through openpyxl drops the stored values, so that LibreOffice works them out.
    book, plain, edited = load_workbook(io.BytesIO(content)), io.BytesIO(), io.BytesIO()
    book.save(plain)
    book["Spells"]["E5"] = 1400 * 0.92  # The cable fault was 12.5%, and is now 11.5%.
    book.save(edited)
    saved = LibreOffice(tmp_path).resave([plain.getvalue(), edited.getvalue()])
    (figures, totals), (after, _) = map(check, saved)
    assert totals == pytest.approx([1098 + 87.84, 87.84])
    assert figures["Agrees with the first sheet"] == "Yes"
    assert figures["Market availability (%)"] == pytest.approx(85.5)
    licence_pct = 100 - 13.5 * 8784 / 8766
    assert figures["Cap adjustment, indicative (=GBP)"] == pytest.approx(90 * licence_pct / 87 - 90)
    assert after["Cap adjustment, indicative (%)"] == pytest.approx((13 - 1098 / 87.66) / 0.87)
    assert after["Agrees with the first sheet"] == "No"


def stored_in_format_1(people, project, content, assets=()):
    records = read_log(content, "old.csv").records
    document = {
        key: cells
        for key, cells in records_document(records).items()
        if key not in ("normal_mw", "sent_at")
    }
    return OutageLog.objects.create(
        scope=project.scope, project=project, name="old.csv", kind=records[0].kind, format=1,
        sha256=hashlib.sha256(content).hexdigest(), records=document, record_count=len(records),
        assets=list(assets), created_by=people.developer,
    )  # fmt: skip


def claimed_in_format_1(project, record):
    Annotation.objects.create(
        scope=project.scope,
        project=project,
        outage_key=record.key,
        outage_start=record.start,
        claim="Anchor",
    )


def test_the_owner_is_told_once_what_the_new_rules_change(people, client, project):
    claimed_in_format_1(
        project, stored_in_format_1(people, project, TWINS, POLES).decoded_records[0]
    )
    for _ in range(2):
        tell_owners()
    (told,) = Notification.objects.filter(user=people.developer)
    assert "2024 was 98.63% and is now 97.27%" in told.text
    assert "whose losses now add up: old.csv, row 2; old.csv, row 3" in told.text
    assert [record.part for record in Ledger(project).annotated.values()] == ["Pole 1"]
    assert "is now 97.27%" in client.get(url("outturn", project)).text
    assert (
        "is now 97.27%" not in client.post(url("dismiss_rule_changes", project), follow=True).text
    )


def test_an_old_remit_log_can_be_read_again_and_keeps_its_claim(people, project):
    messages = [
        remit_message(mrid=name, assetId=name, normalCapacity=700, availableCapacity=0)
        for name in "AB"
    ]
    content = json.dumps(messages).encode()
    claimed_in_format_1(
        project, stored_in_format_1(people, project, content, "AB").decoded_records[0]
    )
    tell_owners()
    assert "Add the same file again" in Terms.objects.get().rule_changes[-1]
    logged(people, project, content, ["A", "B"])
    assert OutageLog.objects.get().format == 2
    assert [record.part for record in Ledger(project).annotated.values()] == ["A"]
