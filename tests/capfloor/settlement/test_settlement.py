import io
from datetime import date

import pytest
from django.db import connection
from django.urls import reverse
from openpyxl import load_workbook

from capfloor.periods.actions import confirm_period
from capfloor.settlement import actions
from capfloor.settlement.books import Books
from capfloor.terms.lookup import assessment_years_of
from capfloor.terms.models import LinkRegime, PriceSeries
from linktarget.engine.errors import InputError
from linktarget.formats.settlement.prices import average, read_prices
from projects.actions import save_design
from tests.browser import check_page
from tests.capfloor.settlement import steps
from tests.designs import example
from tests.forms import form_on
from tests.people import api_client_of, client_of
from tests.targets.filing import approved
from web.errors import ConflictError

# The first year: 12 months at 110 and 3 at 120, 455 days, and 744 hours lost that are not allowed.
AVAILABILITY = 100 - 100 * 744 / (455 * 24)
CAP_LEVEL = 90 * 455 / 365.25 * 1.12 * AVAILABILITY / 92.86


def test_confirmed_outages_are_cut_to_the_regime_s_years_and_the_floor_s_start(people, project):
    steps.with_outturn(people, project)
    found = api_client_of(people.reviewer).get(f"/api/v1/projects/{project.pk}/settlement").json()
    first, second = found["years"]
    assert first["availability_pct"] == pytest.approx(AVAILABILITY)
    assert first["floor_availability_pct"] == pytest.approx(100 - 100 * 24 / (274 * 24))
    assert found["periods"][0]["gb_amount"] == pytest.approx(CAP_LEVEL - 140)
    assert found["conclusion"].startswith(
        "The developer owes consumers 14.0 GBP million for period 1"
    )
    assert (first["is_forecast"], second["is_forecast"]) == (False, True)
    assert "RPI has no value for 2025-01, in year 2" in found["periods"][1]["obstacle"]
    with pytest.raises(ConflictError, match="Period 2 cannot be filed yet"):
        actions.file_settlement(actor=people.developer, project=project, number=2)


def test_a_year_that_was_confirmed_on_the_difference_shows_both(people, project):
    steps.with_outturn(people, project, rule="difference")
    page = client_of(people.viewer).get(reverse("capfloor:settlement", args=[project.pk])).text
    assert "2023 was confirmed at +1.66% on the difference" in page
    assert f"Year 1 is settled at {100 * (AVAILABILITY / 92.86 - 1):+.2f}% on the ratio" in page


def test_a_filed_period_is_frozen_decided_and_verified(people, project):
    filed, client = steps.filed_settlement(people, project), api_client_of(people.approver)
    with pytest.raises(ConflictError, match="already filed"):
        actions.file_settlement(actor=people.developer, project=project, number=1)
    with pytest.raises(ConflictError, match="Year 1 is in a filed period"):
        actions.set_revenues(actor=people.developer, project=project, revenues=[])
    actions.set_prices(actor=people.reviewer, name="rpi", values={"2024": 125})
    url = f"/api/v1/settlements/{filed.pk}"
    found = client.post(f"{url}/confirm", {}, "application/json").json()
    assert (found["status"], found["gb_amount"]) == ("confirmed", pytest.approx(CAP_LEVEL - 140))
    assert "which it keeps" in found["warnings"][0]
    assert [list(each["details"]) for each in found["receipts"]] == [
        ["GB amount as filed"],
        ["GB amount"],
    ]
    today = client.get(f"/api/v1/projects/{project.pk}/settlement").json()
    assert today["conclusion"] == f"{found['conclusion']} It is confirmed."
    assert client.get(f"{url}/verify").json() == {
        "is_intact": True,
        "faults": [],
        "engine_agrees": True,
    }
    assert client.get("/api/v1/periods").json()["count"] == 2
    assert client.post(f"/api/v1/periods/{filed.pk}/publish").status_code == 404
    with connection.cursor() as cursor:
        cursor.execute("UPDATE capfloor_filedperiod SET gb_amount = 0 WHERE kind = 'settlement'")
    assert not client.get(f"{url}/verify").json()["is_intact"]


def test_a_period_is_not_filed_on_figures_that_were_not_seen(people, project):
    steps.with_outturn(people, project)
    client = client_of(people.developer)
    form = form_on(client.get(reverse("capfloor:settlement", args=[project.pk])), "/file/1/")
    actions.set_prices(actor=people.reviewer, name="RPI", values={"2024": 125})
    assert "Period 1’s GB amount was −13.99, and is now −12.86" in form.send(client).text
    assert Books(project).filings == []


def test_a_missing_index_names_the_year_and_the_fix(people, project):
    steps.with_regime(people, project)
    actions.set_prices(actor=people.reviewer, name="RPI", values={"2023": None})
    page = client_of(people.viewer).get(reverse("capfloor:settlement", args=[project.pk])).text
    assert "RPI has no value for the start of year 1 (2023-01-01 to 2024-03-30)" in page


def test_the_regulator_sees_nothing_of_the_project_but_what_was_filed(people, project):
    steps.with_regime(people, project)
    renamed = example().model_copy(update={"name": "Secret plan"})
    save_design(actor=people.developer, project=project, design=renamed, base_number=1)
    for route in ("settlement", "regime"):
        page = client_of(people.reviewer).get(reverse(f"capfloor:{route}", args=[project.pk]))
        assert "North Sea Link" in page.text
        assert "Secret" not in page.text


