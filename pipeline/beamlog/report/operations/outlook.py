"""The section on the coming year."""

from collections.abc import Mapping
from typing import Any

from beamlog.report import numbers
from beamlog.report.document import Block, Column, Heading, KeyFigure, KeyFigures, Notice, Paragraph, Table
from beamlog.report.operations import wording
from beamlog.report.operations.subject import Subject

Forecast = Mapping[str, Any]
PARTS_SHOWN = 8


def outlook(subject: Subject, forecast: Forecast | None) -> list[Block]:
    heading = Heading("Outlook")
    if forecast is None:
        return [heading, Paragraph("The record has too few failures to base a forecast on.")]
    first, last = forecast["first_year"], forecast["last_year"]
    level = numbers.setting_percent(forecast["confidence"])
    text = (
        f"This is a forecast for {numbers.hours(forecast['hours'], 0)} of scheduled time, simulated from "
        f"the laws fitted to {last if first == last else f'{first} to {last}'}. It assumes that the machine "
        f"goes on as it did then. The {level} ranges allow both for chance and for the uncertainty of the "
        "fits."
    )
    figures = [
        KeyFigure(
            label,
            show(forecast[key]["expected"]),
            f"{show(forecast[key]['low'])} to {show(forecast[key]['high'])}",
        )
        for label, key, show in (
            ("Availability", "availability", lambda value: numbers.availability(value, 1)),
            ("Lost", "downtime_h", lambda value: numbers.hours(value, 0)),
            ("Failures", "failures", numbers.fixed),
        )
    ]
    if forecast["p_goal"] is not None:
        figures.append(
            KeyFigure("Chance of the goal", _chance(forecast["p_goal"]), wording.goal_label(forecast["goal"]))
        )
    blocks: list[Block] = [heading, Paragraph(text), KeyFigures(figures, per_row=4)]
    if forecast["notes"]:
        blocks.append(Notice([Paragraph(note) for note in forecast["notes"]]))
    return [*blocks, _parts(subject, forecast), _ranges(forecast, level)]


def _chance(probability: float) -> str:
    """No simulation can show that something is certain."""
    if 0.01 <= probability <= 0.99:
        return numbers.percent(probability, 0)
    return f">{numbers.percent(0.99, 0)}" if probability > 0.99 else f"<{numbers.percent(0.01, 0)}"


def _parts(subject: Subject, forecast: Forecast) -> Table:
    lost = Column("Expected loss (h)", numbers.TENTHS, has_bars=True)
    columns = [wording.SYSTEM, Column("Expected failures", numbers.TENTHS), wording.MTBF, wording.MTTR, lost]
    rows = [
        [subject.swatch(part["name"]), part["failures"], part["mtbf_h"], part["mttr_h"], part["downtime_h"]]
        for part in forecast["parts"]
    ]
    return Table(
        columns,
        rows,
        "Where the forecast expects time to be lost.",
        shown_rows=PARTS_SHOWN,
        sheet="Outlook by system",
    )


def _ranges(forecast: Forecast, level: str) -> Table:
    statistics = ("expected", "low", "median", "high")
    columns = [Column("Forecast"), wording.AVAILABILITY, wording.LOST, Column("Failures", numbers.TENTHS)]
    rows = [
        [name, *(forecast[key][name] for key in ("availability", "downtime_h", "failures"))]
        for name in statistics
    ]
    caption = f"The forecast for {numbers.hours(forecast['hours'], 0)}. Low and high bound its {level} range."
    return Table(columns, rows, caption, shown_rows=0, sheet="Outlook")
