"""`report`: the annual reports, or one on a week or a run."""

from typing import Annotated

import typer

from beamlog.cli.options import HERE, StudyOption
from beamlog.cli.output import printable, progress_line
from beamlog.cli.pipeline import run_and_print
from beamlog.errors import UserError

WeekOption = Annotated[
    str | None, typer.Option(metavar="DATE|latest", help="Report on the week that holds this date.")
]
RunOption = Annotated[str | None, typer.Option(metavar="NAME", help="Report on this run of the schedule.")]


def report(study: StudyOption = HERE, week: WeekOption = None, run: RunOption = None) -> None:
    """Write the annual report as PDF and workbook, or a report on one week or run."""
    if week is None and run is None:
        run_and_print(study, "report")
        return
    if week is not None and run is not None:
        raise UserError("--week and --run each make a report of their own. Give one of them.")
    from beamlog.stages.report import report_on_run, report_on_week
    from beamlog.study.folder import open_folder

    folder = open_folder(study)
    with progress_line() as progress:
        progress("report")
        paths = report_on_week(folder, week) if week is not None else report_on_run(folder, run or "")
    for path in paths:
        print(printable(str(path)))


def register(app: typer.Typer) -> None:
    app.command()(report)
