"""The tables that `ingest` writes."""

from beamlog.study.tables.schema import BOOLEAN, INTEGER, REAL, TEXT, TIME, Column, Table

FILE = Column("file", TEXT, "The log file, relative to the study")
ROW = Column("row", INTEGER, "The row in that file, as a spreadsheet numbers it")

ENTRIES = Table(
    "entries",
    "accepted log row",
    (
        Column("entry_id", TEXT, "Stays the same when rows are added or reordered"),
        FILE,
        ROW,
        Column("start_utc", TIME, "When the fault began"),
        Column("end_utc", TIME, "When it was cleared, if the log says so", nullable=True),
        Column("logged_h", REAL, "The duration that the log gives, if any", nullable=True),
        Column("is_open", BOOLEAN, "It has no end and no duration"),
        Column("is_ongoing", BOOLEAN, "It is open, and its log has `open_entries: ongoing`"),
        Column("text", TEXT, "The operator's comment", nullable=True),
        Column("log_path", TEXT, "The log's own path of labels", nullable=True),
        Column("log_system", TEXT, "The log's own system", nullable=True),
        Column("log_component", TEXT, "The log's own component", nullable=True),
        Column("log_location", TEXT, "The log's own location", nullable=True),
        Column("severity", TEXT, "The log's own severity", nullable=True),
        Column("impact", TEXT, "The log's own impact", nullable=True),
    ),
    sorted_by=("start_utc", "entry_id"),
    has_extra_columns=True,
)

REJECTS = Table(
    "rejects",
    "non-blank log row that is no entry",
    (
        FILE,
        ROW,
        Column("reason", TEXT, "Why it is no entry"),
        Column("detail", TEXT, "What was wrong with it"),
        Column("cells", TEXT, "The cells as read, as a JSON object"),
    ),
    sorted_by=("file", "row"),
)

TABLES = (ENTRIES, REJECTS)
