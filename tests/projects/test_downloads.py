"""A workbook is made once, and is never stale or given to the wrong person."""

from collections import OrderedDict
from dataclasses import fields, replace
from datetime import UTC, date, datetime

import pytest

from linktarget.formats.workbook.filing import Filing
from linktarget.formats.workbook.reader import read_workbook
from projects import workbook_cache
from projects.actions import create_project, save_design
from targets.actions import approve
from tests.designs import example
from tests.formats.workbook.editing import Book
from tests.formats.workbook.test_optional_tables import confidential_design
from tests.people import api_client_of, client_of
from tests.targets.filing import approved, recommended

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:openpyxl")


@pytest.fixture(autouse=True)
def made(monkeypatch):
    """What the writer has been asked for, from an empty cache."""
    calls, write = [], workbook_cache.write_workbook
    monkeypatch.setattr(workbook_cache, "_kept", OrderedDict())
    monkeypatch.setattr(
        workbook_cache, "write_workbook", lambda filings: calls.append(filings) or write(filings)
    )
    return calls


def get(user, thing):
    return client_of(user).get(f"{thing.get_absolute_url()}download.xlsx")


def texts(response):
    book = Book(response.content, values=True).book
    return {cell for sheet in book for row in sheet.values for cell in row if isinstance(cell, str)}


def test_it_is_made_once_for_the_page_and_the_api(people, project, made):
    first = get(people.developer, project)
    again = api_client_of(people.colleague).get(f"/api/v1/projects/{project.pk}/workbook")
    assert (again.content, len(made)) == (first.content, 1)
    assert again["Cache-Control"] == "private, no-store"


def test_one_that_is_kept_still_needs_permission(people, project):
    assert get(people.developer, project).status_code == 200
    others = (people.rival, people.reviewer, None)
    assert [get(user, project).status_code for user in others] == [404, 404, 302]


def test_the_same_design_elsewhere_names_its_own_company(people, project):
    assert "Link company" in texts(get(people.developer, project))
    copy = create_project(actor=people.rival, design=example())
    assert {"Link company", "Rival company"} & texts(get(people.rival, copy)) == {"Rival company"}


def test_it_follows_a_save(people, project):
    get(people.developer, project)
    design = example().model_copy(update={"voltage_kv": 515})
    save_design(actor=people.developer, project=project, design=design, base_number=1)
    assert read_workbook(get(people.developer, project).content, "new.xlsx")[0] == design


def test_it_follows_an_approval_and_shows_its_date_and_terms(people, project):
    submission = recommended(people, project)
    assert {"Recommended", "Not approved"} <= texts(get(people.developer, submission))
    terms = {"applies_from": date(2031, 4, 1), "band_pct": 3, "minimum_pct": 75, "rule": "ratio"}
    approve(actor=people.approver, submission=submission, reasons="Agreed.", **terms)
    shown = texts(get(people.developer, submission))
    assert {
        "Approved, not yet in force",
        "From 1 April 2031",
        "Ratio rule, band ±3%, minimum 75%",
    } <= shown
    assert "Recommended" not in shown


def test_the_public_never_gets_the_workbook_that_a_party_was_given(people):
    project = create_project(actor=people.developer, design=confidential_design())
    submission = approved(people, project, is_published=True)
    for _ in range(2):
        public = client_of(None).get(f"/register/{submission.decision.pk}/download.xlsx")
        assert "supplier's price" not in " ".join(texts(public))
        assert "A supplier's price." in texts(get(people.reviewer, submission))


def test_every_field_of_a_filing_is_in_the_key(monkeypatch):
    monkeypatch.setattr(workbook_cache, "write_workbook", lambda filings: repr(filings).encode())
    filing = Filing(example())
    others = {
        "design": example().model_copy(update={"answers": {"a query": "An answer."}}),
        "approved_at": datetime(2030, 1, 1, tzinfo=UTC),
        "approved_target_pct": 0.0,
        "queries": (),
    }
    variants = [replace(filing, **{f.name: others.get(f.name, "other")}) for f in fields(Filing)]
    contents = {workbook_cache.workbook_of([each]) for each in (filing, *variants)}
    assert len(contents) == 1 + len(variants)


def test_past_the_limit_the_least_recently_used_is_dropped(monkeypatch):
    written = []
    monkeypatch.setattr(workbook_cache, "LIMIT_BYTES", 250)
    monkeypatch.setattr(
        workbook_cache, "write_workbook", lambda f: written.append(f[0].status) or bytes(100)
    )
    for status in "abacab":
        workbook_cache.workbook_of([Filing(example(), status)])
    assert "".join(written) == "abcb"
