import hashlib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.capfloor import steps
from tests.people import api_client_of, finish_runs


class Caller:
    def __init__(self, user, root):
        self.client, self.root = api_client_of(user), f"/api/v1{root}"

    def __call__(self, method, path="", body=None, status=200):
        options = {} if method == "get" else {"content_type": "application/json"}
        response = getattr(self.client, method)(self.root + path, body or {}, **options)
        assert response.status_code == status, response.text
        is_json = response.content and "Content-Disposition" not in response
        return response.json() if is_json else response.content

    def send(self, path, content, status=201, **fields):
        file = SimpleUploadedFile("log.csv", content)
        response = self.client.post(self.root + path, {"file": file} | fields)
        assert response.status_code == status, response.text
        return response.json()


@pytest.fixture
def own(people, project):
    return Caller(people.developer, f"/projects/{project.pk}")


def availability(own, **period):
    return own("get", "/outturn", period or {"year": 2024})["figures"][0]["energy_availability_pct"]


def test_a_log_is_previewed_stored_listed_and_removed(own):
    preview = own.send("/uploads", steps.LOG)
    change = preview["changes"][1]
    assert (change["from"], change["to"], change["before"]) == ("2024-01-01", "2025-01-01", None)
    assert change["after"]["energy_availability_pct"] == pytest.approx(86.5)
    assert (preview["counted"], own("get", "/logs")["count"]) == (3, 0)

    assert (
        own.client.generic("POST", f"{own.root}/uploads/{preview['id']}/store").status_code == 201
    )
    assert availability(own) == pytest.approx(86.5)
    assert availability(own, **{"from": "2024-02-01", "to": "2024-03-01"}) == 0
    own.send("/uploads", steps.LOG, status=409)
    (log,) = own("get", "/logs")["items"]
    assert own("get", f"/logs/{log['id']}")["first_records"][0]["description"] == "Anchor damage"
    account = own("get", "/outturn/account", {"year": 2024, "fate": "every", "limit": 2})
    assert (account["count"], account["hours_lost"]) == (3, pytest.approx(1185.84))
    assert [each["hours_lost"] for each in account["items"]] == pytest.approx([1098, 87.84])
    assert own("get", "/outturn/workbook").startswith(b"PK")
    own("delete", f"/logs/{log['id']}", status=204)
    assert own("get", "/outturn", {"year": 2024})["figures"][0]["standing"] == "not covered"


def test_a_large_log_is_read_by_a_run(own, monkeypatch):
    monkeypatch.setattr("capfloor.logs.actions._SLOW_TEXT_BYTES", 10)
    preview = own.send("/uploads", steps.LOG)
    assert preview["run_id"]
    own("post", f"/uploads/{preview['id']}/store", status=400)
    finish_runs()
    assert own("get", f"/uploads/{preview['id']}")["counted"] == 3


def test_columns_and_words_are_matched_and_remembered(own):
    table = b"Alku,Loppu,type,available_mw\n2024-02-01 00:00,2024-03-17 18:00,vika,0\n"
    preview = own.send("/uploads", table)
    upload = f"/uploads/{preview['id']}"
    assert preview["problems"]
    own("post", f"{upload}/store", status=400)
    assert (
        "Alku"
        in own("post", f"{upload}/match", {"columns": {"Alk": "start"}}, 400)["error"]["message"]
    )
    matching = {"columns": {"Alku": "start", "Loppu": "end"}, "words": {"vika": "forced"}}
    assert own("post", f"{upload}/match", matching)["problems"] == []
    own("post", f"{upload}/store", status=201)
    assert availability(own) == pytest.approx(87.5)
    assert own("get", "/outturn/settings")["matching"] == matching
    assert own("patch", "/outturn/settings", {"forget_matching": True})["matching"] == {}


def test_a_log_of_several_assets_waits_to_be_told_which_is_this_link(own):
    table = b"""asset,start,end,type,available_mw
IFA,2024-01-01 00:00,2024-06-01 00:00,forced,0
NSL,2024-02-01 00:00,2024-03-17 18:00,forced,0
"""
    preview = own.send("/uploads", table)
    upload = f"/uploads/{preview['id']}"
    assert (preview["needs_assets"], preview["changes"]) == (True, [])
    (change,) = own("get", upload, {"assets": "NSL"})["changes"]
    assert change["after"]["energy_availability_pct"] == pytest.approx(87.5)
    own("get", upload, {"assets": "Nemo"}, 400)
    own("post", f"{upload}/store", status=400)
    assert own("post", f"{upload}/store", {"assets": ["NSL"]}, 201)["assets"] == ["NSL"]


