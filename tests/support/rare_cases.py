"""Models that seldom fail, each with figures that were solved without simulation."""

import math

import numpy as np
from scipy import stats
from scipy.integrate import quad
from scipy.signal import lfilter

from support.diagrams import model_of
from support.simulations import cycle, on_demand, solve_chain, solve_group

YEAR_H = 8760


def _group(part, count, need=1, hours=YEAR_H, standby=None, **keys):
    block = {"of": "part", "count": count, "need": need, "standby": standby}
    return model_of({"part": part}, {"group": block}, mission_h=hours, **keys)


def _never_repaired(down_at, hours):
    return {"p_failure": down_at(hours), "unavailability": quad(down_at, 0, hours, epsabs=0)[0] / hours}


def four_in_parallel():
    return _group({"mtbf_h": 10_000, "mttr_h": 10}, 4), solve_group(4, 1, 10_000, 10, YEAR_H)


def two_out_of_four_blind():
    exact = _never_repaired(lambda hours: stats.binom.sf(2, 4, -math.expm1(-hours / 20_000)), 1000)
    return _group({"mtbf_h": 20_000, "blind": True}, 4, need=2, hours=1000), exact


def weibull_blind():
    part = {"failure": {"law": "weibull", "scale_h": 50_000, "shape": 3}, "blind": True}
    return _group(part, 4), _never_repaired(
        lambda hours: stats.weibull_min.cdf(hours, 3, scale=50_000) ** 4, YEAR_H
    )


def weibull_repaired():
    """By the renewal equation, in steps of an hour: each of three parts is down for 24 h after a failure."""
    lives = np.diff(stats.weibull_min.cdf(np.arange(YEAR_H + 1), 2.5, scale=6000))
    renewals = lfilter(lives, np.concatenate([[1], np.zeros(23), -lives]), np.eye(1, YEAR_H)[0])
    down = np.convolve(renewals, [0.5, *[1] * 23, 0.5])[:YEAR_H]
    part = {
        "failure": {"law": "weibull", "scale_h": 6000, "shape": 2.5},
        "repair": {"law": "fixed", "value_h": 24},
    }
    return _group(part, 3), {"unavailability": np.mean(down**3), "failures": np.sum(3 * down**2 * renewals)}


def inspected_monthly():
    month = _never_repaired(lambda hours: (-math.expm1(-hours / 500_000)) ** 3, 730)
    part = {"mtbf_h": 500_000, "blind": True, "inspection": "monthly"}
    exact = {"failures": 12 * month["p_failure"], "unavailability": month["unavailability"]}
    return _group(part, 3, inspections={"monthly": {"period_h": 730}}), exact


def cold_standby_with_one_crew():
    model = _group({"mtbf_h": 5000, "mttr_h": 20, "crew": "shift"}, 5, 2, standby="cold", crews={"shift": 1})
    return model, solve_group(5, 2, 5000, 20, YEAR_H, crews=1, is_cold=True)


def four_of_twelve_fail():
    return _group({"mtbf_h": 20_000, "mttr_h": 10}, 12, need=9), solve_group(12, 9, 20_000, 10, YEAR_H)


def shared_supply():
    """Three chains fail about as often through their one supply as by themselves."""

    def moves(state):
        failed, is_cut = state
        supply = (1 / 10 if is_cut else 1 / 3e9, (failed, not is_cut))
        return [((3 - failed) / 10_000, (failed + 1, is_cut)), (failed / 10, (failed - 1, is_cut)), supply]

    parts = {
        "pump": {"mtbf_h": 10_000, "mttr_h": 10},
        "supply": {"mtbf_h": 3e9, "mttr_h": 10, "shared": True},
    }
    blocks = {"chain": {"series": ["pump", "supply"]}, "chains": {"of": "chain", "count": 3, "need": 1}}
    exact = solve_chain((0, False), moves, lambda state: state[0] == 3 or state[1], YEAR_H)
    return model_of(parts, blocks, mission_h=YEAR_H), exact


def demands():
    model = _group(on_demand(1e-3, 1, fails_in="dump"), 3, hours=200, phases=cycle(run=18, dump=2))
    return model, {"failures": 1e-8, "unavailability": 1e-8 / 200}


def common_cause():
    """A rare fault of a redundant sensor has a whole crate replaced, which the diagram does not show."""
    parts = {"card": {"mtbf_h": 10_000, "mttr_h": 10}, "sensor": {"mtbf_h": 1e10, "mttr_h": 1}}
    blocks = {
        "cards": {"of": "card", "count": 3, "need": 1},
        "sensors": {"of": "sensor", "count": 3, "need": 1},
        "top": {"series": ["cards", "sensors"]},
    }
    units = {"crate": {"parts": "card", "triggers": [{"component": "sensor"}], "duration_h": 8}}
    failures = solve_group(3, 1, 10_000, 10, YEAR_H)["failures"] + 3 * YEAR_H / 1e10
    return model_of(parts, blocks, units=units, mission_h=YEAR_H), {"failures": failures}


CASES = (
    four_in_parallel,
    two_out_of_four_blind,
    weibull_blind,
    weibull_repaired,
    inspected_monthly,
    cold_standby_with_one_crew,
    four_of_twelve_fail,
    shared_supply,
    demands,
    common_cause,
)
