"""The tables that `fit` writes."""

from beamlog.study.tables.schema import Table

TABLES: tuple[Table, ...] = ()
