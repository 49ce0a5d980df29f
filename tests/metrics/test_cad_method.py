"""Vijaya Kumar and Srinivasan (2022): Figure 21 and Tables 8 to 10."""

from datetime import datetime, timedelta

import pytest

from beamlog.demo.truth import SCHEDULED_H
from support.studies import LOGS, count, csv_text, log, machine, rows

# Table 9: the weeks with a failure, and the sum of their availabilities.
TABLE_9 = {
    "chiller": {
        2013: (3, 2.967),
        2015: (1, 0.964),
        2017: (1, 0.973),
        2018: (3, 2.82),
        2021: (1, 0.988),
        2022: (1, 0.826),
    },
    "controls": {2009: (1, 0.994), 2010: (1, 0.892), 2013: (2, 1.967)},
    "deionizer": {2009: (2, 1.966), 2014: (1, 0.987), 2022: (3, 2.916)},
}
TABLE_8_WEEKS = [19, 24, 26, 25, 22, 17, 21, 24, 20, 19, 25, 26, 28, 23, 19]


def weekly_entries(year, component, durations_h):
    monday = datetime.fromisocalendar(year, 10, 1)
    return [
        (monday + timedelta(weeks=n), None, hours, "CoolingWater", component)
        for n, hours in enumerate(durations_h)
    ]


def counted(make_study, entries, hours_by_year):
    schedule = csv_text("year,hours", hours_by_year.items())
    root = make_study({"logs/log.csv": log(*entries), "schedule.csv": schedule}, logs=LOGS)
    count(root)
    return root


@pytest.fixture(scope="module")
def paper(make_study):
    entries = [
        entry
        for component, years in TABLE_9.items()
        for year, (weeks, total) in years.items()
        for entry in weekly_entries(year, component, [round((weeks - total) * 168 / weeks, 4)] * weeks)
    ]
    entries += [entry for year in SCHEDULED_H for entry in weekly_entries(year, "tower", [1])]
    return counted(make_study, entries, SCHEDULED_H)


def test_years_are_rounded_up_to_the_weeks_of_table_8(paper):
    tower = rows(paper, "cad_method", "component = 'tower'")
    assert [row["scheduled_weeks"] for row in tower] == [sum(TABLE_8_WEEKS), *TABLE_8_WEEKS]


def test_the_chiller_by_year_is_table_9(paper):
    chiller = rows(paper, "cad_method", "component = 'chiller' AND year IS NOT NULL")
    assert [round(100 * row["availability"], 2) for row in chiller] == [
        99.81,
        99.85,
        99.86,
        99.28,
        99.95,
        99.08,
    ]


def test_the_means_are_table_10(paper):
    means = {
        row["component"]: round(100 * row["availability"], 2)
        for row in rows(paper, "cad_method", "year IS NULL")
    }
    assert [means[name] for name in TABLE_9] == [99.64, 99.79, 99.78]


def test_counting_all_years_gives_the_chiller_a_third_of_the_unavailability(paper):
    (chiller,) = rows(paper, "overall", "component = 'chiller'")
    all_weeks = 19 + sum(TABLE_8_WEEKS)  # the paper assumes 19 for 2007
    assert 1 - chiller["downtime_h"] / (168 * all_weeks) == pytest.approx(0.9987, abs=5e-5)
    assert chiller["availability"] == pytest.approx(1 - 77.616 / sum(SCHEDULED_H.values()))


def test_the_weeks_of_figure_21(make_study):
    root = counted(
        make_study, weekly_entries(2019, "pump", [61.92, 1.27, 14.03, 0.13, 13.37]), {2019: 4278.12}
    )
    assert [round(100 * week["availability"], 1) for week in machine(root, "weekly")] == [
        63.1,
        99.2,
        91.6,
        99.9,
        92.0,
    ]
