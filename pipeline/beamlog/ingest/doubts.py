"""What stops a run, and the warnings about whatever looks wrong and would move the figures."""

from collections.abc import Sequence

import numpy as np

from beamlog.errors import UserError, warn
from beamlog.ingest.export import Export
from beamlog.ingest.presets import DTM
from beamlog.sheets.cells import distinct
from beamlog.sheets.date_order import ORDER_NAMES
from beamlog.sheets.zones import DAY_S, wall_clock
from beamlog.study.tables.ingest import FLAGS, UNREADABLE

_LISTED_ROWS = 5
_LONG_ENTRY_DAYS = 60
_STRAY_GAP_DAYS = 3 * 365
_STRAY_SHARE = 0.02
_CLOCK_CHANGE_S = 3600


def check_readable(export: Export) -> None:
    """A report on what is left of a broken file would flatter the machine."""
    counts = {reason: int(export.has_verdict(reason).sum()) for reason in UNREADABLE}
    row_count = len(export) - int(export.has_verdict("header", "total", "note").sum())
    lost = sum(counts.values())
    # A slip in the year is warned of, like one that stays within the century. Most rows cannot be slips.
    if counts["implausible_year"] <= row_count / 2:
        lost -= counts["implausible_year"]
    problems = [_problem(export, reason) for reason, count in counts.items() if count]
    if lost and lost / row_count > export.log.max_unreadable:
        raise UserError(
            f"{export.file}: {lost:,} of {row_count:,} rows ({lost / row_count:.0%}) are unreadable, and figures from "
            f"the rest would flatter the machine. {' '.join(problems)} Mend the rows, or correct `columns`. "
            f"To go on regardless, raise `max_unreadable`, which is {export.log.max_unreadable:g}."
        )
    if problems:
        total = sum(counts.values())
        warn(
            f"{export.file}: {counted(total, 'row')} of {row_count:,} could not be read and {'is' if total == 1 else 'are'} in no figure. "
            f"{' '.join(problems)} The table `rejects` lists them. Mend the log, or correct them in the overrides."
        )


def _problem(export: Export, reason: str) -> str:
    is_so = export.has_verdict(reason)
    first = int(np.argmax(is_so))
    cells = [
        export.cells(role)[first].as_py()[:40]
        for role in ("start", "end", "duration")
        if role in export.layout.roles
    ]
    example = ", ".join(f"'{cell}'" for cell in cells)
    return f"{reason} in {_rows(export, is_so)} (the first has {example})."


def warn_of_export(export: Export) -> None:
    is_entry = export.has_verdict(None)
    if not is_entry.any() and not export.has_verdict("duplicate", "superseded").any():
        warn(
            f"{export.file} gives no entries, so its period will look free of faults. Check the file and `keep`."
        )
    for role in export.layout.guesses:
        header = " + ".join(export.layout.roles[role])
        warn(
            f"{export.file}: '{header}' was taken as the {role} because of its values. Set `columns.{role}` to confirm."
        )
    for flag, is_flagged in export.flags.items():
        if flag != "end_next_day" and (is_flagged & is_entry).any():
            warn(
                f"{export.file}, {_rows(export, is_flagged & is_entry)}: {_lowered(FLAGS[flag])}. The flag is `{flag}`."
            )
    _warn_of_lengths(export, is_entry)
    _warn_of_incident_types(export, is_entry)


def _warn_of_lengths(export: Export, is_entry: np.ndarray) -> None:
    timing = export.timing
    elapsed_s, logged_s = timing.end_s - timing.start_s, timing.logged_s
    length_s = np.fmax(elapsed_s, logged_s)
    is_long = is_entry & (length_s > _LONG_ENTRY_DAYS * DAY_S)
    longest_days = length_s[is_long].max(initial=0) / DAY_S
    open_cure = (
        "and taken to be still going on"
        if export.log.open_entries == "ongoing"
        else "and charged nothing. If it is still going on, set `open_entries: ongoing`"
    )
    doubts = {
        f"the entry lasts more than {_LONG_ENTRY_DAYS} days, up to {longest_days:,.0f}. Check the dates": is_long,
        f"the entry has no end and no duration. It is open, {open_cure}": np.isnan(length_s),
        "the duration is more than an hour longer than the time from start to end, and was charged in full. "
        "Check it and its unit": logged_s > elapsed_s + _CLOCK_CHANGE_S + 60,
        "the duration is a sixtieth of the time from start to end. Check its unit": (
            (logged_s > 0)
            & (np.abs(logged_s * 60 - elapsed_s) <= 60)
            & (elapsed_s >= 600)
            & (logged_s % 60 > 0)
        ),
        "the end is a time before the start, and was put on the next day, over 12 hours later. Check it": (
            export.flags["end_next_day"] & (elapsed_s > DAY_S / 2) & np.isnan(logged_s)
        ),
    }
    for message, is_so in doubts.items():
        if (is_so & is_entry).any():
            warn(f"{export.file}, {_rows(export, is_so & is_entry)}: {message}.")


