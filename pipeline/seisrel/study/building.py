"""Studies and frames made in code. Their keys are those of the files, and are checked in the same way."""

import copy
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

import numpy as np
import tomli_w

from seisrel import bundled, schema
from seisrel.errors import located
from seisrel.structure.entries import generated_content, load_entry
from seisrel.structure.linear import ElasticFrame
from seisrel.structure.model import build_model
from seisrel.study.file import StudyFile
from seisrel.study.source import Source, read_source, source_of
from seisrel.study.sweep import case_content, sweep_cases
from seisrel.text import create_text


def _plain(value: Any) -> Any:
    """As TOML would hold it. A key whose value is None is left out."""
    if isinstance(value, _Keys):
        return value.to_dict()
    if isinstance(value, Mapping):
        return {str(key): _plain(entry) for key, entry in value.items() if entry is not None}
    if isinstance(value, list | tuple | range | np.ndarray):
        return list(map(_plain, value))
    if isinstance(value, np.generic):
        return value.item()
    return value if isinstance(value, str | int | float) else str(value)


class _Keys:
    _content: dict[str, Any]

    def to_dict(self) -> dict[str, Any]:
        """A copy of its keys."""
        return copy.deepcopy(self._content)

    def save(self, path: str | Path) -> None:
        """Write it as a new file. Relative paths in it are written as they are."""
        create_text(Path(path), tomli_w.dumps(self._content))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and other._content == self._content

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{key}={value!r}' for key, value in self._content.items())})"


class Frame(_Keys):
    """A frame with the keys of a frame file. Raises InputError if they are wrong, or if it cannot stand."""

    def __init__(self, **keys: Any) -> None:
        self._content = _plain(keys)
        self._frame = load_entry(self._content, Path())

    @classmethod
    def load(cls, frame: str | Path) -> Self:
        """From a file, or a bundled frame."""
        with located(path := bundled.locate("frame", frame)):
            content = {"name": path.stem} | schema.read_toml(path)
            if isinstance(catalogue := content.get("catalogue"), str) and (path.parent / catalogue).is_file():
                content["catalogue"] = (path.parent / catalogue).resolve()
            return cls(**content)

    @classmethod
    def generate(cls, storeys: int, **keys: Any) -> Self:
        """Sized as by `seisrel generate`, whose options are the keys."""
        return cls(name=f"frame-{storeys}", **generated_content(_plain({"storeys": storeys, **keys}), Path()))

    def replace(self, **changes: Any) -> Self:
        """With some keys changed. Within a table, only those that are given change."""
        return type(self)(**schema.merged(self._content, changes))

    @property
    def periods(self) -> list[float]:
        """Of the elastic frame under its gravity load: one for each storey, in seconds."""
        modes = ElasticFrame(build_model(self._frame), self._frame.steel.E).modes()
        return list(modes.periods[: len(self._frame.storeys)].tolist())


class Study(_Keys):
    """A study with the keys of a study file, whose `frames` may be Frames. Paths are relative to the working folder.

    Raises InputError if a key is wrong. Its frames and records are read when it is run.
    """

    def __init__(self, **keys: Any) -> None:
        self._content, self._path = _plain(keys), Path("study")
        if self._content.get("kind", "time-history") == "time-history":
            for values in sweep_cases(self._content["sweep"]) if "sweep" in self._content else [{}]:
                schema.validate(StudyFile, case_content(self._content, values))

    @classmethod
    def load(cls, study: str | Path) -> Self:
        """From a file, or a bundled study. Paths stay relative to that file."""
        source = read_source(study)
        with located(source.path):
            loaded = cls(**source.content)
        loaded._path = source.path.resolve()
        return loaded

    def replace(self, **changes: Any) -> Self:
        """With some keys changed. Within a table, only those that are given change, and None removes one."""
        changed = type(self)(**schema.merged(self._content, changes))
        changed._path = self._path
        return changed


def as_source(study: str | Path | Study, *, records: str | Path | None = None, **options: Any) -> Source:
    if isinstance(study, Study):
        return source_of(study.to_dict(), study._path, records, **options)
    return read_source(study, records=records, **options)
