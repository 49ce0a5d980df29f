"""What opens every report: the key figures, and what to know before quoting them."""

from datetime import datetime

from beamlog.report import numbers
from beamlog.report.document import Block, KeyFigure, KeyFigures, Notice, Paragraph
from beamlog.report.fonts import shortened
from beamlog.report.operations import wording
from beamlog.report.operations.period import latest_logged
from beamlog.report.operations.subject import Subject
from beamlog.schedule.periods import Calendar

# The warnings of these stages are about time that is missing or misplaced, so they move every figure.
FIGURE_MOVING_STAGES = ("schedule", "ingest")
MOST_WARNINGS = 4
LONGEST_WARNING = 420


def key_figures(subject: Subject) -> KeyFigures:
    now = subject.now.machine
    goal = wording.goal_label(subject.goal) or "of the scheduled time"
    trips = f"and {numbers.counted(now.trips, 'trip')}" if subject.settings.metrics.trip_min else ""
    lost = f"{numbers.percent(1 - now.availability, 2)} of the scheduled time"
    repair = "mean time to repair" if now.failures else "no failure to repair"
    figures = (
        ("Availability", "availability", numbers.availability, goal),
        ("Scheduled", "scheduled_h", numbers.hours, _extent(subject)),
        ("Lost", "downtime_h", numbers.hours, lost),
        ("Failures", "failures", numbers.fixed, trips or "outages of the whole machine"),
        ("MTBF", "mtbf_h", numbers.mean_hours, _mtbf_bounds(subject)),
        ("MTTR", "mttr_h", numbers.mean_hours, repair),
    )
    items = []
    for label, column, show, note in figures:
        comparison = ""
        if before := subject.before:
            comparison = f"{_before_name(subject)}: {show(getattr(before.machine, column))}"
        items.append(KeyFigure(label, show(getattr(now, column)), note, comparison))
    return KeyFigures(items)


def notices(subject: Subject) -> list[Block]:
    items = [*_schedule_form(subject), *_partial(subject), *_gaps_in_log(subject), *_warnings(subject)]
    return [Notice(items)] if items else []


def _before_name(subject: Subject) -> str:
    assert subject.before
    period = subject.before.period
    if period.kind == "week":
        return period.name.removeprefix("the ").replace("week", "Week")
    return period.name + (" (partial)" if period.year in subject.partial_years else "")


def _extent(subject: Subject) -> str:
    if subject.schedule_form == "none":
        return "round the clock"
    if not subject.has_calendar:
        return "as given for the year" if subject.period.kind == "year" else "the whole calendar week"
    if subject.period.kind == "week":
        return wording.days_between(subject.period.start, subject.period.end)
    return f"in {numbers.counted(len({week.week_start for week in subject.machine_weeks}), 'week')}"


def _mtbf_bounds(subject: Subject) -> str:
    now = subject.now.machine
    if now.mtbf_high_h is None:
        return f"{wording.confidence(subject)} bounds: at least {numbers.mean_hours(now.mtbf_low_h)}"
    low, high = numbers.number(now.mtbf_low_h), numbers.mean_hours(now.mtbf_high_h)
    return f"{wording.confidence(subject)} bounds: {low} to {high}"


def _schedule_form(subject: Subject) -> list[Paragraph]:
    if subject.schedule_form == "none":
        text = (
            "The machine is taken to run round the clock, from the log's first day through its last. "
            "Shutdowns therefore count as running time, which raises availability and MTBF."
        )
        return [Paragraph(text, "No schedule was given.")]
    if subject.has_calendar:
        return []
    text = "All logged downtime is taken to lie in scheduled time, and a week counts at its full length."
    return [Paragraph(text, "The schedule gives hours per year, with no calendar.")]


def _partial(subject: Subject) -> list[Paragraph]:
    period, schedule = subject.period, subject.settings.schedule
    if period.kind == "year":
        if period.year not in subject.partial_years:
            return []
        text = (
            f"The figures cover {wording.days_between(period.start, period.end)} only. "
            "Hours and counts cannot be compared with those of a whole year."
        )
        return [Paragraph(text, "Partial year.")]
    start, end = period.span(Calendar.of(subject.settings))
    is_run, is_unplanned = period.kind == "run", subject.schedule_form == "none"
    cuts = []
    if period == subject.periods[0] and (schedule.since or is_unplanned) and (is_run or period.start > start):
        cuts.append(f"begins on {wording.instant(period.start)}")
    if period == subject.periods[-1] and (schedule.cutoff or is_unplanned) and (is_run or period.end < end):
        cuts.append(f"ends on {wording.instant(period.end)}")
    text = f"The record {numbers.listed(cuts)}. Any scheduled time beyond that is left out."
    return [Paragraph(text, f"This {period.kind} may be partial.")] if cuts else []


def _gaps_in_log(subject: Subject) -> list[Paragraph]:
    counts, kind, found = subject.entry_counts[0], subject.period.kind, []
    if not counts.entries and not subject.now.machine.downtime_h:
        text = "That is perfect running only if the log is complete."
        found.append(Paragraph(text, f"The log has no entry in this {kind}."))
    if kind == "week" and subject.settings.schedule.cutoff is None:
        latest: datetime | None = latest_logged(subject.db, subject.settings)
        if latest and latest < subject.period.end:
            text = (
                "Scheduled time after that counts as running time. Set schedule.cutoff if it has not passed."
            )
            found.append(Paragraph(text, f"The log ends on {wording.instant(latest)}."))
    if counts.open_unknown:
        lead = f"{numbers.counted(counts.open_unknown, 'entry is', 'entries are')} open."
        found.append(Paragraph("An entry with no end and no duration is charged no downtime.", lead))
    return found


def _warnings(subject: Subject) -> list[Paragraph]:
    # The period's own open entries have their notice, and those of other periods do not move its figures.
    messages = [
        text
        for stage in FIGURE_MOVING_STAGES
        for text in subject.warnings(stage)
        if "open_entries" not in text
    ]
    shown = [Paragraph(shortened(text, LONGEST_WARNING), "Warning.") for text in messages[:MOST_WARNINGS]]
    if hidden := len(messages) - len(shown):
        place = "The annual report lists all." if subject.period.kind == "week" else "See Data quality."
        shown.append(Paragraph(place, f"{numbers.counted(hidden, 'more warning')}."))
    return shown