def _warn_of_incident_types(export: Export, is_entry: np.ndarray) -> None:
    """The Downtime Manager also tracks the experimental halls, whose downtime is not the machine's."""
    body = export.layout.body
    if export.layout.preset is DTM and (header := body.find("TYPE")) and header not in export.filtered_by:
        types = sorted(distinct(body.columns[header].filter(is_entry))[0].to_pylist())
        if len(types) > 1:
            warn(
                f"{export.file} has incidents of the types {', '.join(types[:10])}, and all count as the machine's. "
                f"To choose, set for instance `keep: {{{header}: [{types[0]}]}}`."
            )


def warn_of_log(exports: Sequence[Export]) -> None:
    """About the files of one item of `logs`, taken together."""
    _warn_of_stray_years(exports)
    _warn_of_date_orders(exports)
    _warn_of_reworded_entries(exports)


def _starts_s(export: Export) -> np.ndarray:
    return export.timing.start_s[export.has_verdict(None)]


def _warn_of_stray_years(exports: Sequence[Export]) -> None:
    """A few entries that lie years away from all the others."""
    days = (np.concatenate([_starts_s(export) for export in exports]) // DAY_S).astype(np.int64)
    if len(days) < 3:
        return
    used = np.flatnonzero(np.bincount(days - days.min())) + days.min()
    stretches = np.split(used, np.flatnonzero(np.diff(used) > _STRAY_GAP_DAYS) + 1)
    for stretch in stretches if len(stretches) > 1 else ():
        count = ((days >= stretch[0]) & (days <= stretch[-1])).sum()
        if count > max(1, _STRAY_SHARE * len(days)):
            continue
        for export in exports:
            day = export.timing.start_s // DAY_S
            is_stray = export.has_verdict(None) & (day >= stretch[0]) & (day <= stretch[-1])
            if is_stray.any():
                warn(
                    f"{export.file}, {_rows(export, is_stray)}: the year {wall_clock(stretch[0] * DAY_S).year} lies "
                    "far from the rest of the log. If it is mistyped, the years between will pass for perfect running."
                )


def _warn_of_date_orders(exports: Sequence[Export]) -> None:
    shown = {
        each.timing.order.order: each.file
        for each in exports
        if each.timing.order.matters and not each.timing.order.is_assumed
    }
    for export in exports:
        choice = export.timing.order
        for order in sorted(shown.keys() - {choice.order}) if choice.is_assumed else ():
            warn(
                f"{export.file} was read with the {ORDER_NAMES[choice.order]} ({choice.reason}), but {shown[order]} "
                f"has the {ORDER_NAMES[order]}. Set `date_order`."
            )


def _warn_of_reworded_entries(exports: Sequence[Export]) -> None:
    """With no id, an entry whose start, labels or text were edited between two exports looks like two entries."""
    spans = [(timing.start_s[~np.isnan(timing.start_s)]) for timing in (export.timing for export in exports)]
    for export in exports:
        if "id" in export.layout.roles or not export.has_verdict("duplicate", "superseded").any():
            continue
        start_s = export.timing.start_s
        own_latest_s = np.nanmax(start_s, initial=-np.inf)
        gave_way = export.has_verdict("duplicate", "superseded")
        for other, other_s in zip(exports, spans, strict=True):
            if (
                other is export
                or not len(other_s)
                or other_s.max() < own_latest_s
                or not np.isin(start_s[gave_way][:100], other_s).any()
            ):
                continue
            is_missing = export.has_verdict(None) & (start_s >= other_s.min())
            if is_missing.any():
                warn(
                    f"{export.file}, {_rows(export, is_missing)}: the later export {other.file} covers that time and "
                    "lacks the entry. If its start, labels or text were edited there, it now counts twice: "
                    "delete the older row, or exclude it in the overrides."
                )
                break


def _rows(export: Export, is_so: np.ndarray) -> str:
    rows = export.layout.body.rows[is_so]
    listed = ", ".join(map(str, rows[:_LISTED_ROWS]))
    more = f" and {len(rows) - _LISTED_ROWS:,} more" if len(rows) > _LISTED_ROWS else ""
    return f"row {listed}" if len(rows) == 1 else f"rows {listed}{more}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _lowered(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]
