"""The `logs` section of params.yaml."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from beamlog.sheets.yamlfile import Section


def as_list(value: Any) -> Any:
    """Let one value stand for a list of one."""
    return value if isinstance(value, list | tuple) else [value]


Names = Annotated[tuple[str, ...], BeforeValidator(as_list)]


class Columns(Section):
    """The header of each role, where detection needs help."""

    start: Names | None = None
    end: Names | None = None
    duration: str | None = None
    id: str | None = None
    path: str | None = None
    system: Names | None = None
    component: Names | None = None
    location: str | None = None
    text: Names | None = None
    severity: str | None = None
    impact: str | None = None


class Log(Section):
    """Files of one layout."""

    files: Names = Field(min_length=1)
    format: Literal["auto", "cad", "cater", "dtm"] = "auto"
    sheet: str | None = None
    columns: Columns = Columns()
    duration_unit: Literal["s", "min", "h"] | None = None
    date_order: Literal["mdy", "dmy"] | None = None
    keep: dict[str, Names] = {}
    open_entries: Literal["unknown", "ongoing"] = "unknown"
