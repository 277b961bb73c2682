"""What version 1.2.0 stored still opens whole. Never rewrite its folder."""

import lzma
from pathlib import Path

import pytest

import linktarget as lt

FOLDER = Path(__file__).with_name("v1.2")


@pytest.mark.parametrize("name", ["network.yaml", "network.xlsx"])
def test_a_network(name):
    station = 2 * 13.75 / 8760 + 2 * 0.004 * 32.25 / 365
    km = 0.00048 * 65 / 365
    # A fault on the GB side leaves 900 of 1,800 MW, and one on the Dutch side leaves 1,000.
    lost = (station + 200 * km) / 2 + (station + 120 * km) * 8 / 18 + 48 / 8760
    result = lt.calc(FOLDER / name)
    assert result.availability_pct == pytest.approx(100 * (1 - lost))
    assert [each["name"] for each in result.to_dict()["transfers"]] == ["GB to NL", "Wind to shore"]


def test_a_regime():
    second_year = lt.settle(FOLDER / "regime.yaml").to_dict()["years"][1]
    assert second_year["availability_pct"] == pytest.approx(100 * (1 - 95_000 / 8_766_000))


@pytest.mark.parametrize("source", ["database", "backup"])
def test_an_installation(installation, source):
    if source == "backup":
        report = installation.run(f"linktarget manage restore '{FOLDER / 'backup.zip'}'")
    else:
        (folder := installation.folder / "data").mkdir()
        content = lzma.decompress((FOLDER / "database.sqlite3.xz").read_bytes())
        (folder / "linktarget.sqlite3").write_bytes(content)
        installation.serve("--demo")
        installation.press_demo_button("developer@demo.invalid")
        expected = {
            "/register/": ["92.85%", "A made-up answer.", "From 1 January 2090"],
            "/submissions/6/": ["Approved by Demo approver", "A made-up amendment."],
            "/cases/1/": ["Access is good."],
            "/projects/9/outturn/?year=2023": ["A made-up correction."],
            "/outturn/17/": ["exceptional event"],
            "/projects/6/settlement/": ["owes consumers 30.3"],
            "/projects/5/": ["Wind to shore"],
        }
        for path, texts in expected.items():
            page = installation.get(path).text
            assert [text for text in texts if text not in page] == [], path
        report = installation.run("linktarget manage verify")
    counts = ("6 submissions", "17 filed periods", "1 regulator's cases", "1 amendments")
    for count in (*counts, "1 minded-to positions"):
        assert f"All {count} match" in report
