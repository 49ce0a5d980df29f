"""The rows of `entries` and `rejects`."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from beamlog.ingest.columns import as_json, described, extras, flag_texts, whole_seconds
from beamlog.ingest.export import ACCEPTED, VERDICTS, Export
from beamlog.ingest.identity import Identified
from beamlog.sheets.cells import Cells
from beamlog.study.database import Connection, sql_file
from beamlog.study.tables.ingest import REASONS

_ROLES_AT_FAULT = {
    "unreadable_start": ("start",),
    "unreadable_end": ("end",),
    "unreadable_duration": ("duration",),
    "negative_duration": ("duration",),
    "implausible_year": ("start", "end"),
    "end_before_start": ("start", "end"),
}
_GIVES_WAY = ("duplicate", "superseded", "same_problem")


def entries_query(db: Connection, identified: Sequence[Identified]) -> str:
    tables = []
    for each in identified:
        export = each.export
        own = {
            "is_accepted": export.verdicts == ACCEPTED,
            "are_open_ongoing": np.full(len(export), export.log.open_entries == "ongoing"),
        }
        tables.append(pa.table(_common(export, each.entry_ids) | own | extras(export)))
    db.register("log_rows", pa.concat_tables(tables, promote_options="default"))
    return sql_file(__package__, "entries")


def rejects_query(db: Connection, identified: Sequence[Identified]) -> str:
    files = pa.array([each.export.file for each in identified])
    tables = []
    for each in identified:
        is_rejected = each.export.verdicts != ACCEPTED
        part = each.export.select(is_rejected)
        kept = _join(
            files.take(each.kept_export[is_rejected]),
            ", row ",
            pa.array(each.kept_row[is_rejected]).cast(pa.string()),
        )
        own = {
            "reason": pa.array(VERDICTS, pa.string()).take(part.verdicts),
            "detail": _details(part, kept, each.kept_row[is_rejected] > 0),
            "cells": as_json(db, part.layout.body),
        }
        tables.append(pa.table(_common(part, each.entry_ids.filter(is_rejected)) | own))
    db.register("rejected_rows", pa.concat_tables(tables))
    return sql_file(__package__, "rejects")


def _common(export: Export, entry_ids: Cells) -> dict[str, object]:
    def moments(seconds: np.ndarray) -> pa.Array:
        return whole_seconds(seconds * 1e6).cast(pa.timestamp("us", "UTC"))

    return {
        "entry_id": entry_ids,
        "file": pa.DictionaryArray.from_arrays(np.zeros(len(export), np.int8), [export.file]),
        "row": export.layout.body.rows,
        "start_utc": moments(export.timing.start_s),
        "end_utc": moments(export.timing.end_s),
        "logged_s": whole_seconds(export.timing.logged_s),
        "flags": flag_texts(export),
        **described(export),
    }


def _details(rejected: Export, kept: pa.Array, has_kept: np.ndarray) -> Cells:
    """The reason in words, and the cells or the other row that it is about."""
    body = rejected.layout.body
    details = pa.array([REASONS.get(reason or "", "") for reason in VERDICTS]).take(rejected.verdicts)

    def extend(where: np.ndarray, *pieces: object) -> pa.Array:
        return pc.if_else(where, _join(details, ": ", *pieces), details) if where.any() else details

    details = extend(rejected.has_verdict(*_GIVES_WAY) & has_kept, kept)
    for reason, roles in _ROLES_AT_FAULT.items():
        quoted = [_join("'", rejected.cells(role), "'") for role in roles if role in rejected.layout.roles]
        if quoted:
            details = extend(rejected.has_verdict(reason), pc.binary_join_element_wise(*quoted, " to "))
    is_unexplained = rejected.has_verdict("filtered")
    for header, is_left_out in rejected.filtered_by.items():
        details = extend(is_unexplained & is_left_out, f"{header} is '", body.columns[header], "'")
        is_unexplained &= ~is_left_out
    return details


def _join(*pieces: object) -> pa.Array:
    return pc.binary_join_element_wise(*pieces, "")
