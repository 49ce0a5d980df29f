"""Reports on request, around a New Year that falls on a Saturday."""

import pytest
from scipy.stats import chi2

from support.pdfs import assert_printed, pages, report, sheet, text
from support.studies import LOGS, csv_text, log

RUNS = [
    ("2021-11-01", "2021-11-08", "Au/Au"),
    ("2021-12-20", "2022-01-10", "Winter 21/22"),
    ("2022-01-10", "2022-02-07", "Au-Au"),
]
ENTRIES = [
    ("2021-11-02 10:00", "2021-11-02 11:00", None, "RF", "cavity"),
    ("2021-12-26 20:00", "2021-12-27 02:00", None, "Vacuum", "valve"),
    ("2021-12-31 22:00", "2022-01-01 03:00", None, "RF", "cavity"),
    ("2022-01-01 02:00", "2022-01-01 04:00", None, "Vacuum", "valve"),
    ("2022-01-02 10:00", "2022-01-02 11:00", None, "RF", "cavity"),
    ("2022-01-09 21:00", "2022-01-10 05:00", None, "RF", "cavity"),
]


@pytest.fixture(scope="module")
def study(make_study, cli):
    files = {"logs/a.csv": log(*ENTRIES), "schedule.csv": csv_text("start,end,run", RUNS)}
    root = make_study(files, logs=LOGS, facility={"timezone": "Europe/Zurich"})
    report(cli, root)
    return root


def test_a_week_across_new_year_is_whole(study, cli):
    pdf = report(cli, study, "--week", "2022-01-01")
    assert pdf.name == "week-2021-12-27.pdf"
    first = pages(pdf)[0]
    # 2 h left over from the week before, 6 h of two overlapping entries, and 1 h.
    assert_printed("SCHEDULED", first, [168])
    assert_printed("LOST", first, [9])
    assert_printed("FAILURES", first, [2])
    assert_printed("MTBF", first, [159 / 2, 90, 2 * 159 / chi2.ppf(0.95, 6), 2 * 159 / chi2.ppf(0.05, 4)])
    assert "31 Dec 2021 22:00 6.00 RF cavity 2 entry 2" in text(pdf)
    assert "26 Dec 2021 20:00 2.00 Vacuum valve 1 entry 1 [Of 6.00 h in all" in text(pdf)
    assert_printed("year so far", first, [100 * (1 - 5 / 48)])
    assert len(pages(pdf)) <= 2


def test_the_latest_week_is_the_last_that_the_log_has_reached(study, cli):
    pdf = report(cli, study, "--week", "latest")
    assert pdf.name == "week-2022-01-10.pdf"
    assert "The log ends on 10 Jan 2022 05:00" in pages(pdf)[0]


def test_a_week_without_downtime_is_one_page(study, cli):
    (page,) = pages(report(cli, study, "--week", "2022-01-20"))
    assert "The log has no entry in this week" in page


def test_a_run_across_new_year(study, cli):
    pdf = report(cli, study, "--run", "winter 21/22")
    assert pdf == study / "reports/run-Winter-21-22.pdf"
    first = pages(pdf)[0]
    assert "20 Dec 2021 to 9 Jan 2022" in first
    assert_printed("AVAILABILITY", first, [100 * (1 - 16 / 504)])
    assert_printed("FAILURES", first, [4])
    assert "Au/Au: 1.0 h" in first
    assert "There were 4 failures" in text(pdf)
    workbook = pdf.with_suffix(".xlsx")
    assert [row["Lost (h)"] for row in sheet(workbook, "Longest outages")] == [6, 6, 3, 1]
    assert [row["Run"] for row in sheet(workbook, "Runs")] == [*(run for *_, run in RUNS), "Whole record"]


def test_runs_with_like_names_get_files_of_their_own(study, cli):
    one, other = (report(cli, study, "--run", name) for name in ("Au/Au", "Au-Au"))
    assert one != other
    assert_printed("LOST", pages(one)[0], [1])
    assert_printed("LOST", pages(other)[0], [5])


@pytest.mark.parametrize(
    ("options", "cure"),
    [
        (["--week", "31.12.2021"], "Write it like 2022-03-14"),
        (["--week", "2021-12-15"], "The nearest to report on is 2021-12-20"),
        (["--week", "0001-01-01"], "The nearest to report on is 2021-11-01"),
        (["--run", "Winter 21"], "Did you mean 'Winter 21/22'?"),
        (["--run", "Au/Au", "--week", "latest"], "Give one of them"),
    ],
)
def test_mistakes_name_their_cure(study, cli, options, cure):
    outcome = cli("report", *options, "--study", study)
    assert outcome.exit_code == 2
    assert cure in outcome.stderr
