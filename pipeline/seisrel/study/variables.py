"""The random inputs of a frame's analyses, and the samples of them."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from itertools import combinations, product

import numpy as np

from seisrel import schema, units
from seisrel.engines.properties import FACTORS, LOCAL, STEEL, input_names
from seisrel.errors import InputError, located
from seisrel.reliability.joint import Array, Joint
from seisrel.reliability.sampling import standard_points
from seisrel.structure.frame import Frame
from seisrel.structure.frame_file import SteelTable
from seisrel.study.distributions import Variable, resolve
from seisrel.study.file import CorrelationTable, FrameVariableTable, VariablesTable

MAX_VALUES = 60_000_000


@dataclass(frozen=True)
class FrameVariable(Variable):
    """Drawn once `per` frame, storey or member. `correlation` is that between any two of those draws."""

    per: str = "frame"
    correlation: float = 0.0


def portable(values: Array, bits: int = 24) -> Array:
    """Values cut to fewer bits: 24 are about seven digits.

    Processors differ in the last bit of exp and log. Stored analyses are found by their exact inputs, so
    without this the nodes of a mixed cluster would not recognise each other's work.
    """
    mantissas, exponents = np.frexp(values)
    return np.ldexp(np.round(mantissas * 2**bits) / 2**bits, exponents)


@dataclass(frozen=True)
class RandomInputs:
    """The variables of one frame. Its steel is always among them, if only as constants."""

    variables: Mapping[str, FrameVariable]
    correlations: Sequence[tuple[str, str, float]]
    storeys: int
    members: int

    def columns(self, name: str) -> list[str]:
        return input_names(name, self.variables[name].per, self.storeys, self.members)

    @property
    def names(self) -> list[str]:
        return [column for name in self.variables for column in self.columns(name)]

    def marginals(self) -> dict[str, object]:
        frozen = {name: variable.frozen() for name, variable in self.variables.items()}
        return {column: frozen[name] for name in self.variables for column in self.columns(name)}

    def pair_correlations(self) -> dict[tuple[str, str], float]:
        """Between columns. Two local variables correlate fully only at the same place."""
        pairs = {
            pair: variable.correlation
            for name, variable in self.variables.items()
            for pair in (combinations(self.columns(name), 2) if variable.correlation else ())
        }
        for first, second, coefficient in self.correlations:
            apart = min(self.variables[name].correlation for name in (first, second))
            is_local = all(self.variables[name].per != "frame" for name in (first, second))
            for (i, a), (j, b) in product(enumerate(self.columns(first)), enumerate(self.columns(second))):
                if value := coefficient * (apart if is_local and i != j else 1):
                    pairs[a, b] = value
        return pairs

    def joint(self) -> Joint:
        return Joint(self.marginals(), self.pair_correlations())

    def exact(self, values: Mapping[str, Array]) -> dict[str, Array]:
        """Values as analyses take them, in the order of `names`."""
        return {
            column: portable(values[column]) if variable.cov else values[column]
            for name, variable in self.variables.items()
            for column in self.columns(name)
        }

    def impossible(self, values: Mapping[str, Array]) -> dict[str, np.ndarray]:
        """For each column, the samples that no structure has."""
        return {
            column: (values[column] < 0) | (values[column] >= 1)
            if name in ("hardening", "damping")
            else values[column] < (0 if name == "live" else np.finfo(float).tiny)
            for name in self.variables
            for column in self.columns(name)
        }

    def draw(self, kind: str, samples: int, seed: int) -> dict[str, Array]:
        """All the samples. Every frame maps the same points of standard normal space."""
        if samples * len(self.names) > MAX_VALUES:
            raise InputError(
                f"method.samples: {len(self.names)} variables allow {MAX_VALUES // len(self.names):,} at most."
            )
        joint = self.joint()
        values = self.exact(joint.physical(standard_points(kind, joint.names, samples, seed)))
        for column, bad in self.impossible(values).items():
            if bad.any():
                raise InputError(
                    f"variables.{column}: sample {bad.argmax()} is {values[column][bad][0]:.4g}, which no frame has. "
                    'Use distribution = "lognormal" or a smaller cov, or bound it with lower and upper.'
                )
        return values


def _variable(name: str, table: FrameVariableTable, own: float) -> FrameVariable:
    key = f"variables.{name}"
    if name in STEEL and table.mean is not None:
        with located(f"{key}.mean"):
            schema.validate_field(SteelTable, name, table.mean)
    variable = resolve(table, key, units.STRESS if name in ("E", "Fy") else units.RATIO, own)
    if name in FACTORS and not 0.1 <= variable.mean <= 10:
        raise InputError(f"{key}.mean: is a factor on the frame's own value, from 0.1 to 10. Leave it out for 1.")
    if table.per != "frame" and name not in LOCAL:
        raise InputError(f"{key}.per: only {', '.join(LOCAL)} can differ within a frame. Remove it.")
    if table.correlation and (table.per == "frame" or not variable.cov):
        raise InputError(f'{key}.correlation: is between random storeys or members. Add per = "storey", or remove it.')
    return FrameVariable(**asdict(variable), per=table.per, correlation=table.correlation)


def random_inputs(tables: VariablesTable, correlations: Sequence[CorrelationTable], frame: Frame) -> RandomInputs:
    """What the study does not give is the frame's own."""
    own = asdict(frame.steel) | {"damping": frame.damping.ratio} | dict.fromkeys(FACTORS, 1.0)
    variables = {
        name: _variable(name, table, mean) if (table := getattr(tables, name)) else FrameVariable(mean)
        for name, mean in own.items()
        if name in STEEL or getattr(tables, name)
    }
    for index, table in enumerate(correlations):
        if missing := [name for name in table.between if name not in variables or not variables[name].cov]:
            raise InputError(f'correlations[{index}].between: "{missing[0]}" is not random. Add it under [variables].')
        if {variables[name].per for name in table.between} == {"storey", "member"}:
            raise InputError(
                f"correlations[{index}].between: one is per storey and one per member. Give them the same."
            )
    members = len(frame.storeys) * (2 * len(frame.bays) + 1)
    pairs = [(table.between[0], table.between[1], table.coefficient) for table in correlations]
    inputs = RandomInputs(variables, pairs, len(frame.storeys), members)
    with located("correlations"):
        inputs.joint()
    return inputs
