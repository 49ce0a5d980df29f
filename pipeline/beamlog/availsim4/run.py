"""Read the three workbooks, run every analysis, and write a result workbook for each."""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from beamlog.availsim4.analysis import Analysis, last_timeline, plan_analysis, write_result
from beamlog.availsim4.compatibility import model_to_run, warn_of_corrections
from beamlog.availsim4.output_folder import OutputFolder
from beamlog.availsim4.settings import Settings, read_settings
from beamlog.errors import warn
from beamlog.model.variants import combine
from beamlog.model.workbook.cells import clean
from beamlog.model.workbook.sensitivity import read_axes
from beamlog.model.workbook.system import System, read_system_book
from beamlog.simulate.cluster import Pool
from beamlog.simulate.sweep import (
    Report,
    Sampling,
    Sweep,
    announce_resumption,
    describe_progress,
    merge,
    outcome_of,
)
from beamlog.simulate.sweep_progress import Progress, fingerprint
from beamlog.simulate.sweep_variants import (
    Variant,
    naming_the_variant,
    settings_of,
    varied_seed,
    varied_system,
)
from beamlog.simulate.sweep_work import Work, run_works
from beamlog.version import __version__

DRAWN_SEED = "drawn seed"


@dataclass(frozen=True)
class Request:
    system: Path
    simulation: Path
    sensitivity: Path | None = None
    logic: Path | None = None
    stages: int = 1
    is_debugging: bool = False


@dataclass(frozen=True)
class Campaign:
    """The analyses that a request stands for, all checked."""

    request: Request
    settings: Settings
    sampling: Sampling
    systems: list[System]
    variants: list[Variant]
    progress: Progress


def read_campaign(request: Request, folder: OutputFolder) -> Campaign:
    folder.log("INFO", f"beamlog {__version__}: {request.system}, {request.simulation}")
    book, settings = read_system_book(request.system, is_strict=False), read_settings(request.simulation)
    axes = read_axes(request.sensitivity, is_strict=False) if request.sensitivity else []
    cells = [[dict(row.cells) for row in rows] for rows in book.sheets.values()]
    sweeps = [(axis.parameter, axis.values, axis.strategy) for axis in axes]
    progress = Progress(folder.path / f".unfinished-{fingerprint(cells, settings, sweeps)}.jsonl")
    drawn = progress.finished.get(DRAWN_SEED, secrets.randbits(31))
    systems, variants = [], []
    for number, changes in enumerate(combine(axes)):
        with naming_the_variant(number, settings_of(changes)):
            systems.append(varied_system(book, changes))
            seed = varied_seed(changes, drawn if settings.seed is None else settings.seed, if_unseeded=drawn)
        variants.append(Variant(number, settings_of(changes), model_to_run(systems[-1]), seed))
        warn_of_corrections(systems[-1])
    if len(variants) > 1:
        progress.keep(DRAWN_SEED, drawn)
    method = _method(request, settings, systems)
    sampling = Sampling(settings.lifetimes, settings.duration_h, method, request.logic)
    return Campaign(request, settings, sampling, systems, variants, progress)


def run_campaign(campaign: Campaign, folder: OutputFolder, pool: Pool, report: Report) -> Sweep:
    variants, progress, request = campaign.variants, campaign.progress, campaign.request
    keys = [campaign.sampling.key(variant, variant.number) for variant in variants]
    pending = [variant for variant in variants if not _is_finished(progress, keys[variant.number], folder)]
    announce_resumption(len(variants), len(pending))
    analyses: dict[int, Analysis] = {}

    def works() -> Iterator[Work]:
        for variant in pending:
            work = campaign.sampling.work(variant)
            analyses[variant.number] = plan_analysis(
                campaign.systems[variant.number], campaign.settings, work
            )
            yield analyses[variant.number].work

    written = (-1, 0)  # the analysis and its stage
    with closing(run_works(pool, works())) as portions:
        for work, done in portions:
            report(describe_progress(work, done, len(variants)))
            number, count = work.variant.number, done.tally.count
            path = folder.stamped(f"simulation_result_{number}", ".xlsx")
            stage = request.stages * count // work.lifetimes
            if stage and (number, stage) != written:
                write_result(analyses[number], done.detail, count, path)
                written = (number, stage)
            if count == work.lifetimes:
                outcome = outcome_of(work, done)
                progress.keep(keys[number], outcome | {"file": path.name})
                folder.log(
                    "INFO", f"Analysis {number} {work.variant.settings}: {outcome['figures']} in {path}"
                )
                _log_events(analyses.pop(number), folder, request.is_debugging)
    if request.logic:
        shutil.copyfile(request.logic, folder.stamped(request.logic.stem, request.logic.suffix))
    sweep = merge(variants, [progress.finished[key] for key in keys], campaign.sampling.method)
    files = [progress.finished[key]["file"] for key in keys]
    return replace(sweep, rows=[row | {"file": file} for row, file in zip(sweep.rows, files, strict=True)])


def _is_finished(progress: Progress, key: str, folder: OutputFolder) -> bool:
    return key in progress.finished and (folder.path / progress.finished[key]["file"]).is_file()


def _method(request: Request, settings: Settings, systems: list[System]) -> str:
    if settings.method != "rare":
        return settings.method
    if any(block.logic for system in systems for block in system.model.blocks.values()):
        warn(f"{request.simulation}: splitting cannot steer through custom logic, so plain sampling is used.")
        return "mc"
    top = systems[0].model.top
    if clean(settings.splitting_root or top) != top:
        warn(
            f"{request.simulation}, SYSTEM_ROOT_COMPONENT: splitting steers towards failures of {top}. "
            f"To aim it at {settings.splitting_root}, make that the first row of ARCHITECTURE."
        )
    return "rare"


def _log_events(analysis: Analysis, folder: OutputFolder, is_debugging: bool) -> None:
    if is_debugging:
        for row in last_timeline(analysis.work.job, analysis.copies, analysis.work.lifetimes).rows:
            folder.log("DEBUG", " | ".join(str(cell) for cell in row if cell is not None))
