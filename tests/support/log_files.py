"""Logs as files, and what `ingest` makes of them."""

import csv
import datetime as dt
import io
import warnings
from dataclasses import dataclass

import pyarrow.parquet as pq
import xlsxwriter

from beamlog.errors import BeamlogWarning
from beamlog.stages.runner import run_stage
from beamlog.study.folder import open_folder

CAD_HEADER = "Start Time,Clear Time,Duration,System,Impact,Severity,Initial Comment"


@dataclass(frozen=True)
class Ingested:
    entries: list[dict]  # in the order of the files' rows
    rejects: list[dict]
    warnings: str
    summary: str

    def column(self, name):
        return [entry[name] for entry in self.entries]

    @property
    def times(self):
        """Start and end in UTC, and the logged hours."""
        return [(shown(each["start_utc"]), shown(each["end_utc"]), each["logged_h"]) for each in self.entries]

    @property
    def reasons(self):
        return {reject["row"]: reject["reason"] for reject in self.rejects}


def shown(moment):
    return moment and moment.strftime("%Y-%m-%d %H:%M:%S").removesuffix(":00")


def run_ingest(root):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", BeamlogWarning)
        summary = run_stage(open_folder(root), "ingest")
    entries, rejects = (
        sorted(pq.ParquetFile(root / f"data/processed/{name}.parquet").read().to_pylist(), key=_place)
        for name in ("entries", "rejects")
    )
    return Ingested(entries, rejects, "\n".join(str(warning.message) for warning in caught), summary)


def _place(row):
    return row["file"], row["row"]


def lines(*rows):
    return "\n".join(rows) + "\n"


def delimited(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def workbook(sheets, hidden=(), **options):
    """An xlsx file's bytes, from rows by sheet name. Dates, times and durations become typed cells."""
    stream = io.BytesIO()
    formats = {
        dt.datetime: "yyyy-mm-dd hh:mm",
        dt.date: "yyyy-mm-dd",
        dt.time: "hh:mm",
        dt.timedelta: "[h]:mm:ss",
    }
    with xlsxwriter.Workbook(stream, {"in_memory": True, **options}) as book:
        styles = {kind: book.add_format({"num_format": code}) for kind, code in formats.items()}
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            if name in hidden:
                sheet.hide()
            for row, cells in enumerate(rows):
                for column, value in enumerate(cells):
                    sheet.write(row, column, value, styles.get(type(value)))
    return stream.getvalue()
