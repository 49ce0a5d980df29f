"""DuckDB connections over a study's tables."""

from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path

import duckdb

from beamlog.errors import UserError
from beamlog.study.tables import FORMAT_VERSION

Connection = duckdb.DuckDBPyConnection
FORMAT_KEY = "beamlog_format_version"


def connect(timezone: str = "UTC") -> Connection:
    """An empty database in memory, which downloads nothing and spills into no folder of the user's."""
    db = duckdb.connect(config={"autoinstall_known_extensions": False, "temp_directory": ""})
    db.execute("SET enable_progress_bar = false")
    db.execute(f"SET GLOBAL TimeZone = {literal(timezone)}")
    return db


def sql_file(package: str, name: str) -> str:
    """The text of `name.sql`, which stands beside the package's code."""
    return files(package).joinpath(f"{name}.sql").read_text(encoding="utf-8")


def literal(text: str) -> str:
    """Text as an SQL string, for statements that take no parameters."""
    return "'" + text.replace("'", "''") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def file_literal(path: Path) -> str:
    """A path that DuckDB's readers will not take for a glob."""
    return literal("".join(f"[{c}]" if c in "*?[" else c for c in str(path.absolute())))


def attach(db: Connection, name: str, path: Path) -> None:
    """Make a stored table available under its name."""
    source = file_literal(path)
    try:
        metadata = dict(db.execute(f"SELECT key, value FROM parquet_kv_metadata({source})").fetchall())
        version = int(metadata[FORMAT_KEY.encode()])
    except (duckdb.Error, KeyError, ValueError):
        raise UserError(
            f"{path}: damaged, or not written by beamlog. Rebuild it with 'beamlog run'."
        ) from None
    if version > FORMAT_VERSION:
        raise UserError(
            f"{path}: has table format {version}, which is newer than the format {FORMAT_VERSION} that this "
            "beamlog reads. Upgrade beamlog, or delete data/processed and rebuild it with 'beamlog run'."
        )
    # Without the option, a folder named like `year=2020` would become a column.
    db.execute(f"CREATE OR REPLACE VIEW {name} AS FROM read_parquet({source}, hive_partitioning = false)")


def column_list(names: Iterable[str]) -> str:
    return ", ".join(identifier(name) for name in names)
