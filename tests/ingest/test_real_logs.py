"""Three published logs, against figures that were worked out without beamlog."""

import shutil
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from support.studies import count, machine, rows

pytestmark = pytest.mark.reference

EXAMPLE = Path(__file__).parents[2] / "examples/sesame"
SESAME = "logs/sesame/machine-statistic.xlsx"
# Entries, failures, and hours of downtime as logged and as elapsed.
SESAME_YEARS = {
    2020: (88, 85, 190.583, 274.583),
    2021: (87, 82, 166.200, 166.200),
    2022: (83, 71, 169.100, 169.100),
    2023: (107, 100, 226.067, 226.067),
}
# Failures and minutes. All but RF and PS are also in SESAME's own pivot table.
SESAME_2023 = {
    "Cooling": (16, 1727),
    "Power Grid": (7, 1435),
    "Electrical": (2, 994),
    "Control": (11, 869),
    "Vacuum": (1, 505),
    "ID": (6, 272),
    "Microtron": (7, 204),
    "Diagnostic": (2, 150),
    "Human Error": (10, 147),
    "Unknown": (7, 98),
    "RF": (34, 4200),
    "PS": (4, 3540),
}


@pytest.fixture
def run_unedited(cli, reference_dir, tmp_path):
    """The study that `init --from` makes, after `run`, and all that the two printed."""

    def run(log):
        made = cli("init", tmp_path, "--from", reference_dir / log)
        ran = cli("run", "--study", tmp_path)
        assert (made.exit_code, ran.exit_code) == (0, 0), made.stderr + ran.stderr
        assert list(tmp_path.glob("reports/annual-*.pdf"))
        return tmp_path, made.stdout + ran.stdout + ran.stderr

    return run


def rejected(study):
    return Counter(row["reason"] for row in rows(study, "rejects"))


def check_sesame(study, downtime):
    entries = Counter(entry["start_utc"].year for entry in rows(study, "entries"))
    found = {
        row["year"]: (entries[row["year"]], row["failures"], round(row["downtime_h"], 3))
        for row in machine(study, "yearly")
    }
    column = {"logged": 2, "elapsed": 3}[downtime]
    assert found == {year: (*figures[:2], figures[column]) for year, figures in SESAME_YEARS.items()}
    systems = rows(study, "yearly", "level = 'system' AND year = 2023 AND failures > 0")
    by_system = {row["system"]: (row["failures"], round(row["downtime_h"] * 60)) for row in systems}
    assert {system: by_system.get(system) for system in SESAME_2023} == SESAME_2023


def test_sesame(run_unedited):
    study, printed = run_unedited(SESAME)
    assert "444 entries and 6 rejects (6 end_before_start) from 450 rows" in printed
    assert [row["row"] for row in rows(study, "rejects")] == [304, 305, 307, 431, 432, 433]
    assert rows(study, "entries", "row = 2")[0]["log_component"] == "Pneumatic"

    params = study / "params.yaml"
    offered = next(line for line in params.read_text().splitlines() if "# keep: {Machine Mode:" in line)
    params.write_text(params.read_text().replace(offered, "    keep: {Machine Mode: [User Time, Injection]}"))
    count(study)
    check_sesame(study, "logged")


@pytest.mark.parametrize("downtime", ["logged", "elapsed"])
def test_the_sesame_example(reference_dir, tmp_path, downtime):
    settings = (EXAMPLE / "params.yaml").read_text()
    (tmp_path / "params.yaml").write_text(settings.replace("downtime: logged", f"downtime: {downtime}"))
    (tmp_path / "data/raw/logs").mkdir(parents=True)
    shutil.copy(reference_dir / SESAME, tmp_path / "data/raw/logs")
    count(tmp_path)
    check_sesame(tmp_path, downtime)
    assert rejected(tmp_path) == {"filtered": 79, "end_before_start": 6}
    shortfall_h = {
        entry["row"]: round(
            (entry["end_utc"] - entry["start_utc"]).total_seconds() / 3600 - entry["logged_h"]
        )
        for entry in rows(tmp_path, "entries", "year(start_utc) = 2020")
    }
    assert {row: hours for row, hours in shortfall_h.items() if hours} == {76: 73, 93: 11}


def test_lanl(run_unedited):
    study, printed = run_unedited("logs/lanl/failures-1996-2005.csv")
    assert "23,714 entries and 25 rejects (25 duplicate) from 23,739 rows" in printed
    assert "Check `facility.timezone`" in printed
    entries = rows(study, "entries")
    minutes = np.array([round(entry["logged_h"] * 60) for entry in entries])
    assert (minutes.sum(), (minutes == 0).sum()) == (8_359_909, 187)
    elapsed = np.array([(entry["end_utc"] - entry["start_utc"]).total_seconds() / 60 for entry in entries])
    differences = Counter(np.abs(minutes - elapsed))
    assert (differences[1], differences[60]) == (399, 24)
    logarithms = np.log(minutes[minutes > 0] / 60)
    assert (logarithms.mean(), logarithms.std()) == pytest.approx((0.0592, 1.4023), abs=5e-5)
    assert len({entry["entry_id"] for entry in entries}) == len(entries)
    causes = {entry["row"]: entry["log_component"] for entry in entries}
    assert (causes[2], causes[3]) == ("Graphics Accel Hdwr", "Other Software")


def test_oe417(run_unedited):
    study, printed = run_unedited("logs/oe417/summary-2023.xls")
    assert "311 entries (44 open) and 37 rejects (5 duplicate, 32 no_start) from 348 rows" in printed
    assert "32 rows of 348 could not be read" in printed
    assert rejected(study) == {"duplicate": 5, "no_start": 32}
    assert len(rows(study, "entries", "is_open")) == 44
    assert len(rows(study, "entries", "flags = 'no_end_time'")) == 2
