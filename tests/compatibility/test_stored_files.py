"""What a release stored opens whole. The expected figures follow from the definitions."""

import json
import shutil
from pathlib import Path

import pyarrow.parquet as pq
import pytest

import beamlog
from beamlog.study.tables import FORMAT_VERSION

pytestmark = pytest.mark.filterwarnings("ignore::beamlog.BeamlogWarning")

MACHINE = "SELECT year, scheduled_h, downtime_h, failures, trips FROM yearly WHERE level = 'machine'"
YEARS = [[2020, 96, 3.05, 2, 1], [2021, 184, 6, 4, 0]]


def copy_of(version, parent):
    return beamlog.open_study(shutil.copytree(Path(__file__).parent / f"format-{version}", parent / "study"))


@pytest.fixture(scope="module", params=range(1, FORMAT_VERSION + 1))
def version(request):
    return request.param


@pytest.fixture(scope="module")
def rerun(version, tmp_path_factory):
    return copy_of(version, tmp_path_factory.mktemp("stored")).run()


def test_stored_tables_open_whole(version, tmp_path):
    study = copy_of(version, tmp_path)
    assert study.query(MACHINE).to_numpy().tolist() == YEARS
    for path in (study.root / "data/processed").glob("*.parquet"):
        stored, opened = pq.read_table(path), study.table(path.stem)
        assert (len(opened), set(stored.column_names) - set(opened)) == (stored.num_rows, set()), path.name


def test_the_study_gives_its_figures_again(rerun):
    assert rerun.query(MACHINE).to_numpy().tolist() == YEARS


def test_overrides_and_rules_still_find_their_entries(rerun):
    sources = rerun.query("SELECT \"row\", system_source FROM faults WHERE system_source <> 'log' ORDER BY 1")
    assert sources.to_numpy().tolist() == [[5, "rule"], [6, "override"]]


def test_the_diagram_has_its_availability(rerun):
    valve, pump = 1000 / 1010, 4 * 280 / (4 * 280 + 6)
    lines = 0.99 * (3 * valve**2 - 2 * valve**3)
    result = beamlog.evaluate_model(rerun.root / "data/raw/models/diagram.yaml", rerun)
    assert result.availability == pytest.approx(lines * (1 - 0.1**2) * pump)


def test_the_model_of_operations_simulates_as_it_did(rerun):
    stored = json.loads((rerun.root / "simulated.json").read_text())
    result = beamlog.simulate_model(rerun.root / "data/raw/models/operations.yaml", lifetimes=4000)
    assert result.availability == pytest.approx(stored["availability"], abs=4.5 * result.availability_se)
    assert result.failures == pytest.approx(stored["failures"], abs=4.5 * result.failures_se)


def test_the_fmea_sheet_has_its_total(cli, rerun):
    rates = ("--detect-rate", 1, "--fix-rate", 10, "--delay-rate", 100, "--downtime-rate", 1000)
    outcome = cli("fmea", rerun.root / "data/raw/fmea.csv", *rates, "--format", "json")
    assert json.loads(outcome.stdout)["total"] == 60 * (1 + 30 + 500 + 4000) + (2 + 200 + 1000 + 400)
