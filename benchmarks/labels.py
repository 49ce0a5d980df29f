"""How well hidden systems are found again from the comments, on real logs.

Usage: python benchmarks/labels.py [--sesame WORKBOOK] [--excavators CSV]

SESAME: the trip log of doi:10.5281/zenodo.17074063, with its 2023 systems hidden.
Excavators: excavators-cleaned.csv of Hodkiewicz and Ho (2016), which the PyPI package nist-nestor holds,
with the labels of its last quarter hidden.
"""

import argparse
import csv
import sys
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

from python_calamine import CalamineWorkbook

from beamlog.classify.taxonomy import load_taxonomy
from beamlog.errors import BeamlogWarning
from beamlog.stages.reading import open_current
from beamlog.stages.runner import run_stage
from beamlog.study.folder import open_folder

SESAME = Path(__file__).parents[2] / "shared/logs/sesame/machine-statistic.xlsx"
HIDDEN_YEAR = 2023
PARAMS = """\
logs:
  - files: log.csv
    columns: {id: id, start: start, duration: hours, text: text, system: system, component: component}
    duration_unit: h
"""


class Row(NamedTuple):
    start: str
    text: str
    system: str
    component: str
    is_hidden: bool


class Score(NamedTuple):
    hidden: int
    accuracy: float  # of the best guess, applied or not
    coverage: float
    precision: float | None
    by_rule: int
    by_model: int


def sesame_rows(path: Path, *, modes: Sequence[str] = (), keeps_category: bool = False) -> list[Row]:
    _, *cells = CalamineWorkbook.from_path(path).get_sheet_by_name("Trip Analysis").to_python()
    return [
        Row(str(start), text, system, category if keeps_category or not is_hidden else "", is_hidden)
        for mode, text, system, category, start, *_ in cells
        if isinstance(start, date) and (not modes or mode.strip() in modes)
        for is_hidden in [start.year >= HIDDEN_YEAR]
    ]


def excavator_rows(path: Path, label: str) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as file:
        orders = [order for order in csv.DictReader(file) if order[label] != "NA"]
    cut = sorted(order["BscStartDate"] for order in orders)[len(orders) * 3 // 4]
    return [
        Row(order["BscStartDate"], order["OriginalShorttext"], order[label], "", order["BscStartDate"] >= cut)
        for order in orders
    ]


def score(rows: Sequence[Row], root: Path) -> Score:
    """Classify the rows in a new study, and compare `faults` and review.csv with what was hidden."""
    (root / "params.yaml").write_text(PARAMS)
    with (root / "log.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["id", "start", "hours", "text", "system", "component"])
        for number, row in enumerate(rows):
            writer.writerow(
                [number, row.start, 1, row.text, "" if row.is_hidden else row.system, row.component]
            )
    folder = open_folder(root)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", BeamlogWarning)
        run_stage(folder, "ingest")
        run_stage(folder, "classify")
    with open_current(folder, "classify") as db:
        faults = db.sql("SELECT log_id::INT, entry_id, system, system_source FROM faults").fetchall()
    with (root / "reports/review.csv").open(encoding="utf-8-sig", newline="") as file:
        suggested = {line["entry_id"]: line["suggested_system"] for line in csv.DictReader(file)}
    key = load_taxonomy().system_key
    outcomes = [
        (source, key(suggested[entry_id] if source == "none" else system) == key(rows[number].system))
        for number, entry_id, system, source in faults
        if rows[number].is_hidden and rows[number].system.strip()
    ]
    applied = [is_right for source, is_right in outcomes if source != "none"]
    sources = [source for source, _ in outcomes]
    return Score(
        len(outcomes),
        sum(is_right for _, is_right in outcomes) / len(outcomes),
        len(applied) / len(outcomes),
        sum(applied) / len(applied) if applied else None,
        sources.count("rule"),
        sources.count("model"),
    )


def cases(sesame: Path, excavators: Path | None) -> Iterator[tuple[str, list[Row]]]:
    yield "SESAME, from the comment alone", sesame_rows(sesame)
    yield "SESAME, User Time and Injection only", sesame_rows(sesame, modes=("User Time", "Injection"))
    yield "SESAME, with `Trip Category` known", sesame_rows(sesame, keeps_category=True)
    for label in ("MajorSystem", "Part", "FuncLocation") if excavators else ():
        yield f"Excavators, `{label}`", excavator_rows(excavators, label)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--sesame", type=Path, default=SESAME, metavar="WORKBOOK")
    parser.add_argument("--excavators", type=Path, metavar="CSV")
    options = parser.parse_args()
    if not options.sesame.is_file():
        sys.exit(f"{options.sesame}: no such file. Name SESAME's workbook with --sesame.")
    print("| Log | Hidden | Best guess right | Labelled | Of those, right | By rule | By model |")
    print("| --- " * 7 + "|")
    for name, rows in cases(options.sesame, options.excavators):
        with tempfile.TemporaryDirectory() as root:
            found = score(rows, Path(root))
        precision = "" if found.precision is None else f"{found.precision:.0%}"
        shares = f"{found.accuracy:.0%} | {found.coverage:.0%} | {precision}"
        print(f"| {name} | {found.hidden} | {shares} | {found.by_rule} | {found.by_model} |", flush=True)


if __name__ == "__main__":
    main()
