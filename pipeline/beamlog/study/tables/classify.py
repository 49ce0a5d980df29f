"""The tables that `classify` writes."""

from beamlog.study.tables.ingest import ENTRIES
from beamlog.study.tables.schema import BOOLEAN, INTEGER, REAL, TEXT, TIME, Column, Table

SOURCES = ("override", "log", "rule", "model", "none")
LABEL_LEVELS = ("system", "component")
CHANGES = ("system", "component", "location", "start", "end", "duration", "rescue", "exclude", "unmatched")

FAULTS = Table(
    "faults",
    "entry, with its labels and corrections",
    (
        *ENTRIES.columns,
        Column("system", TEXT, "The system, or `unclassified`"),
        Column("component", TEXT, "The component within the system, or `unclassified`"),
        Column("location", TEXT, "Where it happened", nullable=True),
        Column("system_source", TEXT, "Where the system came from", choices=SOURCES),
        Column(
            "system_confidence",
            REAL,
            "The estimated chance that it is right; 1 where a person gave it",
            nullable=True,
        ),
        Column("component_source", TEXT, "Where the component came from", choices=SOURCES),
        Column(
            "component_confidence",
            REAL,
            "The estimated chance that it is right; 1 where a person gave it",
            nullable=True,
        ),
        Column("is_excluded", BOOLEAN, "An override keeps it out of every figure"),
    ),
    sorted_by=("start_utc", "entry_id"),
    has_extra_columns=True,
)

CORRECTIONS = Table(
    "corrections",
    "change that an override makes, and override that matches no entry",
    (
        Column("entry_id", TEXT, "The entry that the override names"),
        Column("change", TEXT, "What it changes", choices=CHANGES),
        Column("was", TEXT, "What the log says; times are local", nullable=True),
        Column("now", TEXT, "What holds instead", nullable=True),
        Column("reason", TEXT, "The override's reason", nullable=True),
        Column("override_row", INTEGER, "The row in the overrides file"),
        Column("file", TEXT, "The entry's log file; null if unmatched", nullable=True),
        Column("row", INTEGER, "The entry's row in that file", nullable=True),
        Column("start_utc", TIME, "The entry's start, as corrected", nullable=True),
    ),
    sorted_by=("override_row", "change"),
)

LABEL_SOURCES = Table(
    "label_sources",
    "level and source of labels",
    (
        Column("level", TEXT, "The kind of label", choices=LABEL_LEVELS),
        Column("source", TEXT, "Where it came from", choices=SOURCES),
        Column("entries", INTEGER, "Entries labelled so, without the excluded ones"),
        Column("entry_share", REAL, "Their fraction of all entries", nullable=True),
        Column("duration_h", REAL, "The sum of their own durations, whatever the schedule and overlaps"),
        Column("downtime_share", REAL, "Their fraction of that sum over all entries", nullable=True),
        Column(
            "validated_precision",
            REAL,
            "The fraction of a rule's or model's labels that was right on later entries; null if untested",
            nullable=True,
        ),
        Column("validated_entries", INTEGER, "The number of entries in that test", nullable=True),
    ),
    sorted_by=("level", "source"),
)

TABLES = (FAULTS, CORRECTIONS, LABEL_SOURCES)
