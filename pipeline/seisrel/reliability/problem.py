"""A limit state of random variables."""

import inspect
from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from seisrel.errors import InputError, suggestion
from seisrel.reliability.joint import Array, Correlations, Joint
from seisrel.reliability.variables import Distribution

LimitState = Callable[..., ArrayLike]


def _arguments(limit_state: LimitState, names: list[str]) -> list[str]:
    """The variables that a function takes."""
    parameters = inspect.signature(limit_state).parameters.values()
    for parameter in parameters:
        is_required = parameter.default is parameter.empty and parameter.kind is not parameter.VAR_KEYWORD
        if is_required and parameter.name not in names:
            raise InputError(
                f'the limit state takes "{parameter.name}", which is no variable. {suggestion(parameter.name, names)}'
            )
    takes_all = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters)
    return names if takes_all else [parameter.name for parameter in parameters if parameter.name in names]


class Problem:
    """Failure is where `limit_state` is negative. It gets the variables that it names, as NumPy arrays, by keyword.

    A variable is a frozen SciPy distribution or a constant. `correlations` maps pairs of names to their
    ordinary (Pearson) correlation. Where the limit state cannot be computed, it may give NaN.
    """

    def __init__(
        self,
        limit_state: LimitState,
        variables: Mapping[str, Distribution | float],
        correlations: Correlations | None = None,
    ) -> None:
        self.limit_state, self.variables, self.correlations = limit_state, dict(variables), dict(correlations or {})
        self._joint = Joint(self.variables, self.correlations)
        self._arguments = _arguments(limit_state, list(self.variables))
        if not self._joint.names:
            raise InputError("no variable is random. Give at least one distribution.")


class Margin:
    """A problem's limit state as a function of rows of standard normal space. It counts its evaluations."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self.joint = problem, problem._joint
        self.dimension = len(self.joint.names)
        self.evaluations = self.unknown = 0

    def of_values(self, values: Mapping[str, Array]) -> Array:
        count = len(next(iter(values.values())))
        g = np.asarray(
            self._problem.limit_state(**{name: values[name] for name in self._problem._arguments}), dtype=float
        )
        if g.shape != (count,):
            raise InputError(
                f"the limit state gave shape {g.shape} for {count} samples. It must give one value for each: "
                "use np.minimum and np.maximum rather than min and max, or wrap it in np.vectorize."
            )
        self.evaluations += count
        self.unknown += int(np.isnan(g).sum())
        return g

    def __call__(self, u: Array) -> Array:
        return self.of_values(self.joint.physical(u))

    def at(self, point: Array) -> float:
        return float(self(point[None])[0])

    def or_failure(self, u: Array) -> Array:
        """For sampling: what is unknown is never called safe."""
        return np.nan_to_num(self(u), nan=-np.inf, posinf=np.inf, neginf=-np.inf)

    def values_at(self, point: Array) -> dict[str, float]:
        return {name: float(values[0]) for name, values in self.joint.physical(point[None]).items()}


def check_count(name: str, value: int, least: int, most: int = 100_000_000) -> None:
    if not isinstance(value, int | np.integer) or not least <= value <= most:
        raise InputError(f"{name} must be a whole number from {least:,} to {most:,}, not {value!r}.")
