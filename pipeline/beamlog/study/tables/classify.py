"""The tables that `classify` writes."""

from beamlog.study.tables.ingest import ENTRIES
from beamlog.study.tables.schema import BOOLEAN, REAL, TEXT, Column, Table

SOURCES = ("override", "log", "rule", "model", "none")

FAULTS = Table(
    "faults",
    "entry, with its labels and corrections",
    (
        *ENTRIES.columns,
        Column("system", TEXT, "The system, or `unclassified`"),
        Column("component", TEXT, "The component within the system, or `unclassified`"),
        Column("location", TEXT, "Where it happened", nullable=True),
        Column("system_source", TEXT, "Where the system came from", choices=SOURCES),
        Column("system_confidence", REAL, "From 0 to 1", nullable=True),
        Column("component_source", TEXT, "Where the component came from", choices=SOURCES),
        Column("component_confidence", REAL, "From 0 to 1", nullable=True),
        Column("is_excluded", BOOLEAN, "An override keeps it out of every figure"),
    ),
    sorted_by=("start_utc", "entry_id"),
    has_extra_columns=True,
)

TABLES = (FAULTS,)
