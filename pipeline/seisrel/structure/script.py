"""A user's own OpenSeesPy model: the Python files that build it, read but not yet run."""

import ast
import hashlib
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, PlainValidator

from seisrel import schema, units
from seisrel.errors import InputError, located, suggestion
from seisrel.schema import Name, OneOrMore, Table
from seisrel.structure.frame import Damping
from seisrel.structure.frame_file import DampingTable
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


@dataclass(frozen=True)
class Script:
    """`sources` holds the text of each module, the one at `path` first, and `data` the checksums of other files.

    `length` and `force` are the model's units in SI. `arguments` names the variables that `function` takes, each
    with the size in SI of the unit that it gets them in. Without `damping`, the function sets its own.
    """

    name: str
    path: str
    function: str
    sources: tuple[tuple[str, str], ...]
    data: tuple[str, ...]
    length: float
    force: float
    damping: Damping | None
    arguments: tuple[tuple[str, float], ...] = ()
    storeys: int = 0

    def identity(self) -> Any:
        """All that its answers depend on, as JSON."""
        return {key: value for key, value in asdict(self).items() if key not in ("name", "path")}

    def parameters(self) -> tuple[list[str], list[str], bool]:
        """The function's parameters that need a value, those that have a default, and whether it takes any other."""
        functions = {n.name: n for n in ast.parse(self.sources[0][1]).body if isinstance(n, ast.FunctionDef)}
        if self.function not in functions:
            hint = suggestion(self.function, functions) or "Put the commands that build the model in one."
            raise InputError(f'{self.path}: defines no function "{self.function}". {hint}')
        given = functions[self.function].args
        defaults = [*[None] * (len(given.args) - len(given.defaults)), *given.defaults, *given.kw_defaults]
        named = list(zip((*given.args, *given.kwonlyargs), defaults, strict=True))
        return [a.arg for a, d in named if d is None], [a.arg for a, d in named if d], given.kwarg is not None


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
