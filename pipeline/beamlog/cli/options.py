"""Options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


HERE = Path()

StudyOption = Annotated[Path, typer.Option("--study", metavar="DIR", help="The study's folder.")]
FormatOption = Annotated[
    Format, typer.Option("--format", case_sensitive=False, help="The form of the result.")
]
