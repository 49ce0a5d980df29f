import pytest

from beamlog.errors import BeamlogWarning, UserError
from beamlog.study.folder import open_folder

LOGS = "logs:\n  - files: a.csv\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            LOGS + "metrics:\n  merge_gap: 5\n",
            "line 4, metrics.merge_gap: unknown key 'merge_gap'. Did you mean 'merge_gap_min'?",
        ),
        (LOGS + "shedule: {}\n", "Did you mean 'schedule'?"),
        (LOGS + "metrics: {mtbf: uptme}\n", "Did you mean 'uptime'?"),
        (LOGS + "metrics: {trip_min: -1}\n", "metrics.trip_min: it must be greater than or equal to 0"),
        (LOGS + "metrics: {trip_min: yes please}\n", "metrics.trip_min"),
        (LOGS + "facility: {timezone: Europe/Zuerich}\n", "Did you mean 'Europe/Zurich'?"),
        (LOGS + "facility: {goal: 85}\n", "Write a goal of 85 % as 0.85"),
        (LOGS + "schedule: {cutoff: 2022-02-30}\n", "schedule.cutoff: '2022-02-30' is not a time"),
        (LOGS + "schedule: {year_start: 02-29}\n", "month-day"),
        (LOGS + "report: {years: last}\n", "Write latest, all"),
        (LOGS + LOGS, "line 3: not valid YAML"),
        ("logs:\n\t- files: a.csv\n", "not tabs"),
        ("", "'logs' is missing"),
        ("just words", "key: value"),
    ],
)
def test_a_mistake_names_the_key_and_the_cure(tmp_path, text, message):
    (tmp_path / "params.yaml").write_text(text)
    with pytest.raises(UserError) as error:
        open_folder(tmp_path)
    assert "params.yaml" in str(error.value)
    assert message in str(error.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_any_editor_may_save_it(tmp_path, encoding):
    (tmp_path / "params.yaml").write_text(
        LOGS + "facility:\n  name: Saturne à Saclay\nreport:\n", encoding, newline="\r\n"
    )
    assert open_folder(tmp_path).settings.facility.name == "Saturne à Saclay"


def test_a_code_page_is_read_as_western_and_shown(tmp_path):
    (tmp_path / "params.yaml").write_text(LOGS + "facility:\n  name: Saturne à Saclay\n", "cp1252")
    with pytest.warns(BeamlogWarning, match="line 4.*'name: Saturne à Saclay'"):
        assert open_folder(tmp_path).settings.facility.name == "Saturne à Saclay"


def test_a_folder_without_settings_exits_with_the_cure(cli, tmp_path):
    outcome = cli("run", "--study", tmp_path)
    assert outcome.exit_code == 2
    assert "beamlog init" in outcome.stderr


def test_a_pattern_without_files_exits_with_the_cure(cli, make_study):
    outcome = cli("run", "--study", make_study({"logs/~$open.xlsx": "a lock file of Excel"}))
    assert outcome.exit_code == 2
    assert "logs[0].files: no file matches" in outcome.stderr


def test_a_share_may_be_written_in_percent(make_study):
    settings = open_folder(
        make_study({}, facility={"goal": "98.7 %"}, metrics={"confidence": "95%"})
    ).settings
    assert (settings.facility.goal, settings.metrics.confidence) == (0.987, 0.95)
