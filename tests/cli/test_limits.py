"""Every limit, in a process that is stopped if it takes much memory or never ends."""

import json
import zipfile

import pytest

from tests.designs import EXAMPLES, design_data, linktarget

resource = pytest.importorskip("resource")

NSL, MEGABYTE = EXAMPLES / "north-sea-link.yaml", 2**20
CABLE = {"equipment": "hvdc-onshore-xlpe", "length_km": 0.1}
ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(25))
LOG = "start,end,type,available_mw\n"


def capped(*arguments):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (700 * MEGABYTE,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (120, 120))

    return linktarget(*arguments, preexec_fn=cap, env={"OPENBLAS_NUM_THREADS": "1"})


def assert_refused(done, limit):
    assert (done.returncode, done.stdout) == (2, ""), done.stderr
    assert limit in done.stderr


def design(*items):
    return json.dumps(design_data(*items))


def grid(bus_count, critical_count):
    ends = [(n % bus_count, (n + 1) % bus_count) for n in range(bus_count)]
    line = {"reactance_pu": 0.1, "rating_mw": 99, "failures_per_year": 1, "mttr_hours": 9}
    study = {
        "kind": "windows",
        "name": "A ring",
        "buses": [{"id": f"B{n}", "load_mw": 1, "generation_mw": 2} for n in range(bus_count)],
        "branches": [
            line | {"id": f"L{n}", "from": f"B{a}", "to": f"B{b}"} for n, (a, b) in enumerate(ends)
        ],
        "link": {"from": "B0", "to": "B1", "capacity_mw": 1},
        "load_pct": [100],
        "critical_count": critical_count,
    }
    return json.dumps(study)


@pytest.mark.parametrize(
    ("command", "name", "make", "limit"),
    [
        *(
            (command, *case)
            for command in ("calc", "study")
            for case in (
                ("a.yaml", lambda: "#" * (2 * MEGABYTE + 1), "2 MB"),
                ("a.yaml", lambda: "a: " + "[" * 500_000, "30 levels"),
                ("a.json", lambda: '{"a": ' + "[" * 500_000, "30 levels"),
                ("a.yaml", lambda: ALIASES, "100,000"),
            )
        ),
        ("calc", "a.json", lambda: design(*[CABLE] * 501), "500"),
        ("calc", "a.json", lambda: design(CABLE | {"units": 1001}), "1,000"),
        ("calc", "a.json", lambda: design(CABLE | {"length_km": 10_001}), "10,000"),
        ("calc", "a.xlsx", lambda: "PK" * 13 * MEGABYTE, "25 MB"),
        ("study", "a.json", lambda: grid(2001, 2), "2,000"),
        ("study", "a.json", lambda: grid(200, 120), "5,000,000"),
        ("outturn", "a.csv", lambda: LOG + "x" * 25 * MEGABYTE, "25 MB"),
        ("outturn", "a.csv", lambda: LOG + "a,b,c,1\n" * 500_100, "500,000"),
    ],
)
def test_a_file_past_a_limit(command, name, make, limit, tmp_path):
    (path := tmp_path / name).write_text(make())
    arguments = (NSL, path, "--year", 2024) if command == "outturn" else (path,)
    assert_refused(capped(command, *arguments), limit)


def test_an_archive_that_unpacks_past_the_limit(tmp_path):
    with zipfile.ZipFile(
        path := tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED, False, 1
    ) as archive:
        archive.writestr("xl/workbook.xml", b" " * (250 * MEGABYTE + 1))
    assert_refused(capped("calc", path), "250 MB")
    assert_refused(capped("outturn", NSL, path, "--year", 2024), "250 MB")


def test_a_simulation_past_the_limit():
    assert_refused(capped("simulate", NSL, "--lifetimes", 10**8), "10^9")


def test_a_design_at_the_limits_goes_through_a_workbook(tmp_path):
    longest = CABLE | {"units": 1000, "length_km": 10_000, "available_capacity_pct": 100}
    (tmp_path / "a.json").write_text(design(longest, *[CABLE] * 499))
    assert capped("export", tmp_path / "a.json", "-o", tmp_path / "a.xlsx").returncode == 0
    result = json.loads(capped("calc", tmp_path / "a.xlsx", "--json").stdout)
    assert result["unplanned_unavailability_pct"] == pytest.approx(49.9 * 0.00088 * 20 / 3.65)
