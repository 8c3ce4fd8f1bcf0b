"""The engines, and what a scheduler must know about each."""

from dataclasses import dataclass
from importlib import import_module

from seisrel.engines.case import Case, Columns


@dataclass(frozen=True)
class Engine:
    """`module` holds `analyse(case, inputs)`, and is imported only by the process that calls it.

    `seconds_per_effort` is a rough time for one member and one step, and only sizes blocks of work.
    """

    name: str
    module: str
    seconds_per_effort: float

    def analyse(self, case: Case, inputs: Columns) -> Columns:
        results: Columns = import_module(self.module).analyse(case, inputs)
        return results


ENGINES = {engine.name: engine for engine in (Engine("opensees", "seisrel.engines.opensees.history", 2e-5),)}
