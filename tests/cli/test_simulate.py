import json

import pytest

from tests.designs import EXAMPLES, linktarget

DESIGN = EXAMPLES / "north-sea-link.yaml"


def test_the_reported_seed_repeats_the_run():
    first = linktarget("simulate", DESIGN, "--lifetimes", 500, "--repair", "Fixed", "--json")
    result = json.loads(first.stdout)
    assert result["long_run_pct"] == pytest.approx(93.27, abs=0.005)
    assert list(result["percentiles_pct"]) == ["p5", "p10", "p50", "p90", "p95"]
    options = "--lifetimes", 500, "--repair", "fixed", "--seed", result["seed"]
    assert linktarget("simulate", DESIGN, *options, "--json").stdout == first.stdout
    assert f"{result['mean_pct']:.3f}" in linktarget("simulate", DESIGN, *options).stdout


def test_a_cap_prices_the_adjustment():
    options = "--lifetimes", 500, "--seed", 1, "--cap", "200"
    result = json.loads(linktarget("simulate", DESIGN, *options, "--json").stdout)
    assert result["mean_cap_adjustment"] == pytest.approx(2 * result["mean_cap_adjustment_pct"])
    error_pct = result["mean_cap_adjustment_standard_error_pct"]
    assert result["mean_cap_adjustment_standard_error"] == pytest.approx(2 * error_pct)
    sentence = f"A year, on a cap of 200: {2 * round(result['mean_cap_adjustment_pct'], 2):+.2f}"
    assert sentence in linktarget("simulate", DESIGN, *options).stdout


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (["--lifetimes", "1e9"], "--lifetimes: The run would have about"),
        (["--repair", "weibull"], "--repair: 'weibull' is not a choice"),
        (["--cap", "-5"], "--cap: Write an amount from 0"),
        (["--sigma", "nan"], "--sigma: This is not a usable number"),
    ],
)
def test_bad_options_exit_2(options, expected):
    done = linktarget("simulate", DESIGN, *options)
    assert (done.returncode, done.stdout) == (2, "")
    assert expected in done.stderr
