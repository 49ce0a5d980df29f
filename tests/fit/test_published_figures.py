import numpy as np
import pandas as pd
import pytest
from scipy.linalg import expm

from beamlog.fit.saturne import p0
from support.fits import entries, fit_one, fitted_study, windows
from support.studies import machine

CROW_TIMES_H = [
    2.7, 10.3, 12.5, 30.6, 57.0, 61.3, 80.0, 109.5, 125.0, 128.6, 143.8,
    167.9, 229.2, 296.7, 320.6, 328.2, 366.2, 396.7, 421.1, 438.2, 501.2, 620.0,
]  # fmt: skip

# Table I of Chamouard and Olivier: 1/λ and 1/μ as read from the slopes, and the limit of P0 that they give.
SLOPES = {
    "linac 1970": (21, 23 / 60, 0.9821),
    "linac 1971": (21, 25 / 60, 0.9805),
    "linac 1972": (12, 18 / 60, 0.9756),
    "pre-injector 1970": (2.3 * 24, 1, 0.9822),
    "pre-injector 1971": (3.3 * 24, 1, 0.9875),
    "pre-injector 1972": (2.6 * 24, 1, 0.9842),
}
# The same table's hours of operation and of failure, and failures; then To / Nf, Tf / Nf and 1 − Tf / To.
COUNTS = {
    "linac 1970": (3800, 57, 184, 20.7, 0.31, 0.9850),
    "linac 1971": (5000, 115, 249, 20.1, 0.46, 0.9770),
    "linac 1972": (3250, 83, 241, 13.5, 0.34, 0.9745),
    "pre-injector 1970": (3800, 258, 77, 49.4, 3.35, 0.9321),
    "pre-injector 1971": (5000, 166, 71, 70.4, 2.34, 0.9668),
    "pre-injector 1972": (3250, 190, 82, 39.6, 2.32, 0.9415),
}
# Uptimes and repair times in hours, for which the paper's statements hold.
STATED = [2, 4, 5, 6, 8, 9, 10, 12, 20, 130] * 2, np.array([3, 6, 6, 9, 9, 12, 12, 15, 30, 300] * 2) / 60


def cycles(*years):
    """A log and a schedule from each year's uptimes and repair times. A run ends with its last repair."""
    logged, runs = [], []
    for number, (uptimes_h, repairs_h) in enumerate(years):
        ends = number * 8760 + np.cumsum(np.add(uptimes_h, repairs_h))
        logged += entries(zip(ends - repairs_h, ends, strict=True))
        runs.append((number * 8760, ends[-1]))
    return logged, windows(*runs)


@pytest.fixture(scope="module")
def saturne(make_study):
    """One year for each case, of equal cycles with the paper's means."""
    slopes = [([uptime_h] * 3, [repair_h] * 3) for uptime_h, repair_h, _ in SLOPES.values()]
    counts = [([(all_h - down_h) / n] * n, [down_h / n] * n) for all_h, down_h, n, *_ in COUNTS.values()]
    years = machine(fitted_study(make_study, *cycles(*slopes, *counts, STATED)), "saturne")[1:]
    return {
        "slopes": dict(zip(SLOPES, years[:6], strict=True)),
        "counts": dict(zip(COUNTS, years[6:12], strict=True)),
        "statements": years[12],
    }


def test_crow_amsaa_failure_terminated(make_study):
    root = fitted_study(make_study, *cycles((np.diff(CROW_TIMES_H, prepend=0), [1] * 22)))
    found = machine(root, "trends")[0]
    assert (found["crow_beta"], found["crow_lambda"]) == pytest.approx((0.6142, 0.4239), abs=5e-5)


@pytest.mark.parametrize("case", SLOPES)
def test_saturne_slopes_give_the_limit_of_p0(saturne, case):
    found, limit = saturne["slopes"][case], SLOPES[case][-1]
    assert found["p0_limit"] == pytest.approx(limit, abs=5e-5)
    assert p0(1000, found["failure_rate_per_h"], found["repair_rate_per_h"]) == pytest.approx(limit, abs=5e-5)


@pytest.mark.parametrize("case", COUNTS)
def test_saturne_hours_give_the_counted_availability(saturne, case):
    found, (cycle_h, repair_h, availability) = saturne["counts"][case], COUNTS[case][3:]
    assert (found["availability"], found["p0_limit"]) == pytest.approx((availability,) * 2, abs=6e-5)
    assert 1 / found["repair_rate_per_h"] == pytest.approx(repair_h, abs=0.005)
    assert 1 / found["failure_rate_per_h"] + 1 / found["repair_rate_per_h"] == pytest.approx(
        cycle_h, abs=0.05
    )


def test_p0_solves_the_two_state_chain():
    hours, rates = [0, 0.1, 0.5, 3], np.array([[-1 / 21, 1 / 21], [60 / 23, -60 / 23]])
    assert p0(hours, 1 / 21, 60 / 23) == pytest.approx([expm(rates * h)[0, 0] for h in hours])


def test_saturne_statements(saturne):
    found = saturne["statements"]
    expected = {
        "uptime_p80_h": 12,
        "p_uptime_over_day": 0.1,
        "p_uptime_over_week": 0,
        "repair_p80_h": 0.25,
        "repair_p90_h": 0.5,
        "p_repair_over_15min": 0.2,
        "p_repair_over_4h": 0.1,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected)


@pytest.mark.reference
def test_lanl_lognormal_of_repair_times(reference_dir):
    log = pd.read_csv(reference_dir / "logs/lanl/failures-1996-2005.csv", low_memory=False).drop_duplicates()
    found = fit_one(log["Down Time"][log["Down Time"] > 0] / 60).parameters["lognormal"]
    assert (np.log(found["median_h"]), found["sigma"]) == pytest.approx((0.0592, 1.4023), abs=5e-5)
