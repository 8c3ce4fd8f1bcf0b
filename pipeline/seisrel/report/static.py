"""The answer of a static study, described."""

import math
from typing import Any

import pandas as pd

from seisrel.report import wording
from seisrel.report.answer import drawing
from seisrel.report.details import published_sections
from seisrel.report.pages import Cells, Section
from seisrel.report.subjects import Finished

_HEADINGS = {"beta": "β", "mass_per_length": "Mass (kg/m)"}


def _cell(value: Any) -> str:
    return ("" if math.isnan(value) else f"{value:.4g}") if isinstance(value, float) else str(value or "")


def _table_cells(table: pd.DataFrame) -> Cells:
    """Pf and β are worded as everywhere else. A column that is empty throughout is left out."""
    rows = []
    for row in table.to_dict("records"):
        labels = list(row)[: list(row).index("pf") if "pf" in row else None]
        cells = {_HEADINGS.get(key, key.capitalize()): _cell(row[key]) for key in labels}
        rows.append(cells | wording.estimate_cells(row) | {"Note": _cell(row["message"])} if "pf" in row else cells)
    return [{key: cell for key, cell in row.items() if any(other[key] for other in rows)} for row in rows]


def static_sections(study: Finished, *, brief: bool = False) -> list[Section]:
    """Tables without a title are long ones, which the figures show. The `brief` answer has only the main tables."""
    manifest = study.manifest
    method = f"Method: {wording.method_text(manifest['method'])}."
    opening = [text for text in (manifest["description"], *manifest["findings"], *manifest["notes"], method) if text]
    tables = [
        Section(title, table=_table_cells(study.tables[name]), name=name)
        for name, title in manifest["titles"].items()
        if title and (name in ("reliability", "lightest") or not brief)
    ]
    published = published_sections(study, folded=False)
    if brief:
        summaries = [f"{s.title}: {wording.published_cells(study.tables['published'], s.title)[1]}" for s in published]
        return [Section(manifest["name"]), *tables, Section("", [*summaries, *manifest["findings"]])]
    figures = {plot["name"]: drawing("reliability", "lines_figure", plot) for plot in manifest["plots"]}
    return [
        Section(manifest["name"], opening),
        *published,
        *([Section("Figures", figures=figures)] if figures else []),
        *tables,
    ]
