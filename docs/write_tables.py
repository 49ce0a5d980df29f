"""Print docs/tables.md from the registry. `make generated` stores it."""

from beamlog.study import catalog
from beamlog.study.tables import FORMAT_VERSION, REGISTRY
from beamlog.study.tables.metrics import FIGURES

INTRODUCTION = f"""\
# Tables

<!-- Written by `make generated` from pipeline/beamlog/study/tables. Edit that, not this. -->

Each table is `data/processed/NAME.parquet`. Rows are sorted, and the same inputs give the same bytes.
A file's metadata holds `beamlog_format_version`, now {FORMAT_VERSION}; beamlog neither reads nor overwrites a
table of a newer format. See [Definitions](definitions.md) for the figures, and [Queries](queries.md) for
examples.
"""


def grid(rows: list[dict[str, str]]) -> str:
    header = [name.replace("_", " ").capitalize() for name in rows[0]]
    cells = [[cell.replace("|", "\\|") for cell in row.values()] for row in rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in [header, ["---"] * len(header), *cells])


def page() -> str:
    parts = [
        INTRODUCTION,
        grid([row | {"table": "[`{table}`](#{table})".format(**row)} for row in catalog.tables()]),
    ]
    figures = {f"`{column.name}`" for column in FIGURES}
    first_with_figures = None
    for name, table in REGISTRY.items():
        columns = [row | {"column": f"`{row['column']}`"} for row in catalog.columns(name)]
        summary = f"One row per {table.row}."
        if set(FIGURES) <= set(table.columns):
            if first_with_figures:
                columns = [row for row in columns if row["column"] not in figures]
                summary += f" It also has the figures of `{first_with_figures}`, from `scheduled_h` on."
            first_with_figures = first_with_figures or name
        parts += [f"## {name}\n", f"{summary}\n", grid(columns)]
    return "\n".join(parts)


if __name__ == "__main__":
    print(page(), end="")
