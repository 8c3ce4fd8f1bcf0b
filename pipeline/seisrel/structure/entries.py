"""How a study names a frame: a file with any keys changed, a brief for the generator, or all its keys in place."""

import tomllib
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, PlainValidator

from seisrel import bundled, schema
from seisrel.errors import InputError, located
from seisrel.schema import OneOrMore
from seisrel.structure.frame import Frame
from seisrel.structure.frame_file import frame_from, load_frame
from seisrel.structure.generator.brief import Brief
from seisrel.structure.generator.sizing import size_frame
from seisrel.structure.generator.writing import frame_text
from seisrel.structure.gravity import check_gravity


def _entry(entry: Any) -> dict[str, Any]:
    table = {"frame": entry} if isinstance(entry, str) else entry
    if isinstance(table, dict):
        kinds = {"frame": str, "model": str, "generate": dict, "storeys": list}
        if isinstance(table.get(key := next((key for key in kinds if key in table), "frame")), kinds[key]):
            return table
    raise InputError(
        'name a frame, or give a table like { frame = "steel-mrf-3", elastic = true }, { generate = { storeys = 6 } } '
        'or { model = "own.py", ... }.'
    )


FrameEntries = Annotated[
    tuple[Annotated[dict[str, Any], PlainValidator(_entry)], ...], OneOrMore, Field(min_length=1, max_length=1000)
]


@lru_cache(maxsize=64)
def _sized(brief: Brief, folder: Path, _catalogue_version: int) -> str:
    design = size_frame(brief, "generated", folder)
    if design.shortfalls:
        raise InputError(f"{design.shortfalls[0]} Use a catalogue with heavier sections.")
    return frame_text(design, brief.catalogue)


def generated_content(keys: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """The content of the frame file that `seisrel generate` would write."""
    brief = schema.validate(Brief, keys)
    with located("catalogue"):
        version = bundled.locate("catalogue", brief.catalogue, folder).stat().st_mtime_ns
    return tomllib.loads(_sized(brief, folder.resolve(), version))


def load_entry(entry: Mapping[str, Any], folder: Path) -> Frame:
    """Paths are relative to `folder`."""
    if "model" in entry:
        raise InputError("your own model is for time histories only. Name a frame file.")
    if "frame" in entry:
        return load_frame(entry["frame"], folder, **{key: value for key, value in entry.items() if key != "frame"})
    content, name = dict(entry), "frame"
    if "generate" in content:
        with located("generate"):
            content, name = schema.merged(generated_content(content.pop("generate"), folder), content), "generated"
    frame = frame_from(content, name, folder)
    check_gravity(frame)
    return frame
