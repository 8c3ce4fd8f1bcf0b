"""A finished study, as its folder holds it."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

from seisrel.errors import InputError, suggestion
from seisrel.manifest import read_manifest
from seisrel.report.answer import answer_sections
from seisrel.report.details import detail_sections
from seisrel.report.pages import Drawing, Section, html_page, latex_table, markdown_page, markdown_table
from seisrel.report.review import review_sections
from seisrel.report.spreadsheet import write_csv
from seisrel.report.static import static_sections
from seisrel.report.subjects import Finished
from seisrel.text import replacing, write_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class _Figures(Mapping[str, "Figure"]):
    def __init__(self, drawings: Mapping[str, Drawing]) -> None:
        self._drawings = drawings

    def __getitem__(self, name: str) -> "Figure":
        from seisrel.report.figures import styled

        if name not in self._drawings:
            raise KeyError(f'There is no figure "{name}". {suggestion(name, self._drawings)}')
        with styled():
            return self._drawings[name]()

    def __contains__(self, name: object) -> bool:
        return name in self._drawings

    def __iter__(self) -> Iterator[str]:
        return iter(self._drawings)

    def __len__(self) -> int:
        return len(self._drawings)

    def __repr__(self) -> str:
        return f"Figures({', '.join(map(repr, self))})"


def _replace_files(folder: Path, kind: str, names: set[str]) -> None:
    """Note which files of a kind there now are, and remove those of the last time that are not among them."""
    index = folder / "tables" / f".{kind}.json"
    try:
        earlier = [Path(name) for name in json.loads(index.read_bytes())]
    except (OSError, ValueError, TypeError):
        earlier = []
    for path in earlier:
        if path.as_posix() not in names and path.parent.as_posix() in (".", "tables", "figures"):
            (folder / path).unlink(missing_ok=True)
    write_text(index, json.dumps(sorted(names)))


def write_tables(folder: Path, tables: Mapping[str, pd.DataFrame]) -> None:
    """As CSV for people, and as Parquet, which keeps every type and which no spreadsheet saves over."""
    (folder / "tables").mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        write_csv(table, folder / f"{name}.csv")
        with replacing(folder / "tables" / f"{name}.parquet") as draft:
            table.to_parquet(draft, index=False)
    _replace_files(folder, "tables", {path for name in tables for path in (f"{name}.csv", f"tables/{name}.parquet")})


@dataclass(frozen=True, eq=False)
class Result:
    """A finished study, whose files are in `folder`.

    `tables` holds each table by the name of its CSV file, and `manifest` the resolved study. `computed` counts the
    analyses that were run by the call that gave this.
    """

    folder: Path
    tables: dict[str, pd.DataFrame] = field(repr=False)
    manifest: dict[str, Any] = field(repr=False)
    computed: int = 0

    @property
    def reliability(self) -> pd.DataFrame:
        """Pf and β for each frame, record and level."""
        return self.tables["reliability"]

    @property
    def suites(self) -> pd.DataFrame:
        """Pf and β for each frame, suite and level."""
        return self.tables.get("suites", pd.DataFrame())

    @property
    def comparison(self) -> pd.DataFrame:
        """The difference in Pf for each frame, level and two suites."""
        return self.tables.get("comparison", pd.DataFrame())

    @property
    def analyses(self) -> pd.DataFrame:
        """A row for each time history, read from the folder."""
        return pd.DataFrame() if self._is_static else pd.read_parquet(self.folder / "analyses.parquet")

    @property
    def figures(self) -> Mapping[str, "Figure"]:
        """Matplotlib figures by the names of their files. Each is drawn anew when it is asked for."""
        sections = self._sections(every=True)
        return _Figures({name: draw for section in sections for name, draw in section.figures.items()})

    @property
    def _is_static(self) -> bool:
        return bool(self.manifest["kind"] != "time-history")

    @cached_property
    def _finished(self) -> Finished:
        return Finished(self.folder, self.tables, self.manifest)

    def _answer(self) -> list[Section]:
        return static_sections(self._finished, brief=True) if self._is_static else answer_sections(self._finished)

    def _sections(self, *, every: bool = False) -> list[Section]:
        if self._is_static:
            return static_sections(self._finished)
        return [*self._answer(), *detail_sections(self._finished, every=every), *review_sections(self._finished)]

    def write_report(self, figures: Literal["svg", "pdf"] = "svg") -> Path:
        """Write report.html, with its figures and its tables as files of their own. Gives its path."""
        from seisrel.report.figures import as_svg, save

        if figures not in ("svg", "pdf"):
            raise InputError(f'--figures: "{figures}" is not known. Choose svg or pdf.')
        sections = self._sections()
        drawings = {name: draw for section in sections for name, draw in section.figures.items()}
        svgs = {name: as_svg(draw) for name, draw in drawings.items()}
        texts = {f"figures/{name}.svg": svg for name, svg in svgs.items()}
        for section in (section for section in sections if section.table and section.name):
            texts[f"tables/{section.name}.md"] = markdown_table(section.table) + "\n"
            texts[f"tables/{section.name}.tex"] = latex_table(section.table) + "\n"
        texts |= {"README.md": markdown_page(sections, "figures/")} if self._is_static else {}
        (self.folder / "figures").mkdir(exist_ok=True)
        for name, text in (texts | {"report.html": html_page(sections, svgs)}).items():
            write_text(self.folder / name, text)
        pdfs = {f"figures/{name}.pdf": draw for name, draw in drawings.items() if figures == "pdf"}
        for name, draw in pdfs.items():
            save(draw, self.folder / name)
        _replace_files(self.folder, "report", {*texts, *pdfs})
        return self.folder / "report.html"

    def _repr_html_(self) -> str:
        return html_page([s for s in self._answer() if s.table or not s.figures], {}, whole=False)


def load(folder: str | Path) -> Result:
    """The results that `run` or `merge` wrote to a folder. Nothing is analysed."""
    folder = Path(folder)
    if (manifest := read_manifest(folder)) is None:
        remedy = (
            "Finish it with `seisrel run`, or `seisrel merge`"
            if (folder / "store").is_dir()
            else "Name the folder that `seisrel run` wrote to"
        )
        raise InputError(f"{folder}: holds no finished study. {remedy}.")
    try:
        tables = {name: pd.read_parquet(folder / "tables" / f"{name}.parquet") for name in manifest["tables"]}
    except (OSError, ValueError, KeyError) as error:
        raise InputError(
            f"{folder}: a table is missing or damaged ({error}). `seisrel merge` writes them again."
        ) from None
    return Result(folder.resolve(), tables, manifest)
