"""The engines, and what a scheduler must know about each."""

from dataclasses import dataclass
from importlib import import_module

from seisrel.engines.batch.layout import WIDTH
from seisrel.engines.case import Case, Columns
from seisrel.errors import InputError
from seisrel.structure.model import Model


@dataclass(frozen=True)
class Engine:
    """`module` holds `analyse(case, inputs)`, and is imported only by the process that calls it.

    `seconds_per_effort` is a rough time for one member and one step, and only sizes blocks of work.
    `lanes` analyses cost no more than one.
    """

    name: str
    module: str
    seconds_per_effort: float
    lanes: int = 1

    def analyse(self, case: Case, inputs: Columns) -> Columns:
        results: Columns = import_module(self.module).analyse(case, inputs)
        return results

    def check(self, model: Model) -> None:
        """Refuse a model that the engine would have to approximate."""

    def needs_compiling(self) -> bool:
        return False

    def load(self) -> bool:
        """Make the engine ready in this process, and quick to load in others."""
        return bool(import_module(self.module))


class _BatchEngine(Engine):
    def check(self, model: Model) -> None:
        if model.rigid_floors:
            raise InputError("the batch engine does not cover rigid floors: use --engine opensees.")

    def needs_compiling(self) -> bool:
        from seisrel.engines.batch.compiled import is_cached

        return not is_cached()

    def load(self) -> bool:
        from seisrel.engines.batch.compiled import kernel

        return bool(kernel())


JUDGE = "opensees"
ENGINES = {
    "opensees": Engine("opensees", "seisrel.engines.opensees.history", 2e-5),
    "batch": _BatchEngine("batch", "seisrel.engines.batch.analysis", 1.5e-8, WIDTH),
}
