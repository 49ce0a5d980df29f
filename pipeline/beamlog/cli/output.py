"""Print results as a table, CSV or JSON, and progress beside them."""

import csv
import json
import math
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, time
from decimal import Decimal
from numbers import Number
from typing import Any

from beamlog.cli.options import Format

CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
FORMULA_START = ("=", "+", "-", "@", "\t", "\r")
SIGNIFICANT_DIGITS = 6


def printable(text: str) -> str:
    """Text that cannot steer a terminal."""
    return CONTROL_CHARACTERS.sub("\ufffd", text)


def print_json(value: Any) -> None:
    print(json.dumps(_plain(value), indent=2, ensure_ascii=False, allow_nan=False))


def print_records(records: Sequence[Mapping[str, Any]], form: Format, title: str = "") -> None:
    """Rows that all have the same keys."""
    columns = list(records[0]) if records else []
    print_rows(columns, [[record[name] for name in columns] for record in records], form, title)


def print_rows(columns: Sequence[str], rows: Iterable[Sequence[Any]], form: Format, title: str = "") -> None:
    """A table for people is rounded and has the title. CSV and JSON keep every digit."""
    if form is Format.JSON:
        print_json([dict(zip(columns, row, strict=True)) for row in rows])
    elif form is Format.CSV:
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(map(_csv_cell, columns))
        writer.writerows(map(_csv_cell, row) for row in rows)
    else:
        if title:
            print(printable(title))
        _print_table(columns, list(rows))


def readable(value: Any) -> str:
    """A value as a table shows it."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, float):
        if 0.999 < value < 1:  # the nines of an availability say nothing; the digits after them do
            return f"{value:.{min(16, 3 - math.floor(math.log10(1 - value)))}f}"
        is_long_whole = 10**SIGNIFICANT_DIGITS <= abs(value) < 1e15
        return f"{value:.0f}" if is_long_whole else f"{value:.{SIGNIFICANT_DIGITS}g}"
    return printable(" ".join(str(value).split()))


@contextmanager
def progress_line() -> Iterator[Callable[[str], None]]:
    """Yield a function that shows what is being done. A log file gets nothing."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = (SpinnerColumn(), TextColumn("{task.description}", markup=False), TimeElapsedColumn())
    console = Console(stderr=True, soft_wrap=True)
    with Progress(*columns, console=console, transient=True, redirect_stdout=sys.stdout.isatty()) as line:
        task = line.add_task("")
        yield lambda doing: line.update(task, description=printable(doing))


def _print_table(columns: Sequence[str], rows: list[Sequence[Any]]) -> None:
    """Never squeezed to the terminal's width, because a number that is cut short misleads."""
    lines = [[readable(value) for value in row] for row in [columns, *rows]]
    widths = [max(_width(line[i]) for line in lines) for i in range(len(columns))]
    is_numeric = [any(isinstance(row[i], Number) for row in rows) for i in range(len(columns))]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        padding = (" " * (width - _width(cell)) for cell, width in zip(line, widths, strict=True))
        cells = zip(line, padding, is_numeric, strict=True)
        print("  ".join(pad + cell if right else cell + pad for cell, pad, right in cells).rstrip())


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text if not unicodedata.combining(c))


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str):
        return f"'{value}" if value.startswith(FORMULA_START) else value  # a spreadsheet would run it
    plain = _plain(value)
    return json.dumps(plain, ensure_ascii=False) if isinstance(plain, dict | list | bool) else plain


def _plain(value: Any) -> Any:
    """A value that JSON can hold."""
    if hasattr(value, "tolist"):  # numpy's arrays and scalars
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, date | time):
        return value.isoformat()
    return value if value is None or isinstance(value, str | int) else str(value)
