"""The section on the course of the period, week by week."""

from beamlog.report import numbers
from beamlog.report.document import Block, Column, Heading, Paragraph, Table
from beamlog.report.operations import calendar_charts, wording
from beamlog.report.operations.subject import Subject


def course(subject: Subject) -> list[Block]:
    blocks: list[Block] = [Heading(f"The {subject.period.kind}, week by week", new_page=True)]
    if not subject.machine_weeks:
        return [*blocks, Paragraph("No time was lost, and the schedule has no calendar to draw.")]
    blocks += [Paragraph(_summary(subject)), calendar_charts.weekly_chart(subject)]
    blocks.append(calendar_charts.timeline(subject))
    if subject.now.costly_systems:
        blocks.append(calendar_charts.heat_map(subject))
    return blocks


def calendar_tables(subject: Subject) -> list[Block]:
    return [_months(subject), _weeks(subject)]


def _summary(subject: Subject) -> str:
    weeks = subject.machine_weeks
    worst = max(weeks, key=lambda week: week.downtime_h)
    if not worst.downtime_h:
        return "No time was lost in any week."
    text = (
        f"No week lost more than that of {numbers.day(worst.week_start)}, with "
        f"{numbers.hours(worst.downtime_h)}"
    )
    if not subject.has_calendar:
        return f"{text}. The schedule has no calendar, so only weeks and months with downtime are known."
    text += f" of its {numbers.hours(worst.scheduled_h)}."
    if clean := sum(not week.downtime_h for week in weeks):
        text += f" Of {numbers.counted(len(weeks), 'scheduled week')}, {clean} lost no time."
    if subject.period.kind == "run":
        text += " A week or a month that the run shares with another is shown whole."
    return text


def _months(subject: Subject) -> Table:
    rows = [
        [
            f"{numbers.MONTHS[row.month - 1]} {row.month_start.year}",
            row.scheduled_h,
            *wording.figure_cells(subject, row),
        ]
        for row in subject.select("months")
    ]
    columns = [Column("Month"), wording.SCHEDULED, *wording.figure_columns(subject)]
    return Table(columns, rows, "The whole machine, month by month.", _note(subject, "month"), sheet="Months")


def _weeks(subject: Subject) -> Table:
    keys = [
        Column("Year", numbers.PLAIN),
        Column("Operating week", numbers.PLAIN),
        Column("Starts", numbers.DATE),
    ]
    rows = [
        [row.year, row.op_week, row.week_start, row.scheduled_h, *wording.figure_cells(subject, row)]
        for row in subject.machine_weeks
    ]
    columns = [*keys, wording.SCHEDULED, *wording.figure_columns(subject)]
    caption = "The whole machine, week by week."
    return Table(columns, rows, caption, _note(subject, "week"), shown_rows=0, sheet="Weeks")


def _note(subject: Subject, unit: str) -> str:
    whole = f" Without a calendar, each {unit} counts at its full length, so these do not sum to the year."
    return wording.bounds_note(subject) + ("" if subject.has_calendar else whole)
