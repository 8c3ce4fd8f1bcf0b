"""The random steel properties of a frame, and the samples of them."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass

import numpy as np
from numpy.typing import NDArray

from seisrel import schema, units
from seisrel.errors import InputError, located
from seisrel.reliability.sampling import unit_points
from seisrel.reliability.variables import FAMILIES, Distribution, truncated
from seisrel.structure.frame import Steel
from seisrel.structure.frame_file import SteelTable
from seisrel.study.file import MethodTable, VariablesTable, VariableTable

_DIMENSIONS = {"E": units.STRESS, "Fy": units.STRESS, "hardening": units.RATIO}


@dataclass(frozen=True)
class Variable:
    """A variable in SI. `mean` and `cov` are those before truncation, and a COV of 0 makes a constant."""

    mean: float
    cov: float = 0.0
    distribution: str = "lognormal"
    lower: float | None = None
    upper: float | None = None

    def frozen(self) -> Distribution:
        whole = FAMILIES[self.distribution](self.mean, self.cov)
        return whole if self.lower is None and self.upper is None else truncated(whole, self.lower, self.upper)


def _variable(name: str, table: VariableTable, default_mean: float) -> Variable:
    def in_si(key: str) -> float | None:
        with located(f"variables.{name}.{key}"):
            return None if (given := getattr(table, key)) is None else units.to_si(given, _DIMENSIONS[name])

    mean = in_si("mean")
    if mean is not None:
        with located(f"variables.{name}.mean"):
            schema.validate_field(SteelTable, name, table.mean)
    variable = Variable(
        default_mean if mean is None else mean, table.cov, table.distribution, in_si("lower"), in_si("upper")
    )
    if variable.cov:
        with located(f"variables.{name}"):
            variable.frozen()
    return variable


def resolve_variables(tables: VariablesTable, steel: Steel) -> dict[str, Variable]:
    """Every steel property as a variable. What the study does not give is the frame's own."""
    return {
        name: _variable(name, table, own) if (table := getattr(tables, name)) else Variable(own)
        for name, own in asdict(steel).items()
    }


def portable(values: NDArray[np.float64], bits: int = 24) -> NDArray[np.float64]:
    """Values cut to fewer bits: 24 are about seven digits.

    Processors differ in the last bit of exp and log. Stored analyses are found by their exact inputs, so
    without this the nodes of a mixed cluster would not recognise each other's work.
    """
    mantissas, exponents = np.frexp(values)
    return np.ldexp(np.round(mantissas * 2**bits) / 2**bits, exponents)


def draw(variables: Mapping[str, Variable], method: MethodTable, seed: int) -> dict[str, NDArray[np.float64]]:
    """All the samples of a frame's steel. Every frame maps the same points of the unit cube."""
    points = unit_points(method.kind, list(variables), method.samples, seed)
    samples = {
        name: portable(variable.frozen().ppf(points[name])) if variable.cov else np.full(method.samples, variable.mean)
        for name, variable in variables.items()
    }
    for name, values in samples.items():
        impossible = (values < 0) | (values >= 1) if name == "hardening" else values <= 0
        if impossible.any():
            raise InputError(
                f"variables.{name}: sample {impossible.argmax()} is {values[impossible][0]:.4g}, which no steel has. "
                'Use distribution = "lognormal" or a smaller cov, or bound it with lower and upper.'
            )
    return samples