def test_the_forms_keep_what_is_filed_and_name_a_gap(people, project):
    confirm_period(actor=people.approver, filed=steps.filed_settlement(people, project))
    client, url = client_of(people.developer), reverse("capfloor:revenue", args=[project.pk])
    page = form_on(client.get(url), "/revenue/").send(client, revenue_4="70")
    assert list(page.context["form"].errors) == ["revenue_3"]
    form_on(page, "/revenue/").send(client, revenue_1="1", revenue_3="£1,500k", pass_through_3="-2")
    revenues = LinkRegime.objects.get().revenues
    assert [year["revenue"] for year in revenues] == [140, 60, 1.5, 70]

    client, url = client_of(people.reviewer), reverse("capfloor:regime", args=[project.pk])
    for typed, field in (
        ({"assessment_years": "5"}, "assessment_years"),
        ({"floor": "95"}, "floor"),
        ({"currency": "EUR million"}, "currency"),
        ({"cap_1": "2"}, "from_1"),
    ):
        page = form_on(client.get(url), "/regime/").send(client, **typed)
        assert list(page.context["form"].errors) == [field]
    form_on(page, "/regime/").send(client, from_1="2026-04-01")
    assert "Nothing has changed" in form_on(client.get(url), "/regime/").send(client, True).text
    assert LinkRegime.objects.get().terms["level_changes"] == [{"from": "2026-04-01", "cap": 2}]


def test_a_comparison_defaults_to_the_link_s_own_period(people, project):
    steps.with_regime(people, project)
    body = {"terms": steps.TERMS | {"assessment_years": 5}, "index": "RPI", "currency": "£m"}
    api_client_of(people.approver).put(
        f"/api/v1/projects/{project.pk}/regime", body, "application/json"
    )
    assert assessment_years_of(project) == 5
    page = client_of(people.developer).get(reverse("comparison:start", args=[project.pk]))
    assert page.context["form"]["assessment_years"].value() == 5


@pytest.mark.parametrize(
    "text",
    [
        "2024-01\t378.0\n2024-02\t381.5",
        "Month\tRPI\nJan-24\t378\nFeb-24\t381,5\n",
        "01/01/2024;378,0\n01/02/2024;381,5",
        "January 2024,378\nFebruary 2024,381.5",
        '"Title","RPI All Items Index: Jan 1987=100"\n"Release date","17-12-2025"\n'
        '"Important notes",\n"2024 JAN","378.0"\n"2024 FEB","381.5"',
        "2024M01\t378\n2024M02\t381.5",
    ],
)
def test_prices_are_read_as_people_paste_them(text):
    assert read_prices(text)[0] == {"2024-01": 378, "2024-02": 381.5}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("378\n381", "Paste two columns"),
        ("2024\t378\t381", "Paste two columns"),
        ("2024-01\t378\n2024-13\t381", "row 2.*not a month"),
        ("2024-01\t378\nJan 2024\t381", "row 2.*given twice"),
        ("2024-01\t0", "cannot be 0"),
    ],
)
def test_a_bad_paste_names_its_row(text, message):
    with pytest.raises(InputError, match=message):
        read_prices(text)


def test_a_month_takes_its_own_value_before_its_quarter_s_or_its_year_s():
    values = {"2024": 100, "2024-Q4": 110, "2024-12": 130}
    found = average(values, date(2024, 9, 15), date(2025, 1, 31))
    assert found == (pytest.approx((100 + 110 + 110 + 130 + 130) / 5), ["2025-01"])


def test_from_an_index_to_a_confirmed_settlement(site, people, project):
    from playwright.sync_api import expect

    url = reverse("capfloor:settlement", args=[project.pk])
    approved(people, project)
    page = site.open(url, people.approver)
    check_page(page, "settlement-empty")
    page.get_by_role("link", name="Price indices").click()
    page.get_by_label("Series").fill("RPI")
    page.get_by_label("Values").fill("2023\t110\n2024\t120")
    page.get_by_role("button", name="Save the values").click()
    check_page(page, "prices")
    assert PriceSeries.objects.get().values == {"2023": 110, "2024": 120}
    steps.with_outturn(people, project)
    check_page(site.open(f"{url}regime/", people.approver), "regime")
    check_page(site.open(f"{url}revenue/", people.developer), "revenue")

    page = site.open(url, people.developer)
    page.on("dialog", lambda dialog: dialog.accept())
    check_page(page, "settlement")
    page.get_by_role("link", name=f"{CAP_LEVEL:.2f}").click()
    expect(page.locator("#cap_level")).to_contain_text("= (90.000 × 1.245722 + 0.000) × 1.120000")
    check_page(page, "settlement-working")
    page.get_by_role("button", name="File period 1").click()
    expect(page.get_by_text("Waiting for the regulator")).to_be_visible()

    page = site.open(page.url, people.approver)
    page.on("dialog", lambda dialog: dialog.accept())
    check_page(page, "settlement-filed")
    page.get_by_role("button", name="Confirm the period").click()
    expect(page.get_by_text("The period is confirmed.")).to_be_visible()
    book = load_workbook(
        io.BytesIO(page.request.get(f"{page.url}?download").body()), data_only=True
    )
    rows = {row[0]: row[2] for row in book["Years"].values}
    assert rows["GB amount"] == pytest.approx(CAP_LEVEL - 140)
    year = reverse("capfloor:this_year", args=[project.pk])
    check_page(site.open(f"{year}?days=400", people.developer), "this-year")


def test_the_year_under_way_is_priced_on_the_regime_s_cap_where_none_is_stated(people, project):
    steps.with_regime(people, project)
    page = client_of(people.viewer).get(reverse("capfloor:this_year", args=[project.pk]))
    assert "+2.00%, or +1.80 GBP million" in page.text
