"""review.csv: the entries that need a person, with room for the answers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from beamlog.classify.overrides import COLUMNS, Override, csv_text, parse_overrides, read_sheet, unshield
from beamlog.classify.queries import run_sql
from beamlog.sheets.table import Table
from beamlog.study.database import Connection

MAX_ROWS = 10_000
ACCEPTS = frozenset({"ok", "y", "yes"})

# The columns to fill in have the names that they have in overrides.csv.
HEADER = (
    *("entry_id", "logged_start", "downtime_h", "text", "why", "current_system", "current_component"),
    *("suggested_system", "suggested_component", "system", "component", "reason"),
    *("other_suggestions", "file", "row"),
)


@dataclass(frozen=True)
class Review:
    text: str
    entries: int  # that need a look; the text holds at most MAX_ROWS of them


@dataclass(frozen=True)
class Answer:
    override: Override
    note: str  # lets a person tell the entry in overrides.csv


def draft_review(db: Connection, uses_components: bool, zone: ZoneInfo) -> Review:
    found = run_sql(db, "review", uses_components=uses_components, count=MAX_ROWS, zone=zone.key).fetchall()
    return Review(csv_text(HEADER, [row[:-1] for row in found]), found[0][-1] if found else 0)


def read_review(path: Path, shown_as: str) -> Table:
    return read_sheet(path, shown_as, also=HEADER)


def parse_answers(table: Table, zone: str) -> list[Answer]:
    indexes = {row: index for index, row in enumerate(table.rows)}
    starts, texts = table.text("logged_start"), table.text("text")
    suggestions = {label: table.text(f"suggested_{label}") for label in ("system", "component")}
    return [
        Answer(
            _with_suggestions(override, suggestions, table, index),
            f"{starts[index]} {unshield(texts[index])}".strip(),
        )
        for override in parse_overrides(table, zone)
        for index in [indexes[override.row]]
    ]


def _with_suggestions(
    override: Override, suggestions: dict[str, list[str]], table: Table, index: int
) -> Override:
    """Put the suggested label in place of `ok`."""
    accepted: dict[str, Any] = {}
    for label, suggested in suggestions.items():
        answer = getattr(override, label) or ""
        if answer.casefold() in ACCEPTS:
            if not suggested[index]:
                raise table.error(
                    index, label, f"'{answer}' accepts a suggestion, but there is none. Write the {label}."
                )
            accepted[label] = unshield(suggested[index])
    return replace(override, **accepted)


def news(answer: Override, existing: Override | None) -> dict[str, object]:
    """What an answer says that the overrides do not say yet."""
    told = {name: getattr(answer, name) for name in COLUMNS if name not in ("entry_id", "note")}
    return {name: value for name, value in told.items() if value not in (None, getattr(existing, name, None))}


def count_unmerged(answers: Sequence[Answer], overrides: Sequence[Override]) -> int:
    by_entry = {override.entry_id: override for override in overrides}
    return sum(bool(news(answer.override, by_entry.get(answer.override.entry_id))) for answer in answers)
