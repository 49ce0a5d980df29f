"""Which columns hold the start, the end and the duration, judged by their names and their values."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from beamlog.ingest import vocabulary
from beamlog.ingest.units import matching_unit
from beamlog.sheets.cells import is_blank, matches
from beamlog.sheets.days import DATE_ORDERS
from beamlog.sheets.durations import Durations, parse_durations
from beamlog.sheets.header import Body, fold
from beamlog.sheets.times import WrittenTimes, join_times, read_clocks, read_times
from beamlog.sheets.zones import DAY_S

Roles = dict[str, tuple[str, ...]]
Kind = Literal["moment", "date", "clock", "empty"]

_LIKE_A_TIME = r"\d:\d\d|\d[/. -]+\w+[/., -]+\d|\d, *\d{4}|^\d+([.,]\d+)?$|\d{8}|\d ?(h|am|pm|年)"
_NUMBER = r"^[\d.,]+$"


@dataclass(frozen=True)
class _Candidate:
    """One column of times, or a date column with its time column."""

    headers: tuple[str, ...]
    side: vocabulary.Side
    times: WrittenTimes


def read_time_columns(
    body: Body, headers: tuple[str, ...], zone: str = "UTC", date_system: Literal[1900, 1904] = 1900
) -> WrittenTimes:
    """One column, or a date column and a time column."""
    times = read_times(body.columns[headers[0]], zone, date_system)
    if len(headers) == 2:
        if times.is_clock_only.any() and not times.has_day().any():
            return join_times(read_times(body.columns[headers[1]], zone, date_system), times)
        return join_times(times, read_clocks(body.columns[headers[1]], zone))
    if not times.has_day().any() and not times.is_blank.all():
        return read_clocks(body.columns[headers[0]], zone)
    return times


def detect_times(sample: Body, roles: Roles) -> tuple[str, ...]:
    """Add the missing ones to `roles`. Returns those that rest on values alone."""
    if "duration" not in roles and (named := _named_duration(sample, _free(sample, roles))):
        roles["duration"] = (named,)
    guesses = _detect_start_and_end(sample, roles) if "start" not in roles or "end" not in roles else []
    if "duration" not in roles and roles.get("start") and (found := _unnamed_duration(sample, roles)):
        roles["duration"] = (found,)
        guesses.append("duration")
    return tuple(guesses)


def _free(sample: Body, roles: Roles) -> list[str]:
    taken = {header for headers in roles.values() for header in headers}
    return [header for header in sample.columns if header not in taken]


def _share(is_so: np.ndarray, among: np.ndarray) -> float:
    return float(is_so[among].mean()) if among.any() else 0.0


def _durations(sample: Body, header: str) -> Durations:
    return parse_durations(sample.columns[header], sample.grid, ".")


def _named_duration(sample: Body, free: list[str]) -> str | None:
    ranks = {header: rank for header in free if (rank := vocabulary.duration_rank(header)) is not None}
    has_up_time = any(
        fold(header) in ("uptime", "up", "timeup", "beamback", "beamrestored") for header in free
    )
    empty = []
    for header in sorted(ranks, key=lambda header: ranks[header]):
        cells = sample.columns[header]
        is_filled = ~is_blank(cells)
        if vocabulary.side_of(header) == "start" and not vocabulary.unit_named(header):
            # `Down time` beside `Up time` is a time of day, and so is `Time down` anywhere.
            is_a_moment = has_up_time or fold(header) == "timedown" or "start" in fold(header)
            if is_a_moment and _kind(sample, header):
                continue
        if len(sample) >= 10 and fold(header) == "beamlost" and matches(cells, "^[01]$").all():
            continue  # a yes or a no
        if not is_filled.any():
            empty.append(header)
        elif _share(~np.isnan(_durations(sample, header).seconds("s")), matches(cells, r"\d")) >= 0.5:
            return header
    return empty[0] if empty else None


def _kind(sample: Body, header: str) -> Kind | None:
    cells = sample.columns[header]
    has_digits = matches(cells, r"\d")
    is_named = vocabulary.names_a_time(header)
    if not has_digits.any():
        # No entry has ended yet, or the log has no rows.
        is_open = vocabulary.side_of(header) == "end" and _is_plainly_an_end(header)
        return "empty" if is_open or (is_named and not len(sample)) else None
    if _share(matches(cells, _LIKE_A_TIME), has_digits) < 0.3:
        return None
    is_numeric = _share(matches(cells, _NUMBER), has_digits) > 0.5
    times = read_times(cells)
    has_day = times.has_day() & ~(times.days["mdy"] < -20 * 365)
    if _share(has_day, has_digits) >= 0.3 and (is_named or not is_numeric or _is_unnamed_moment(times)):
        return "moment" if _share(times.clock_s > 0, has_day) > 0.3 else "date"
    if is_numeric and not (is_named and vocabulary.duration_rank(header) is None):
        return None
    return "clock" if _share(read_clocks(cells).is_clock_only, has_digits) >= 0.6 else None


def _is_plainly_an_end(header: str) -> bool:
    """Not `Cleared by` or `Assigned to`."""
    named = vocabulary.words(header)
    return len(named) == 1 or bool({"time", "date", "at"}.intersection(named))


def _is_unnamed_moment(times: WrittenTimes) -> bool:
    """Numbers with no telling header are times only if nearly all are, with a time of day, within a few decades."""
    days = times.days["mdy"][~times.is_blank]
    return bool(np.mean(times.clock_s[~times.is_blank] > 0) > 0.9 and np.ptp(days) < 40 * 365)


def _candidates(sample: Body, free: list[str]) -> list[_Candidate]:
    kinds = {header: kind for header in free if (kind := _kind(sample, header))}
    clocks = [header for header in kinds if kinds[header] == "clock"]
    groups: list[tuple[str, ...]] = []
    for header in kinds:
        partner = _partner(header, clocks, free) if kinds[header] == "date" else None
        if partner:
            clocks.remove(partner)
        if kinds[header] != "clock":
            groups.append((header, partner) if partner else (header,))
    groups += [(clock,) for clock in clocks]
    return [_Candidate(group, _side(group), read_time_columns(sample, group)) for group in groups]


def _partner(date: str, clocks: list[str], order: list[str]) -> str | None:
    """The time column that belongs to a date column: one named alike, the nearest to the right first."""
    side = vocabulary.side_of(date)
    nearest = sorted(clocks, key=lambda clock: (order.index(clock) - order.index(date)) % len(order))
    for wanted in ("start", "neutral") if side == "neutral" else (side, "neutral"):
        for clock in nearest:
            if vocabulary.side_of(clock) == wanted:
                return clock
    return nearest[0] if side == "neutral" and nearest else None


def _side(headers: tuple[str, ...]) -> vocabulary.Side:
    sides = [vocabulary.side_of(header) for header in headers]
    return next((side for side in sides if side != "neutral"), "neutral")


def _elapsed_s(start: WrittenTimes, end: WrittenTimes) -> np.ndarray:
    """On the wall clock, under the date order that reads the most rows, or else gives the shortest faults."""
    readings = []
    for order in DATE_ORDERS[:2]:
        elapsed_s = end.wall_clock_s(order) - start.wall_clock_s(order)
        readings.append(np.where(end.is_clock_only, (end.clock_s - start.clock_s) % DAY_S, elapsed_s))
    return min(readings, key=lambda each: (np.isnan(each).sum(), np.nansum(np.abs(each))))


def _follows(end: WrittenTimes, start: WrittenTimes) -> bool:
    elapsed_s = _elapsed_s(start, end)
    return _share(elapsed_s > 0, np.abs(elapsed_s) > 0) >= 0.8


def _detect_start_and_end(sample: Body, roles: Roles) -> list[str]:
    candidates = _candidates(sample, _free(sample, roles))
    guesses = []
    if "start" not in roles:
        dated = [each for each in candidates if each.times.has_day().any() or not len(sample)]
        if not dated:
            return []
        start = _best_start(dated)
        roles["start"] = start.headers
        candidates = [each for each in candidates if each is not start]
        if start.side not in ("start", "neutral") and len(dated) > 1:
            guesses.append("start")
    elif len(roles["start"]) == 1:
        _complete_stated_start(sample, roles, candidates)
    if "end" in roles:
        return guesses
    start_times = read_time_columns(sample, roles["start"])
    named = [each for each in candidates if each.side == "end"]
    if named:
        roles["end"] = max(
            named, key=lambda each: (_follows(each.times, start_times), _has_clocks(each))
        ).headers
    elif later := [each for each in candidates if _may_be_the_end(sample, roles, start_times, each)]:
        roles["end"] = min(later, key=lambda each: np.nanmedian(_elapsed_s(start_times, each.times))).headers
        guesses.append("end")
    return guesses


def _complete_stated_start(sample: Body, roles: Roles, candidates: list[_Candidate]) -> None:
    """`start: Date` in a log that also has a `Time` column means both."""
    clocks = [
        each.headers[0]
        for each in candidates
        if each.side in ("start", "neutral")
        and each.times.is_clock_only.any()
        and not each.times.has_day().any()
    ]
    if _kind(sample, roles["start"][0]) == "date" and (
        clock := _partner(roles["start"][0], clocks, list(sample.columns))
    ):
        roles["start"] += (clock,)
        candidates[:] = [each for each in candidates if each.headers != (clock,)]


def _has_clocks(candidate: _Candidate) -> bool:
    return bool((candidate.times.clock_s > 0).any())


def _best_start(dated: list[_Candidate]) -> _Candidate:
    """The best named, and of those the one that the others follow."""
    sides = ("start", "neutral", "clerical", "end")

    def rank(candidate: _Candidate) -> tuple[bool, int, bool]:
        is_sparse = candidate.times.has_day().sum() < max(each.times.has_day().sum() for each in dated) / 2
        return bool(is_sparse), sides.index(candidate.side), not _has_clocks(candidate)

    equals = [each for each in dated if rank(each) == min(map(rank, dated))]
    return min(equals, key=lambda each: sum(_follows(each.times, other.times) for other in equals))


def _may_be_the_end(sample: Body, roles: Roles, start: WrittenTimes, candidate: _Candidate) -> bool:
    """Beside a duration, a column that is not named as the end must agree with that duration."""
    if not _follows(candidate.times, start):
        return False
    if roles.get("duration"):
        return _agrees(_durations(sample, roles["duration"][0]), _elapsed_s(start, candidate.times))
    return candidate.side != "clerical" or "closed" in fold(candidate.headers[0])


def _agrees(durations: Durations, elapsed_s: np.ndarray) -> bool:
    values = durations.seconds("s")
    is_comparable = (values > 0) & (elapsed_s > 0)
    if is_comparable.sum() < 3:
        return False
    unit = matching_unit(float(np.median(elapsed_s[is_comparable] / values[is_comparable])), tolerance=1.1)
    return (
        unit is not None and _share(np.abs(durations.seconds(unit) - elapsed_s) <= 60, is_comparable) >= 0.6
    )


def _unnamed_duration(sample: Body, roles: Roles) -> str | None:
    """With an end: a column that agrees with it. Without: a time to repair, or the one column of `1h 30m`."""
    free = [header for header in _free(sample, roles) if not vocabulary.names_other_hours(header)]
    durations = {header: _durations(sample, header) for header in free}
    if roles.get("end"):
        elapsed_s = _elapsed_s(*(read_time_columns(sample, roles[role]) for role in ("start", "end")))
        found = [
            header
            for header in free
            if not vocabulary.names_a_repair(header) and _agrees(durations[header], elapsed_s)
        ]
        return found[0] if found else None
    found = []
    for header in free:
        each = durations[header]
        values = (
            each.seconds("s")
            if vocabulary.names_a_repair(header) or vocabulary.unit_named(header)
            else each.stated_s
        )
        if _share(~np.isnan(values), ~is_blank(sample.columns[header])) >= 0.8:
            found.append(header)
    return found[0] if len(found) == 1 else None
