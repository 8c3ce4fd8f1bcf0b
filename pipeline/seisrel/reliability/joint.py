"""Variables with their correlations, and the Nataf transformation from independent standard normal space."""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from numbers import Real

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from seisrel.errors import InputError, suggestion
from seisrel.reliability.variables import Distribution

Array = NDArray[np.float64]
Correlations = Mapping[tuple[str, str], float]

# Beyond this, Φ(-u) is no longer a number.
FARTHEST = 37.0


@lru_cache(maxsize=256)
def _closed_form(distribution: Distribution) -> Callable[[Array], Array] | None:
    """For the two families that have one. SciPy's overhead in `ppf` would be most of the time of a search."""
    start, (median, above) = distribution.support()[0], distribution.ppf([0.5, special.ndtr(1)])
    if distribution.dist.name == "norm":
        return lambda z: median + (above - median) * z
    if distribution.dist.name == "lognorm":
        return lambda z: start + (median - start) * ((above - start) / (median - start)) ** z
    return None


def _from_normal(distribution: Distribution, z: Array) -> Array:
    """F⁻¹(Φ(z)), each half from its own tail so that neither loses precision."""
    if closed_form := _closed_form(distribution):
        return closed_form(z)
    tail, values = special.ndtr(-np.minimum(np.abs(z), FARTHEST)), np.empty(z.shape)
    for half, inverse in ((z <= 0, distribution.ppf), (z > 0, distribution.isf)):
        if half.any():
            values[half] = inverse(tail[half])
    return values


def _normal_correlation(first: Distribution, second: Distribution, target: float) -> float | None:
    """The correlation in normal space that gives two variables the `target` one, if any does."""
    z, weights = np.polynomial.hermite_e.hermegauss(32)
    weights = weights / weights.sum()

    def standardised(distribution: Distribution, at: Array) -> Array:
        values = _from_normal(distribution, z)
        mean = weights @ values
        return np.asarray((_from_normal(distribution, at) - mean) / math.sqrt(weights @ (values - mean) ** 2))

    def excess(rho: float) -> float:
        given_first = standardised(second, rho * z[:, None] + math.sqrt(1 - rho**2) * z) @ weights
        return float(weights @ (standardised(first, z) * given_first)) - target

    return optimize.brentq(excess, -1, 1, xtol=1e-12) if excess(-1) < 0 < excess(1) else None


class Joint:
    """Marginal distributions joined by a normal copula. A plain number among them is a constant.

    `names` lists the random ones, in the order of the columns of standard normal space.
    """

    def __init__(self, variables: Mapping[str, Distribution | float], correlations: Correlations | None = None) -> None:
        self.constants = {name: float(value) for name, value in variables.items() if isinstance(value, Real)}
        self.marginals: dict[str, Distribution] = {n: v for n, v in variables.items() if n not in self.constants}
        self.names = list(self.marginals)
        for name, marginal in self.marginals.items():
            if not hasattr(getattr(marginal, "dist", None), "pdf") or not np.isfinite(marginal.ppf(0.5)):
                raise InputError(
                    f'"{name}" is not a number or a valid frozen continuous distribution. Give one like norm(5, 1).'
                )
        self.correlation, in_normal_space = np.eye(len(self.names)), np.eye(len(self.names))
        solved: dict[tuple[int, int, float], float | None] = {}  # many members often share one distribution
        for pair, target in (correlations or {}).items():
            i, j = self._places(pair)
            first, second = (self.marginals[name] for name in pair)
            if (key := (id(first), id(second), target)) not in solved:
                solved[key] = _normal_correlation(first, second, target)
            if solved[key] is None:
                raise InputError(f"{pair[0]} and {pair[1]} cannot have a correlation of {target:g}. Give a weaker one.")
            self.correlation[[i, j], [j, i]], in_normal_space[[i, j], [j, i]] = target, solved[key]
        try:
            self._factor = np.linalg.cholesky(in_normal_space)
        except np.linalg.LinAlgError:
            raise InputError(
                "the correlations contradict one another. Weaken some, or add those that they imply."
            ) from None
        self.is_independent = not np.any(self.correlation - np.eye(len(self.names)))

    def _places(self, pair: tuple[str, str]) -> list[int]:
        for name in pair:
            if name not in self.names:
                raise InputError(f'"{name}" has a correlation, but is not random. {suggestion(name, self.names)}')
        if len(set(pair)) != 2:
            raise InputError(f"a correlation is between two different variables, not {pair}.")
        return [self.names.index(name) for name in pair]

    def physical(self, u: Array) -> dict[str, Array]:
        """The values of all variables at each row of `u`."""
        z = u if self.is_independent else u @ self._factor.T
        random = {name: _from_normal(self.marginals[name], z[:, column]) for column, name in enumerate(self.names)}
        return random | {name: np.full(len(u), value) for name, value in self.constants.items()}

    def standard(self, point: Mapping[str, float]) -> Array:
        """The point of standard normal space with these values."""
        z = [
            special.ndtri(below)
            if (below := marginal.cdf(point[name])) < 0.5
            else -special.ndtri(marginal.sf(point[name]))
            for name, marginal in self.marginals.items()
        ]
        return np.linalg.solve(self._factor, np.clip(z, -FARTHEST, FARTHEST))

    def at_means(self) -> Array:
        """The means in standard normal space, or the median of a variable that has none."""
        means = {name: marginal.mean() for name, marginal in self.marginals.items()}
        return self.standard(
            {n: mean if np.isfinite(mean) else self.marginals[n].median() for n, mean in means.items()}
        )

    def sensitivities(self, alpha: Array) -> dict[str, float]:
        """A unit direction in standard normal space, as one in the variables themselves, whatever their order."""
        direction = np.linalg.solve(self._factor.T, alpha)
        return dict(zip(self.names, (direction / np.linalg.norm(direction)).tolist(), strict=True))
