"""Exact bounds on an expected number of failures, from which those on an MTBF follow."""

from scipy.special import gammaincinv

from beamlog.study.database import Connection, register_rows


def count_bounds(failures: int, confidence: float) -> tuple[float | None, float]:
    """Two-sided, for a time-terminated test: half of chi-square with 2n and 2n + 2 degrees of freedom."""
    tail = (1 - confidence) / 2
    fewest = float(gammaincinv(failures, tail)) if failures else None
    return fewest, float(gammaincinv(failures + 1, 1 - tail))


def register_count_bounds(db: Connection, counts_query: str, confidence: float) -> None:
    """Make the table `count_bounds` for the counts that a query gives. DuckDB has no chi-square law."""
    counts = {1} | {count for (count,) in db.execute(f"SELECT DISTINCT * FROM ({counts_query})").fetchall()}
    columns = ("failures", "fewest_expected", "most_expected")
    rows = [dict(zip(columns, (count, *count_bounds(count, confidence)), strict=True)) for count in counts]
    register_rows(db, "count_bounds", rows)
