"""The machine's main figures, for reports/metrics.json and the terminal."""

from typing import Any

from beamlog.study.database import Connection, records

FIGURES = "scheduled_h, downtime_h, failures, availability, mtbf_h, mttr_h"


def headline(db: Connection) -> dict[str, Any]:
    """Nested, so that `dvc metrics diff` names a figure like `years.2022.availability`."""
    (overall,) = records(db, f"SELECT {FIGURES} FROM overall WHERE level = 'machine'")
    yearly = records(db, f"SELECT year, {FIGURES} FROM yearly WHERE level = 'machine' ORDER BY year")
    latest = dict(yearly[-1])
    return {"latest": latest, "overall": overall, "years": {str(row.pop("year")): row for row in yearly}}


def sentence(figures: dict[str, Any]) -> str:
    failures = figures["failures"]
    means = f", MTBF {figures['mtbf_h']:,.1f} h, MTTR {figures['mttr_h']:,.2f} h" if failures else ""
    return (
        f"availability {figures['availability'] * 100:.2f} %, {figures['downtime_h']:,.1f} h lost of "
        f"{figures['scheduled_h']:,.1f} h, {failures:,} failure{'' if failures == 1 else 's'}{means}"
    )
