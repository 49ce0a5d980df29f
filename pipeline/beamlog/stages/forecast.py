"""Forecast from a study's tables. It is no stage of the pipeline: it writes no table."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from beamlog.errors import UserError, warn
from beamlog.forecast.backtest import Trial, backtest
from beamlog.forecast.basis import NoForecastError
from beamlog.forecast.outlook import Outlook, look_ahead
from beamlog.forecast.question import Question
from beamlog.sheets import atomic
from beamlog.stages.reading import open_current
from beamlog.study.database import Connection
from beamlog.study.folder import StudyFolder
from beamlog.study.receipts import stored_warnings
from beamlog.study.settings import Settings


def usual_question(settings: Settings, **asked: Any) -> Question:
    """The settings' question, with whatever was asked in its place."""
    question = Question(confidence=settings.metrics.confidence, goal=settings.facility.goal)
    return replace(question, **{name: value for name, value in asked.items() if value is not None})


def outlook(db: Connection, settings: Settings, year: int | None = None) -> dict[str, Any] | None:
    """The annual report's forecast of the run after `year`, or None if there were too few failures."""
    try:
        return look_ahead(db, usual_question(settings), year).to_dict()
    except NoForecastError:
        return None


def forecast_study(folder: StudyFolder, question: Question, model_file: Path | None) -> Outlook:
    if model_file and model_file.exists():
        raise UserError(
            f"{model_file}: already exists, and may hold your edits. Name a new file, or delete it."
        )
    with _open_record(folder) as db:
        found = look_ahead(db, question)
    for note in found.notes:
        warn(note)
    if model_file:
        from beamlog.forecast.export import model_yaml  # the report has no use for the model's classes

        atomic.write_text(model_file, model_yaml(found, folder.settings.facility))
    return found


def backtest_study(folder: StudyFolder, question: Question, progress: Callable[[str], None]) -> list[Trial]:
    with _open_record(folder) as db:
        return backtest(db, question, progress)


def _open_record(folder: StudyFolder) -> Connection:
    """Repeats the schedule's doubts: scheduled time that the log does not cover flatters a forecast."""
    db = open_current(folder, through="fit")
    for message in stored_warnings(folder, "schedule"):
        warn(message)
    return db
