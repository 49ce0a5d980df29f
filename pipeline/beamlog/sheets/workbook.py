"""Workbooks (xlsx, xlsm, xlsb, xls, ods), with typed cells written as text that reads back exactly."""

import datetime as dt
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import python_calamine as calamine

from beamlog.errors import UserError
from beamlog.sheets import limits
from beamlog.sheets.cells import Cells, cells_of
from beamlog.sheets.grid import DateSystem, Grid

_HALF_SECOND = dt.timedelta(milliseconds=500)
_DIMENSION = re.compile(rb'<(?:\w+:)?dimension ref="(?:\w+:)?([A-Z]+)(\d+)"')
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>/]*>')
_SHRINK = "Delete stray cells and unused sheets, or save the table as CSV."


def read_workbook(path: Path, file: str) -> list[Grid]:
    with _explained(file):
        date_system = _inspect_archive(path, file) if zipfile.is_zipfile(path) else None
        # From a stream calamine goes by the content, and people do rename workbooks.
        with path.open("rb") as stream:
            book = calamine.CalamineWorkbook.from_filelike(stream)
        return [
            Grid(
                file,
                _columns(book.get_sheet_by_name(sheet.name), file),
                sheet=sheet.name,
                is_typed=True,
                date_system=date_system,
                is_hidden=sheet.visible != calamine.SheetVisibleEnum.Visible,
            )
            for sheet in book.sheets_metadata
            if sheet.typ == calamine.SheetTypeEnum.WorkSheet
        ]


@contextmanager
def _explained(file: str) -> Iterator[None]:
    damage = (calamine.CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError)
    try:
        yield
    except calamine.PasswordError:
        raise UserError(f"{file} is protected by a password. Save a copy without one.") from None
    except BaseException as error:
        # A panic in calamine is no Exception, and its class cannot be imported.
        if (
            not isinstance(error, (*damage, RuntimeError, OverflowError))
            and type(error).__name__ != "PanicException"
        ):
            raise
        raise UserError(
            f"{file} is damaged, or is no workbook ({error}). If it is an archive, unpack it. "
            "Otherwise open it in a spreadsheet program and save it again as xlsx."
        ) from None


def _inspect_archive(path: Path, file: str) -> DateSystem | None:
    """Refuse what would not fit in memory, and return the date system where the workbook states it."""
    with zipfile.ZipFile(path) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.check_limit(file, unpacked, limits.MAX_UNPACKED_WORKBOOK_BYTES, "bytes when unpacked", _SHRINK)
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                _check_extent(archive, name, file)
        if "xl/workbook.xml" not in archive.namelist():
            return None
        return 1904 if re.search(rb'date1904="(1|true)"', archive.read("xl/workbook.xml")) else 1900


def _check_extent(archive: zipfile.ZipFile, name: str, file: str) -> None:
    """calamine allocates the whole rectangle, so one stray cell in the far corner would end the process."""
    with archive.open(name) as stream:
        stated = _DIMENSION.search(stream.read(4096))
    if stated and _column_number(stated[1]) * int(stated[2]) <= limits.MAX_WORKBOOK_CELLS:
        return
    # The stated extent also counts cells that have a format and no value.
    letters, height = set(), 0
    for cell in _FILLED_CELL.finditer(archive.read(name)):
        letters.add(cell[1])
        height = max(height, int(cell[2]))
    _check_area(file, height, max(map(_column_number, letters), default=0))


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _check_area(file: str, height: int, width: int) -> None:
    limits.check_limit(file, height * width, limits.MAX_WORKBOOK_CELLS, "cells in one sheet", _SHRINK)


def _columns(sheet: calamine.CalamineSheet, file: str) -> tuple[Cells, ...]:
    if sheet.end is None:
        return ()
    _check_area(file, sheet.end[0] + 1, sheet.end[1] + 1)
    rows = sheet.to_python(skip_empty_area=False)
    # A cell merged over several rows, often the date or the system, belongs to each of them.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or []:
        if left == right < len(rows[0]):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
    return tuple(_as_text(column) for column in zip(*rows, strict=True))


def _as_text(values: Sequence[object]) -> Cells:
    # calamine hands over a time at midnight as a date. Among other times, it is a time.
    midnight = " 00:00:00" if any(type(value) is dt.datetime for value in values) else ""
    return cells_of(value if type(value) is str else _text(value, midnight) for value in values)


def _text(value: object, midnight: str) -> str:
    match value:
        case bool():
            return str(value).upper()
        case float():
            return repr(value).removesuffix(".0")
        case dt.datetime():
            return (value + _HALF_SECOND).isoformat(" ", "seconds")
        case dt.date():
            return value.isoformat() + midnight
        case dt.time():
            return _clock_text(value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6)
        case dt.timedelta():
            return _clock_text(value.total_seconds())
        case _:
            return str(value)


def _clock_text(seconds: float) -> str:
    minutes, second = divmod(int(abs(seconds) + 0.5), 60)
    return f"{'-' if seconds <= -0.5 else ''}{minutes // 60:02}:{minutes % 60:02}:{second:02}"
