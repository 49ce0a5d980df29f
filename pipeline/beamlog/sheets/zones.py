"""From a wall clock to UTC and back.

A time in a repeated hour is the first of the two. A time in a skipped hour is read on the clock as it was
before the change, so 02:30 becomes 03:30.
"""

import datetime as dt
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np

DAY_S = 86400
_EPOCH = dt.datetime(1970, 1, 1)
# Python's dates end at the years 1 and 9999, and a mistyped year may be anywhere.
_FIRST_S, _LAST_S = -60_000_000_000, 250_000_000_000

_ABBREVIATION_HOURS = {
    "Z": 0,
    "UT": 0,
    "UTC": 0,
    "GMT": 0,
    "WET": 0,
    "WEST": 1,
    "BST": 1,
    "CET": 1,
    "CEST": 2,
    "MEZ": 1,
    "MESZ": 2,
    "EET": 2,
    "EEST": 3,
    "JST": 9,
    "KST": 9,
    "AEST": 10,
    "AEDT": 11,
    "EST": -5,
    "EDT": -4,
    "CST": -6,
    "CDT": -5,
    "MST": -7,
    "MDT": -6,
    "PST": -8,
    "PDT": -7,
}


@dataclass(frozen=True)
class Instants:
    utc_s: np.ndarray
    """Seconds since 1970, or NaN."""
    change_s: np.ndarray
    """Positive in a repeated hour: how much later its second occurrence is. Negative in a skipped hour."""


def to_utc(local: dt.datetime, zone: str) -> dt.datetime:
    return local.replace(tzinfo=ZoneInfo(zone), fold=0).astimezone(dt.UTC)


def wall_clock(seconds: float) -> dt.datetime:
    """Seconds since 1970 as a time with no zone."""
    return _EPOCH + dt.timedelta(seconds=float(min(max(seconds, _FIRST_S), _LAST_S)))


def abbreviation_offsets_s(zone: str) -> dict[str, float]:
    """What `EST` and the like mean. The zone's own come first: CST is also China's time."""
    offsets = {name: hours * 3600.0 for name, hours in _ABBREVIATION_HOURS.items()}
    for month in (1, 7):
        moment = dt.datetime(2020, month, 15, tzinfo=ZoneInfo(zone))
        offsets[moment.tzname() or "UTC"] = _offset_s(moment)
    return offsets


def localize(local_s: np.ndarray, zone: str) -> Instants:
    """Only the days around a clock change are looked at more closely than once a day."""
    info = ZoneInfo(zone)

    def offsets(seconds: np.ndarray, fold: int) -> np.ndarray:
        return np.array([_offset_s(wall_clock(each).replace(tzinfo=info, fold=fold)) for each in seconds])

    days, codes = _distinct_days(local_s)
    before, after = offsets(days * DAY_S - 1, 0), offsets((days + 1) * DAY_S, 1)
    offset_s = before[codes]
    change_s = np.zeros(len(local_s), dtype=np.float32)
    is_near = (before != after)[codes] & ~np.isnan(local_s)
    minutes, minute_codes = np.unique(local_s[is_near] // 60 * 60, return_inverse=True)
    first, second = offsets(minutes, 0), offsets(minutes, 1)
    offset_s[is_near] = first[minute_codes]
    change_s[is_near] = (first - second)[minute_codes]
    return Instants(local_s - offset_s, change_s)


def to_wall_clock_s(utc_s: np.ndarray, zone: str) -> np.ndarray:
    info = ZoneInfo(zone)

    def offsets(seconds: np.ndarray) -> np.ndarray:
        return np.array(
            [_offset_s(wall_clock(each).replace(tzinfo=dt.UTC).astimezone(info)) for each in seconds]
        )

    days, codes = _distinct_days(utc_s)
    before, after = offsets(days * DAY_S), offsets((days + 1) * DAY_S)
    offset_s = before[codes]
    is_near = (before != after)[codes] & ~np.isnan(utc_s)
    minutes, minute_codes = np.unique(utc_s[is_near] // 60 * 60, return_inverse=True)
    offset_s[is_near] = offsets(minutes)[minute_codes]
    return utc_s + offset_s


def _offset_s(moment: dt.datetime) -> float:
    return (moment.utcoffset() or dt.timedelta()).total_seconds()


def _distinct_days(seconds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """As `np.unique` with its inverse, but without sorting the rows."""
    day = np.floor(np.clip(np.nan_to_num(seconds), _FIRST_S, _LAST_S) / DAY_S).astype(np.int32)
    first = day.min(initial=0)
    is_used = np.bincount(day - first) > 0
    return np.flatnonzero(is_used) + first, (np.cumsum(is_used, dtype=np.int32) - 1)[day - first]
