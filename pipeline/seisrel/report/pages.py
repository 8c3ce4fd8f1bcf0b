"""A page of sentences, tables and figures, as HTML and as Markdown."""

import base64
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from seisrel.report.html import template
from seisrel.text import write_text

Cells = Sequence[dict[str, str]]


@dataclass(frozen=True)
class Section:
    """`figures` maps the name of each figure's file to its SVG."""

    title: str
    paragraphs: Sequence[str] = ()
    table: Cells = ()
    figures: dict[str, str] | None = None


def _plain(text: str) -> str:
    """Users' text stays text."""
    return re.sub(r"([\\`*_\[\]<|&$])", r"\\\1", " ".join(text.split()))


def markdown_table(rows: Cells) -> str:
    lines = [list(rows[0]), ["---"] * len(rows[0]), *(row.values() for row in rows)]
    return "\n".join(f"| {' | '.join(map(_plain, line))} |" for line in lines)


def write_page(folder: Path, sections: Sequence[Section]) -> None:
    """Write report.html, README.md and the figures that the README shows. The first section heads the page."""
    blocks = []
    for number, section in enumerate(sections):
        blocks += [f"{'##' if number else '#'} {_plain(section.title)}", *map(_plain, section.paragraphs)]
        blocks += [markdown_table(section.table)] if section.table else []
        for name, svg in (section.figures or {}).items():
            write_text(folder / f"{name}.svg", svg)
            blocks.append(f"![{name}]({name}.svg)")
    write_text(folder / "README.md", "\n\n".join(blocks) + "\n")
    page = template("page.html.jinja").render(
        sections=sections, embed=lambda svg: base64.b64encode(svg.encode()).decode()
    )
    write_text(folder / "report.html", page)
