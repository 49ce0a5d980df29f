"""The PDF of one simulation: its figures, where the downtime comes from, and the model behind it."""

import math
from collections.abc import Iterator
from pathlib import Path

from beamlog.laws import Law
from beamlog.model import Block as ModelBlock
from beamlog.model import Mode, Model
from beamlog.report import charts, numbers, palette
from beamlog.report.document import (
    Block,
    Column,
    Document,
    Figure,
    Heading,
    KeyFigure,
    KeyFigures,
    Notice,
    Paragraph,
    Table,
)
from beamlog.report.pdf import write_pdf
from beamlog.report.simulation.wording import ERRORS, run_summary, with_error
from beamlog.simulate.results import Simulation, Spread

SHOWN_CAUSES = 25
SHOWN_INPUTS = 200


def write_simulation_pdf(result: Simulation, model: Model, path: Path) -> None:
    blocks = [
        *_headline(result, model),
        *_causes(result),
        *_phases(result),
        *_spread(result),
        *_inputs(model),
    ]
    subtitle = f"{run_summary(result.lifetimes, result.hours, result.method)}, seed {result.seed}"
    write_pdf(Document("Simulated availability", blocks, owner=model.name, subtitle=subtitle), path)


def _headline(result: Simulation, model: Model) -> Iterator[Block]:
    notes = [Paragraph(text) for text in result.warnings]
    if result.is_interrupted:
        notes.insert(0, Paragraph("These figures are from the lifetimes that had finished.", "Interrupted."))
    if notes:
        yield Notice(notes)
    if result.p_failure_upper is not None:
        bound = f"below {numbers.number(result.p_failure_upper, 2)}"
        yield KeyFigures([KeyFigure("Chance of a failure", bound, "none was seen: an upper bound")])
    else:
        yield KeyFigures(_key_figures(result), per_row=4)
    if model.description:
        yield Paragraph(model.description)
    yield Paragraph(
        "Every lifetime starts with all parts new, and availability is the mean over it. A failure is a "
        f"passage of {model.top} from up to down that lasts for some time, whatever its cause. {ERRORS}"
    )


def _key_figures(result: Simulation) -> list[KeyFigure]:
    def error(value: float, unit: str = "", scale: float = 1) -> str:
        return "error unknown" if math.isnan(value) else f"± {numbers.number(value * scale, 2)}{unit}"

    return [
        KeyFigure(
            "Availability",
            numbers.availability(result.availability),
            error(result.availability_se, " %", 100),
        ),
        KeyFigure(
            "Downtime a lifetime", numbers.mean_hours(result.downtime_h), error(result.downtime_h_se, " h")
        ),
        KeyFigure("Failures a lifetime", numbers.number(result.failures), error(result.failures_se)),
        KeyFigure("Chance of at least one", numbers.number(result.p_failure), error(result.p_failure_se)),
    ]


def _causes(result: Simulation) -> Iterator[Block]:
    causes = sorted(result.causes, key=lambda cause: -cause.downtime_h)
    if not result.downtime_h or not causes:
        return
    yield Heading("Downtime by cause")
    columns = [
        Column("Part"),
        Column("Mode"),
        Column("Share", numbers.PERCENT, has_bars=True),
        Column("Downtime (h)", numbers.WRITTEN),
        Column("System failures", numbers.WRITTEN),
        Column("Part failures", numbers.WRITTEN),
    ]
    rows = [
        [
            cause.part,
            None if cause.mode == cause.part else cause.mode,
            cause.downtime_h / result.downtime_h,
            with_error(cause.downtime_h, cause.downtime_h_se),
            with_error(cause.failures, cause.failures_se),
            with_error(cause.part_failures, cause.part_failures_se),
        ]
        for cause in causes
    ]
    note = "Means for a lifetime, with all copies of a part together."
    yield Table(columns, rows, "What takes the system down", note, shown_rows=SHOWN_CAUSES)


def _phases(result: Simulation) -> Iterator[Block]:
    if len(result.phases) < 2:
        return
    yield Heading("Time in each phase")
    columns = [
        Column("Phase"),
        Column("Share", numbers.PERCENT, has_bars=True),
        *(Column(header, numbers.WRITTEN) for header in ("Time (h)", "Of it down (h)", "Entries")),
    ]
    rows = [
        [
            phase.phase,
            phase.time_h / result.hours,
            with_error(phase.time_h, phase.time_h_se),
            with_error(phase.downtime_h, phase.downtime_h_se),
            with_error(phase.entries, phase.entries_se),
        ]
        for phase in result.phases
    ]
    note = "Availability ignores phases: a healthy system counts as up even when it is not producing."
    yield Table(columns, rows, "Phases, as means for a lifetime", note)