def test_mistakes_are_refused_and_never_ignored(own):
    assert "time_zone" in own.send("/uploads", steps.LOG, 400, timezone="CET")["error"]["message"]
    assert "multipart" in own("post", "/uploads", {"file": "a"}, 400)["error"]["message"]
    for query in (
        {"from": "2024-01-01"},
        {"from": "2024-01-01", "to": "2024-01-01"},
        {"year": 2024, "to": "2025-01-01"},
        {"year": 24},
        {"from": "0001-01-01", "to": "2025-01-01"},
        {"first_day": "2024-01-01"},
    ):
        own("get", "/outturn", query, 400)
    for settings in ({"first_month": 13}, {"time_zone": "Narnia"}, {"ids": "some"}):
        own("patch", "/outturn/settings", settings, 400)
    own("post", "/limitations", {"keys": ["none"]}, 400)
    assert own("get", "/logs")["count"] == 0


def test_a_typed_outage_its_marks_the_calendar_and_demand(own):
    own("patch", "/outturn/settings", {"first_month": 4, "time_zone": "europe/london"})
    assert own("patch", "/outturn/settings", {"ids": "per-file"})["time_zone"] == "Europe/London"
    typed = {"start": "2024-06-01 00:00", "end": "2024-06-02T00:00+01:00", "type": "planned"}
    key = own("post", "/outages", typed | {"available_mw": 1.125}, 201)["sha256"]
    outage = own("put", f"/outages/{key}/mark", {"is_active": True})
    assert (outage["type"], outage["start"]) == ("planned active", "2024-06-01T00:00:00+01:00")
    assert outage["steps"][0]["available_mw"] == 1.125

    demand = own.send("/demand", b"MW\n" + b"1\n" * 24, first_day="2024-06-01")
    assert (demand["start"], own("get", "/demand")["count"]) == ("2024-05-31T23:00:00Z", 1)
    (year,) = own("get", "/outturn")["figures"]
    assert (year["from"], year["power_availability_pct"]) == ("2024-04-01", 100)
    assert year["apeu_pct"] == pytest.approx(100 / 365 * (1 - 1.125 / 1400))
    own("delete", f"/demand/{demand['id']}", status=204)

    own("post", "/limitations", {"keys": [key]}, 204)
    assert availability(own) == 100
    own("delete", f"/outages/{key}/marks", status=204)
    assert own("get", f"/outages/{key}")["type"] == "planned"


def test_from_a_claim_to_a_confirmed_period(own, people, project):
    steps.logged(people, project, steps.LOG + steps.HELD_BACK)
    (fault,) = own("get", "/outturn/account", {"text": "anchor"})["items"]
    claim = f"/outages/{fault['key']}/claim"
    own.send(f"{claim}/evidence", b"Survey", 409)
    stale = own("get", "/periods/check", {"year": 2024})["checked_hash"]
    own("put", claim, {"grounds": "A third party's anchor."})
    own.send(f"{claim}/evidence", b"Survey", 200)
    assert own("get", f"{claim}/evidence") == b"Survey"

    checked = own("get", "/periods/check", {"year": 2024})
    assert checked["claims"][0]["effect_points"] == pytest.approx(12.5)
    filing = {key: checked[key] for key in ("from", "to", "checked_hash")}
    own("post", "/periods", filing, 400)
    own("post", "/periods", filing | {"is_complete": False}, 400)
    own("post", "/periods", filing | {"is_complete": True, "checked_hash": stale}, 409)
    filed = own("post", "/periods", filing | {"is_complete": True}, 201)
    assert (filed["status"], filed["availability_pct"]) == ("waiting", pytest.approx(86.5))

    regulator = Caller(people.approver, f"/periods/{filed['id']}")
    assert regulator("get", f"/claims/{fault['key']}/evidence") == b"Survey"
    regulator("post", "/confirm", status=409)
    regulator("post", f"/claims/{fault['key']}/accept", status=400)
    regulator("post", f"/claims/{fault['key']}/accept", {"reason": "The survey shows it."})
    (held,) = regulator("get", "/account", {"type": "limitation"})["items"]
    regulator("post", f"/limitations/{held['key']}/refuse", {"reason": "The link was at fault."})
    confirmed = regulator("post", "/confirm", {"is_published": True})
    assert (confirmed["availability_pct"], confirmed["is_published"]) == (pytest.approx(98), True)
    assert (confirmed["claims"][0]["is_accepted"], len(confirmed["receipts"])) == (True, 5)
    assert hashlib.sha256(regulator("get", "/record")).hexdigest() == filed["record_hash"]
    assert regulator("get", "/verify") == {"is_intact": True, "faults": [], "engine_agrees": True}
    assert regulator("get", "/workbook").startswith(b"PK")


def test_a_period_is_returned_or_withdrawn(people, project):
    for user, step in ((people.reviewer, "return"), (people.developer, "withdraw")):
        period = steps.file_days(people, project, is_complete=True)
        Caller(user, f"/periods/{period.pk}")("post", f"/{step}", {"reason": "A log is lacking."})
    periods = Caller(people.developer, "/periods")("get", "", {"project_id": project.pk})["items"]
    assert [period["status"] for period in periods] == ["withdrawn", "returned"]
    assert Caller(people.rival, "/periods")("get")["items"] == []
