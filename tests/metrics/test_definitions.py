"""Cases that can be counted by hand."""

import json

import pytest

from support.studies import LOGS, at, count, csv_text, log, machine, rows

HUNDRED_HOURS = csv_text("start,end", [(at(0), at(100))])


def entry(start, end, duration=None, component="pump"):
    return at(start), None if end is None else at(end), duration, "Cooling", component


@pytest.fixture
def counted(make_study):
    def build(*entries, schedule=HUNDRED_HOURS, logs=LOGS, **sections):
        root = make_study({"logs/log.csv": log(*entries), "schedule.csv": schedule}, logs=logs, **sections)
        count(root)
        return root

    return build


def test_the_worked_example(counted):
    root = counted(
        entry(10, 12),
        entry(11, 13),
        entry(12, 16, None, "valve"),
        entry(98, 104, None, "valve"),
        entry(110, 111),
    )
    names = ("failures", "downtime_h", "attributed_h", "sole_h", "availability", "mtbf_h", "mttr_h")
    found = {
        row["component"]: [row[name] for name in names] for row in rows(root, "yearly", "level <> 'system'")
    }
    assert found == {
        None: pytest.approx([2, 8, 8, 8, 0.92, 46, 4]),
        "pump": pytest.approx([1, 3, 3, 2, 0.97, 97, 3]),
        "valve": pytest.approx([2, 6, 5, 5, 0.94, 47, 3]),
    }
    assert [(row["downtime_h"], row["entries"]) for row in machine(root, "outages")] == [(6, 3), (2, 1)]
    assert sum(row["outside_h"] for row in rows(root, "down_intervals")) == 5
    assert json.loads((root / "reports/metrics.json").read_text())["years"]["2021"]["availability"] == 0.92


def test_a_logged_duration_is_scheduled_time_lost(counted):
    weekend = csv_text("start,end", [(at(0), at(20)), (at(68), at(100))])
    root = counted(entry(18, 80, 5), entry(90, 90.75, 0), schedule=weekend)
    (interval,) = rows(root, "down_intervals")
    assert (f"{interval['end_utc']:%Y-%m-%d %H:%M:%S}", interval["downtime_h"]) == (at(71), 5)
    assert machine(root)[0]["failures"] == 1


def test_the_end_stands_against_a_rounded_duration(counted):
    root = counted(entry(1, 1 + 20 / 60, 0.33), entry(5, 5 + 10 / 60, 0.17), entry(9, 10, 59 / 60))
    assert [row["downtime_h"] * 60 for row in rows(root, "down_intervals")] == pytest.approx([20, 10, 59])


def test_without_failures_only_the_lower_bound_exists(counted):
    (row,) = machine(counted(entry(5, 6, 0)))
    assert (row["availability"], row["mtbf_h"], row["mttr_h"], row["mtbf_high_h"]) == (1, None, None, None)
    assert row["mtbf_low_h"] == pytest.approx(100 / 2.995732, rel=1e-6)  # -ln(0.05)


def test_a_repair_is_censored_if_it_is_ongoing_or_passes_the_cutoff(counted):
    root = counted(
        entry(1, 2),
        entry(40, 60, None, "valve"),
        entry(45, None, None, "tower"),
        logs=[LOGS[0] | {"open_entries": "ongoing"}],
    )
    outages = rows(root, "outages", "level = 'component'")
    assert {row["component"]: (row["downtime_h"], row["is_censored"]) for row in outages} == {
        "pump": (1, False),
        "valve": (20, False),
        "tower": (15, True),
    }
    with (root / "params.yaml").open("a") as params:
        params.write(f"schedule: {{cutoff: '{at(50)}'}}\n")
    count(root)
    outages = rows(root, "outages", "level = 'component' AND is_censored")
    assert {row["component"]: row["downtime_h"] for row in outages} == {"valve": 10, "tower": 5}
