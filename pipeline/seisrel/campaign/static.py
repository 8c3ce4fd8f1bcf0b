"""Run a static study into a folder. It takes seconds, so nothing is stored but its results."""

import json
from dataclasses import asdict
from pathlib import Path

import pandas as pd

from seisrel.assessment.published import compare
from seisrel.campaign.folders import output_folder, unwritable
from seisrel.campaign.plan import versions
from seisrel.campaign.results import Result
from seisrel.campaign.store import FORMAT_VERSION
from seisrel.errors import located
from seisrel.report import wording
from seisrel.report.pages import Section, write_page
from seisrel.report.spreadsheet import write_csv
from seisrel.report.static import published_sections, static_sections
from seisrel.static.loading import StaticStudy
from seisrel.text import write_text


def run_static(study: StaticStudy, out: str | Path | None) -> Result:
    folder, file = output_folder(study.name, out, also=["README.md"]), study.file
    answer = study.solve()
    tables = {name: pd.DataFrame(rows) for name, rows in answer.tables.items()}
    with located(study.path):
        comparison = compare(file.published, tables)
    tables |= {"published": comparison} if file.published else {}
    manifest = {
        **{"format_version": FORMAT_VERSION, "name": study.name, "kind": file.kind, "findings": answer.sentences},
        **{"versions": versions(), "study": file.model_dump(mode="json", exclude={"published"}, exclude_none=True)},
        "frames": {frame.name: asdict(frame) for frame in study.frames},
    }
    try:
        folder.mkdir(parents=True, exist_ok=True)
        write_text(folder / "manifest.json", json.dumps(manifest, ensure_ascii=False))
    except OSError as error:
        raise unwritable(folder, error) from None
    for name, table in tables.items():
        write_csv(table, folder / f"{name}.csv")
    method = f"Method: {wording.method_text(file.method.model_dump())}."
    heading = Section(study.name, [text for text in (file.description, *answer.sentences, *file.notes, method) if text])
    write_page(folder, static_sections(heading, answer, published_sections(file.published, comparison)))
    return Result(
        folder.resolve(), tables.pop("reliability"), pd.DataFrame(), pd.DataFrame(), tables, manifest, computed=0
    )
