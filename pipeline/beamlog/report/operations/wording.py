"""Names and columns that several sections share."""

from datetime import datetime, time, timedelta
from typing import Any

from beamlog.report import numbers
from beamlog.report.document import Column
from beamlog.report.fonts import shortened
from beamlog.report.operations.queries import Row
from beamlog.report.operations.subject import Subject
from beamlog.study.tables.schema import UNCLASSIFIED

LONGEST_NAME = 50
ROW_NAME = numbers.Kind(str, is_numeric=False)  # a year or a rank, which stays a number in a workbook
SYSTEM = Column("System")
COMPONENT = Column("Component")
FAILURES = Column("Failures", numbers.COUNT)
AVAILABILITY = Column("Availability", numbers.AVAILABILITY)
MTBF = Column("MTBF (h)", numbers.NUMBER)
MTTR = Column("MTTR (h)", numbers.NUMBER)
SCHEDULED = Column("Scheduled (h)", numbers.TENTHS)
LOST = Column("Lost (h)", numbers.TENTHS)
MACHINE = "Whole machine"


def group_name(row: Row) -> str:
    """Whole machine, RF, or RF / klystron."""
    labels = [shortened(label, LONGEST_NAME) for label in (row.system, row.component) if label is not None]
    prefix = "System " if labels and labels[0].isdigit() else ""  # a bare number would pass for a figure
    return prefix + " / ".join(labels) or MACHINE


def is_named(row: Row) -> bool:
    return UNCLASSIFIED not in (row.system, row.component)


def days_between(start: datetime, end: datetime) -> str:
    """The days that a half-open span touches."""
    first, last = start.date(), (end - timedelta(seconds=1)).date()
    return numbers.day(first) if first == last else f"{numbers.day(first)} to {numbers.day(last)}"


def instant(moment: datetime) -> str:
    return numbers.day(moment) if moment.time() == time() else numbers.moment(moment)


def duration(hours: float) -> str:
    """In the unit that a person would say."""
    if hours < 1 / 60:
        return numbers.with_unit(numbers.fixed(hours * 3600), "s")
    if hours < 1:
        return numbers.with_unit(numbers.fixed(hours * 60), "min")
    return numbers.hours(hours, 1 if hours < 100 else 0)


def points(difference: float, unit: str = "points") -> str:
    """The size of a difference between two availabilities."""
    return f"{numbers.fixed(abs(100 * difference), 2)}{numbers.SPACE}{unit}"


def confidence(subject: Subject) -> str:
    return numbers.setting_percent(subject.settings.metrics.confidence)


def figure_columns(subject: Subject) -> list[Column]:
    """The columns that `figure_cells` fills."""
    trips = [Column("Trips", numbers.COUNT)] if subject.settings.metrics.trip_min else []
    bounds = [Column("MTBF low", numbers.NUMBER), Column("MTBF high", numbers.NUMBER)]
    return [LOST, AVAILABILITY, FAILURES, *trips, MTBF, *bounds, MTTR]


def figure_cells(subject: Subject, row: Row) -> list[Any]:
    trips = [row.trips] if subject.settings.metrics.trip_min else []
    means = [row.mtbf_h, row.mtbf_low_h, row.mtbf_high_h, row.mttr_h]
    return [row.downtime_h, row.availability, row.failures, *trips, *means]


def bounds_note(subject: Subject) -> str:
    return (
        f"MTBF low and high are its {confidence(subject)} confidence bounds, in hours. "
        "Without a failure there is no MTBF or MTTR, only a lower bound."
    )


def meets(availability: float, goal: float) -> bool:
    """1 − 7/100 is a hair below 0.93 in floating point."""
    return round(availability - goal, 12) >= 0


def goal_label(goal: float | None) -> str:
    return f"Goal: {numbers.setting_percent(goal)}" if goal else ""
