"""Read the entry of a study that names a user's own model, and the files that it needs."""

import ast
import hashlib
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, PlainValidator

from seisrel import schema, units
from seisrel.errors import InputError, located
from seisrel.schema import Name, OneOrMore, Table
from seisrel.structure.frame import Damping
from seisrel.structure.frame_file import DampingTable
from seisrel.structure.script import Script
from seisrel.text import read_bytes, read_text

_MAX_SOURCE_BYTES = 5_000_000
_MAX_DATA_BYTES = 200_000_000


def _size_of(dimension: units.Dimension) -> AfterValidator:
    def check(unit: str) -> str:
        units.unit_factor(unit, dimension)
        return unit

    return AfterValidator(check)


class _UnitsTable(Table):
    length: Annotated[str, _size_of(units.LENGTH)]
    force: Annotated[str, _size_of(units.FORCE)]


def _own_or_rayleigh(entry: Any) -> DampingTable | Literal["own"]:
    if entry == "own":
        return "own"
    if not isinstance(entry, dict | DampingTable):
        raise InputError('give a table like { ratio = 0.05, modes = [1, 2] }, or "own" if the function sets it.')
    return entry if isinstance(entry, DampingTable) else schema.validate(DampingTable, entry)


class ScriptTable(Table):
    model: str
    function: str = "build"
    name: Name | None = None
    units: _UnitsTable
    damping: Annotated[DampingTable | Literal["own"], PlainValidator(_own_or_rayleigh)] = DampingTable()
    files: Annotated[tuple[str, ...], OneOrMore, Field(max_length=1000)] = ()


def _imported(source: str, path: Path) -> list[str]:
    try:
        tree = ast.parse(source, str(path))
    except SyntaxError as error:
        raise InputError(f"{path}: line {error.lineno}: {error.msg}. Mend it: {(error.text or '').strip()}") from None
    nodes = list(ast.walk(tree))
    plain = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    return plain + [node.module for node in nodes if isinstance(node, ast.ImportFrom) and node.module]


def _sources(path: Path) -> dict[str, str]:
    """The file, and the files beside it that it imports, however indirectly."""
    sources: dict[str, str] = {}
    waiting = [path]
    while waiting:
        if (file := waiting.pop()).stem not in sources:
            with located(file):
                sources[file.stem] = read_text(file, max_bytes=_MAX_SOURCE_BYTES)
            beside = (path.with_name(f"{name}.py") for name in _imported(sources[file.stem], file))
            waiting += filter(Path.is_file, beside)
    return sources


def load_script(entry: dict[str, Any], folder: Path) -> Script:
    """The script of an entry under a study's `frames`. Its paths are relative to `folder`."""
    table = schema.validate(ScriptTable, entry)
    path, data = (folder / Path(table.model).expanduser()).resolve(), []
    for name in table.files:
        with located(f"files: {name}"):
            data.append(hashlib.sha256(read_bytes(folder / name, max_bytes=_MAX_DATA_BYTES)).hexdigest())
    damping = None
    if isinstance(table.damping, DampingTable):
        modes = table.damping.modes or (1, 2)
        damping = Damping(table.damping.ratio, (modes[0], modes[-1]))
    sizes = units.unit_factor(table.units.length, units.LENGTH), units.unit_factor(table.units.force, units.FORCE)
    sources = tuple(_sources(path).items())
    return Script(table.name or path.stem, str(path), table.function, sources, tuple(data), *sizes, damping)
