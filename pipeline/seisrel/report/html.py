"""report.html: one file that needs nothing else."""

import base64
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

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


def _frame_section(name: str, tables: Tables, manifest: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    from seisrel.report import curves, figures

    every = {"suites": tables.suites, "comparison": tables.comparison, "reliability": tables.reliability, **tables.more}
    own = {key: table[table["frame"] == name] for key, table in every.items() if "frame" in table}
    highest, frame = manifest["intensities"][-1], manifest["frames"][name]
    with figures.styled():
        drawn = {"β by level and suite": figures.beta_figure(own["suites"][own["suites"]["intensity"] == highest])}
        if "demands" in own:
            analyses = pd.read_parquet(
                folder / "analyses.parquet", filters=[("frame", "=", name), ("sample", "<", 150)]
            )
            for demand in own["demands"]["demand"].unique():
                drawn[demand] = curves.response_figure(analyses, own["demands"], demand, manifest["measure"])
            drawn["Fragility"] = curves.fragility_figure(own["fragility_curves"], manifest["measure"])
        if "demand_hazard" in own:
            drawn["Hazard"] = curves.hazard_figure(frame["hazard"], own["demand_hazard"])
        svgs = {title: base64.b64encode(figures.as_svg(figure).encode()).decode() for title, figure in drawn.items()}
    return {
        "name": name,
        "periods": frame["periods"][:3],
        "capacity": wording.capacity_sentence(frame),
        "tables": wording.frame_tables(every, manifest, name),
        "records": _record_rows(own["reliability"][own["reliability"]["intensity"] == highest].to_dict("records")),
        "figures": svgs,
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
        frames=[_frame_section(name, tables, manifest, path.parent) for name in manifest["frames"]],
    )
    write_text(path, page)
