"""A sheet of the result workbook, and how it reaches the disk."""

import csv
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import xlsxwriter

from beamlog.errors import warn
from beamlog.sheets.atomic import replacing

MAX_ROWS = 1_048_576  # Excel's limits
MAX_COLUMNS = 16_384
MAX_CELL_CHARACTERS = 32_767
CREATED = datetime(2000, 1, 1)  # fixed, so that the same results give the same bytes


@dataclass(frozen=True)
class Sheet:
    name: str
    headers: Sequence[Any]
    rows: Sequence[Sequence[Any]]

    @classmethod
    def numbered(cls, name: str, rows: Sequence[Sequence[Any]]) -> "Sheet":
        """Headed by plain column numbers."""
        return cls(name, range(max(map(len, rows), default=0)), rows)


def write_workbook(sheets: Iterable[Sheet], path: Path) -> None:
    with replacing(path) as draft, xlsxwriter.Workbook(draft, {"constant_memory": True}) as workbook:
        workbook.set_properties({"created": CREATED})
        bold = workbook.add_format({"bold": True})
        for sheet in sheets:
            page = workbook.add_worksheet(sheet.name)
            page.freeze_panes(1, 0)
            for column, header in enumerate(sheet.headers[:MAX_COLUMNS]):
                if isinstance(header, str):
                    page.set_column(column, column, max(len(header) + 3, 16))
            page.write_row(0, 0, sheet.headers[:MAX_COLUMNS], bold)
            if not _write_rows(page, sheet.rows):
                _write_whole(sheet, path)


def _write_rows(page: Any, rows: Sequence[Sequence[Any]]) -> bool:
    """Whether everything fitted. Text is always written as text, never as a formula or a link."""
    has_fitted = len(rows) < MAX_ROWS
    for number, row in zip(range(1, MAX_ROWS), rows, strict=False):
        has_fitted &= len(row) <= MAX_COLUMNS
        for column, value in enumerate(row):
            if isinstance(value, str):
                has_fitted &= len(value) <= MAX_CELL_CHARACTERS
                if value:
                    page.write_string(number, column, value)
            elif isinstance(value, bool):
                page.write_boolean(number, column, value)
            elif value is not None and math.isfinite(value):
                page.write_number(number, column, value)
            elif value is not None and math.isinf(value):
                page.write_string(number, column, str(value))
    return has_fitted


def write_csv(sheet: Sheet, path: Path) -> None:
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerows(map(_harmless, row) for row in (sheet.headers, *sheet.rows))


def _harmless(value: Any) -> Any:
    is_formula = isinstance(value, str) and value.startswith(("=", "+", "-", "@")) and value != "-1"
    return f"'{value}" if is_formula else value


def _write_whole(sheet: Sheet, workbook: Path) -> None:
    path = workbook.with_name(f"{workbook.stem}_{sheet.name}.csv")
    write_csv(sheet, path)
    warn(
        f"{workbook}: the sheet {sheet.name} is too large for Excel and is cut short. All of it is in {path}."
    )
