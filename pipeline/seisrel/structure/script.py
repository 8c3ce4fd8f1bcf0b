"""A user's own OpenSeesPy model: the Python files that build it, read but not yet run."""

import ast
from dataclasses import asdict, dataclass
from typing import Any

from seisrel.errors import InputError, suggestion
from seisrel.structure.frame import Damping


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
