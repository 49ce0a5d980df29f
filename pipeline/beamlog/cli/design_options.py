"""What the commands of the design studies share."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from beamlog.errors import UserError


def amount(parameter: typer.CallbackParam, value: Any) -> Any:
    for number in value if isinstance(value, list) else [value]:
        if number is not None and not 0 <= number < 1e30:
            raise UserError(f"{parameter.opts[0]}: {number:g} is not an amount. Write a number of 0 or more.")
    return value


def positive(parameter: typer.CallbackParam, value: float | None) -> float | None:
    if value is not None and not 0 < value < 1e30:
        raise UserError(f"{parameter.opts[0]}: {value:g} is not possible. Write a number above 0.")
    return value


def goal(value: float | None) -> float | None:
    if value is not None and not 0 < value < 1:
        raise UserError(f"--goal: {value:g} is not between 0 and 1. Write a goal of 85 % as 0.85.")
    return value


def _pdf(path: Path | None) -> Path | None:
    if path is not None and path.suffix.lower() != ".pdf":  # a slip must not overwrite a model or a sheet
        raise UserError(f"--pdf: '{path}' does not end in .pdf. Name the file to write, such as report.pdf.")
    return path


def named_number(flag: str, text: str) -> tuple[str, float]:
    """NAME=NUMBER, with a number of 0 or more."""
    name, _, number = text.rpartition("=")
    try:
        value = float(number)
    except ValueError:
        value = math.nan
    if not name.strip() or not 0 <= value < math.inf:
        raise UserError(f"{flag}: '{text}' cannot be read. Write NAME=NUMBER, such as pumps=2.")
    return name.strip(), value


def by_name(flag: str, pairs: Sequence[tuple[str, Any]]) -> dict[str, Any]:
    for name, times in Counter(name for name, _ in pairs).items():
        if times > 1:
            raise UserError(f"{flag}: '{name}' is named twice. Keep one of them.")
    return dict(pairs)


def filled(records: Sequence[dict[str, Any]], without: Collection[str] = ()) -> list[dict[str, Any]]:
    """The records without the columns that are empty throughout."""
    keys = [key for key in records[0] if key not in without and any(r[key] is not None for r in records)]
    return [{key: record[key] for key in keys} for record in records]


PdfOption = Annotated[
    Path | None, typer.Option("--pdf", metavar="FILE", callback=_pdf, help="Also write a PDF with figures.")
]