def _spread(result: Simulation) -> Iterator[Block]:
    spread = result.spread
    if spread is None or not spread.availability_sd:
        return
    yield Heading("Spread between lifetimes")
    yield Paragraph(
        "One real lifetime will differ from the mean by chance, and more simulated lifetimes do not "
        f"narrow this. The standard deviation is {numbers.number(100 * spread.availability_sd, 2)} points of "
        f"availability and {numbers.number(spread.failures_sd, 2)} failures."
    )
    yield _histogram(spread, result.availability)
    columns = [
        Column("Percentile"),
        *(Column(f"{row.percent:g}", numbers.WRITTEN) for row in spread.percentiles),
    ]
    rows = [
        ["Availability", *(numbers.availability(row.availability) for row in spread.percentiles)],
        ["Failures", *(numbers.fixed(row.failures) for row in spread.percentiles)],
    ]
    yield Table(columns, rows, "That percentage of lifetimes is at or below each value")


def _histogram(spread: Spread, mean: float) -> Figure:
    with charts.chart(height_mm=50) as chart:
        axes = chart.canvas.subplots()
        lows, widths, shares = zip(
            *((bar.low, bar.high - bar.low, bar.share) for bar in spread.histogram), strict=True
        )
        axes.bar(
            lows, shares, widths, align="edge", color=palette.ACCENT_LIGHT, edgecolor="white", linewidth=0.4
        )
        axes.axvline(mean, color=palette.ACCENT, label="Mean")
        axes.set(xlabel="Availability of one lifetime", ylabel="Share of lifetimes")
        axes.legend(loc="upper left")
        charts.percent_axis(axes.xaxis)
        charts.percent_axis(axes.yaxis)
        return chart.figure("How the lifetimes differ")


def _inputs(model: Model) -> Iterator[Block]:
    yield Heading("The model")
    used = model.bottom_up()
    blocks = [[name, *_block_cells(model.blocks[name])] for name in reversed(used) if name in model.blocks]
    if blocks:
        columns = [Column("Block"), Column("Members"), Column("Works with")]
        yield Table(columns, blocks, f"Blocks, from {Path(model.source).name}", shown_rows=SHOWN_INPUTS)
    rows = [
        [name if mode_name == name else f"{name}: {mode_name}", *_mode_cells(mode)]
        for name in used
        if name in model.parts
        for mode_name, mode in model.parts[name].failure_modes(name).items()
    ]
    columns = [Column("Part"), Column("Life"), Column("Repair"), Column("Rules")]
    yield Table(columns, rows, "Failure modes", shown_rows=SHOWN_INPUTS)


def _block_cells(block: ModelBlock) -> list[str]:
    members = ", ".join(
        (f"{member.count:,} × " if member.count > 1 else "")
        + member.of
        + (f" (shared in {member.shared_in})" if member.shared_in else "")
        for member in block.members
    )
    rule = "all" if block.required == block.size else f"{block.required:,} of {block.size:,}"
    return [
        members,
        f"logic {block.logic}" if block.logic else rule + (", cold standby" if block.standby else ""),
    ]


def _mode_cells(mode: Mode) -> list[str | None]:
    rules = ["blind"] if mode.blind else []
    rules += [f"{key} {getattr(mode, key)}" for key in mode.given("inspection", "crew", "spare")]
    for verb, phases in (("fails", mode.fails_in), ("repaired", mode.repair_in), ("resumes", mode.resume_in)):
        if phases is not None:
            rules.append(f"{verb} in {', '.join(phases) or 'no phase'}")
    if mode.phase_change:
        rules.append(f"ends the phase after its {mode.phase_change.after}")
    return [_law(mode.failure_law), _law(mode.repair_law), "; ".join(rules) or None]


def _law(law: Law | None) -> str | None:
    if law is None:
        return None
    if law.law == "on_demand":
        return f"on demand, chance {numbers.number(law.probability)}"
    mean = numbers.mean_hours(law.expected_h())
    return f"fixed, {mean}" if law.law == "fixed" else f"{law.law.replace('_', ' ')}, mean {mean}"
