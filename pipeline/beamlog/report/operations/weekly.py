"""One or two pages for the weekly operations meeting."""

from datetime import date

from beamlog.report import charts, numbers
from beamlog.report.document import Block, Column, Document, Figure, Table
from beamlog.report.operations import calendar_charts, wording
from beamlog.report.operations.causes import outage_tables
from beamlog.report.operations.drawing import LABELS_MM, PLOT_MM
from beamlog.report.operations.findings import findings
from beamlog.report.operations.headline import key_figures, notices
from beamlog.report.operations.quality import open_entries
from beamlog.report.operations.shelf import STAMP
from beamlog.report.operations.subject import Subject
from beamlog.schedule.periods import Calendar

RECENT_WEEKS = 13
# These keep the fullest week to two pages.
SYSTEMS_SHOWN = 8
OUTAGES_SHOWN = 8
OPEN_ENTRIES_SHOWN = 3


def week_report(subject: Subject, fingerprint: str) -> Document:
    blocks: list[Block] = [key_figures(subject), *notices(subject), findings(subject)]
    if subject.now.machine.downtime_h:
        blocks.append(calendar_charts.timeline(subject, SYSTEMS_SHOWN))
    blocks.append(_recent_weeks(subject))
    if subject.now.machine.downtime_h:
        blocks += [_systems(subject), outage_tables(subject, OUTAGES_SHOWN)[0]]
    blocks += open_entries(subject, OPEN_ENTRIES_SHOWN)
    facility = subject.settings.facility
    title = f"Operations in {subject.period.name}"
    return Document(title, blocks, facility.name, _subtitle(subject), facility.synthetic, STAMP + fingerprint)


def _subtitle(subject: Subject) -> str:
    span = wording.days_between(*subject.period.span(Calendar.of(subject.settings)))
    if not subject.has_calendar:
        return span
    (so_far,) = subject.select("year_to_date")
    return (
        f"{span}. Operating week {so_far.op_week} of {so_far.year}; "
        f"availability in the year so far {numbers.availability(so_far.availability)}"
    )


def _recent_weeks(subject: Subject) -> Figure:
    this_week = date.fromisoformat(subject.period.key)
    weeks = subject.select("recent_weeks", week=this_week, weeks=RECENT_WEEKS)
    with charts.chart(36, automatic_layout=False) as chart:
        axes = chart.axes(LABELS_MM, 6, PLOT_MM, 24)
        calendar_charts.draw_weeks(axes, subject, weeks, calendar_charts.recent_span(this_week, RECENT_WEEKS))
        shown = "Availability" if subject.has_calendar else "Hours lost"
        return chart.figure(f"{shown} in the last {RECENT_WEEKS} weeks. This week is on the right.")


def _systems(subject: Subject) -> Table:
    attributed = Column("Attributed (h)", numbers.HUNDREDTHS, has_bars=True)
    columns = [
        wording.SYSTEM,
        attributed,
        Column("Lost (h)", numbers.HUNDREDTHS),
        wording.FAILURES,
        wording.MTTR,
    ]
    rows = [
        [subject.swatch(row.system), row.attributed_h, row.downtime_h, row.failures, row.mttr_h]
        for row in subject.now.systems
        if row.downtime_h
    ]
    note = "Attributed hours charge each down moment to the entry that began first."
    return Table(columns, rows, "The systems that were down.", note, shown_rows=SYSTEMS_SHOWN)
