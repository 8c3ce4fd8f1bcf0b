"""The answer of a static study, described."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from seisrel.assessment.published import PublishedTable
from seisrel.report import wording
from seisrel.report.pages import Cells, Section
from seisrel.report.terminal import print_line, print_table
from seisrel.static.base import Answer, Plot

_HEADINGS = {"beta": "β", "mass_per_length": "Mass (kg/m)"}


def _cell(value: Any) -> str:
    return ("" if math.isnan(value) else f"{value:.4g}") if isinstance(value, float) else str(value)


def table_cells(table: pd.DataFrame) -> Cells:
    """Pf and β are worded as everywhere else. A column that is empty throughout is left out."""
    rows = []
    for row in table.to_dict("records"):
        labels = list(row)[: list(row).index("pf") if "pf" in row else None]
        cells = {_HEADINGS.get(key, key.capitalize()): _cell(row[key]) for key in labels}
        rows.append(cells | wording.estimate_cells(row) | {"Note": row["message"]} if "pf" in row else cells)
    return [{key: cell for key, cell in row.items() if any(other[key] for other in rows)} for row in rows]


def published_sections(published: Sequence[PublishedTable], comparison: pd.DataFrame) -> list[Section]:
    sections = []
    for entry in published:
        cells, summary = wording.published_cells(comparison, entry.title)
        sections.append(Section(entry.title, [f"{entry.note} {summary}".strip()], cells))
    return sections


def _svg(plot: Plot) -> str:
    from seisrel.report import figures

    with figures.styled():
        table = pd.DataFrame(plot.rows).query("beta_is == 'estimate'")
        return figures.as_svg(
            figures.lines_figure(plot.title, table, (plot.x, plot.y, plot.line), plot.labels, plot.target)
        )


def static_sections(heading: Section, answer: Answer, published: list[Section]) -> list[Section]:
    """Tables without a title are long ones, which the figures show."""
    tables = [
        Section(title, table=table_cells(pd.DataFrame(answer.tables[name])))
        for name, title in answer.titles.items()
        if title
    ]
    plots = [Section("Figures", figures={plot.name: _svg(plot) for plot in answer.plots})] if answer.plots else []
    return [heading, *published, *plots, *tables]


def print_static(reliability: pd.DataFrame, tables: Mapping[str, pd.DataFrame], manifest: Mapping[str, Any]) -> None:
    print_table(table_cells(reliability), manifest["name"])
    if "lightest" in tables:
        print_table(table_cells(tables["lightest"]), "The lightest profile that meets the target")
    if "published" in tables:
        largest = tables["published"]["difference"].abs().groupby(tables["published"]["title"], sort=False).max()
        print_table([{"Published": title, "Largest difference": f"{value:.2g}"} for title, value in largest.items()])
    for sentence in manifest["findings"]:
        print_line(sentence)
