"""What the PDFs of the design studies have in common."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from beamlog.report import charts, numbers
from beamlog.report.document import Document
from beamlog.report.pdf import write_pdf

MOST_BARS = 15
MONEY = numbers.Kind(lambda value: money(value), "#,##0")


def write(document: Document, path: Path, is_synthetic: bool = False) -> None:
    """A model or a sheet whose title calls it synthetic is marked on every page, as a synthetic study is."""
    is_synthetic |= "synthetic" in document.owner.casefold()
    write_pdf(replace(document, is_synthetic=is_synthetic), path)


def money(value: float | None) -> str:
    return (
        numbers.fixed(value)
        if value is not None and value.is_integer() and value < 1e12
        else numbers.number(value)
    )


def bars_height_mm(rows: int) -> float:
    return 20 + 5 * min(rows, MOST_BARS)


def name_the_rows(axes: Any, names: Sequence[str], quantity: str) -> None:
    """Finish a chart of horizontal bars at 0, 1, 2..., the first on top."""
    axes.set_yticks(range(len(names)), [charts.label(name, 42) for name in names])
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    axes.set_xlabel(quantity)
    axes.grid(axis="x")
    if axes.get_xscale() == "linear":
        axes.set_xlim(left=0)
        axes.locator_params(axis="x", nbins=6)
        charts.number_axis(axes.xaxis)


def legend_above(axes: Any) -> None:
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, borderaxespad=0.2)
