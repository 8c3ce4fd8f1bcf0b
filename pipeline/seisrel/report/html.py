"""report.html: one file that needs nothing else."""

import base64
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jinja2

from seisrel.assessment.tables import Tables
from seisrel.report import wording
from seisrel.text import write_text


def _record_rows(rows: list[wording.Row]) -> list[dict[str, str]]:
    """One row a record, with Pf and β for each level."""
    by_record: dict[tuple[str, str], dict[str, str]] = {}
    for row in rows:
        cells = wording.estimate_cells(row)
        line = by_record.setdefault((row["suite"], row["record"]), {"Suite": row["suite"], "Record": row["record"]})
        interval = f" ({cells['95% interval']})" if row["beta_is"] == "estimate" and cells["95% interval"] else ""
        line |= {f"Pf {row['level']}": cells["Pf"] + interval, f"β {row['level']}": cells["β"]}
    return list(by_record.values())


def _frame_section(name: str, tables: Tables, manifest: Mapping[str, Any]) -> dict[str, Any]:
    from seisrel.report import figures

    suites, comparison, records = (
        t[t["frame"] == name] for t in (tables.suites, tables.comparison, tables.reliability)
    )
    with figures.styled():
        figure = figures.as_svg(figures.beta_figure(suites))
    return {
        "name": name,
        "periods": manifest["frames"][name]["periods"][:3],
        "suites": [wording.suite_cells(row) for row in wording.by_level(suites.to_dict("records"))],
        "comparison": [wording.comparison_cells(row) for row in comparison.to_dict("records")],
        "importance": wording.importance_cells(tables.more, name),
        "records": _record_rows(records.to_dict("records")),
        "figure": base64.b64encode(figure.encode()).decode(),
    }


def template(name: str) -> jinja2.Template:
    loader = jinja2.PackageLoader("seisrel.report", "")
    return jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined).get_template(name)


def write_report(path: Path, tables: Tables, manifest: Mapping[str, Any]) -> None:
    page = template("report.html.jinja").render(
        manifest=manifest,
        endings=wording.endings_sentence(manifest),
        method=wording.method_text(manifest["method"]),
        meaning=wording.meaning_sentence(manifest),
        published=[
            (entry, *wording.published_cells(tables.more["published"], entry["title"]))
            for entry in manifest["published"]
        ],
        audit=wording.audit_sentence(manifest),
        frames=[_frame_section(name, tables, manifest) for name in manifest["frames"]],
    )
    write_text(path, page)
