"""The search for the point of a limit-state surface that is nearest the origin of standard normal space."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
from scipy import linalg

from seisrel.reliability.joint import Array

Function = Callable[[Array], Array]

_HALVINGS = 8
# Curvatures take n² evaluations, so only problems up to this size are checked for a saddle.
_CHECKED_DIMENSIONS = 12


@dataclass(frozen=True)
class Options:
    """Distances in standard normal space: of differences, of convergence, and how far out to look."""

    step: float
    tolerance: float
    reach: float
    max_iterations: int


@dataclass(frozen=True)
class Iterate:
    """A point, and the limit state's value and gradient there."""

    u: Array
    g: float
    gradient: Array

    @property
    def alpha(self) -> Array:
        """The unit vector towards failure."""
        return np.asarray(-self.gradient / np.linalg.norm(self.gradient))

    @property
    def beta(self) -> float:
        """The distance from the origin to the zero of the tangent plane. It is negative if the origin fails."""
        return float(self.alpha @ self.u + self.g / np.linalg.norm(self.gradient))


@dataclass
class Search:
    """`trouble` is empty if the last iterate is a design point."""

    iterates: list[Iterate] = field(default_factory=list)
    trouble: str = ""
    out_of_reach: bool = False
    stepped_aside: bool = False


def _linearised(function: Function, u: Array, g: float, step: float) -> Iterate | None:
    """None where there is no slope to follow."""
    sides = function(u + step * np.vstack([np.eye(len(u)), -np.eye(len(u))]))
    if not np.isfinite([g, *sides]).all():
        return None
    gradient = np.subtract(*sides.reshape(2, -1)) / (2 * step)
    return Iterate(u, g, gradient) if np.linalg.norm(gradient) > 1e-9 * np.abs(sides).max() else None


def _line_search(function: Function, here: Iterate, target: Array) -> tuple[Array, float] | None:
    """The first of the halved steps that lowers the merit ½ |u|² + c |g| (Zhang and Der Kiureghian)."""
    weight = 2 * max(math.hypot(*here.u), abs(here.beta), 1.0) / np.linalg.norm(here.gradient)
    merit = here.u @ here.u / 2 + weight * abs(here.g)
    slope = here.u @ (target - here.u) + weight * np.sign(here.g) * (here.gradient @ (target - here.u))
    for size in 0.5 ** np.arange(_HALVINGS + 1):
        u = here.u + size * (target - here.u)
        g = float(function(u[None])[0])
        if u @ u / 2 + weight * abs(g) <= merit + 0.1 * size * min(slope, 0):
            return u, g
    return None


def _iterate(function: Function, start: Array, options: Options) -> Search:
    """Hasofer, Lind, Rackwitz and Fiessler: step towards the nearest zero of the tangent plane."""
    search, u, g = Search(), start, float(function(start[None])[0])
    for _ in range(options.max_iterations):
        if (here := _linearised(function, u, g, options.step)) is None:
            search.trouble = "The limit state has no slope, or no value, where the search reached."
            return search
        search.iterates.append(here)
        target = float(np.clip(here.beta, -options.reach, options.reach)) * here.alpha
        at_edge = abs(here.beta) > options.reach and np.linalg.norm(u) > 0.999 * options.reach and g * here.beta > 0
        if not at_edge and np.linalg.norm(here.beta * here.alpha - u) <= options.tolerance:
            return search
        moved = _line_search(function, here, target)
        if at_edge and (moved is None or abs(moved[1] - g) < 0.05 * abs(g)):
            sense = "failure" if g > 0 else "safe point"
            search.trouble, search.out_of_reach = f"The search found no {sense} within β = {options.reach:g}.", True
            return search
        if moved is None:
            # At a mild corner the direction never settles, but the distance does.
            if abs(g) / math.hypot(*here.gradient) + abs(math.hypot(*u) - abs(here.beta)) > options.tolerance:
                search.trouble = "The search is stuck: the limit state may have a corner, or noise, where it reached."
            return search
        u, g = moved
    search.trouble = f"The search did not settle in {options.max_iterations} iterations."
    return search


def curvatures(function: Function, point: Iterate, step: float) -> tuple[Array, Array]:
    """The principal curvatures of the surface, positive where it bends into the failure side, and their directions."""
    tangents = linalg.null_space(point.alpha[None]).T
    pairs = list(combinations(range(len(tangents)), 2))
    directions = np.vstack([tangents, *(tangents[i] + tangents[j] for i, j in pairs)])
    if not len(directions):
        return np.zeros(0), tangents
    second = (
        np.add(*function(point.u + step * np.vstack([directions, -directions])).reshape(2, -1)) - 2 * point.g
    ) / step**2
    if not np.isfinite(second).all():
        return np.full(len(tangents), math.nan), tangents
    hessian = np.diag(second[: len(tangents)])
    for (i, j), along_both in zip(pairs, second[len(tangents) :], strict=True):
        hessian[i, j] = hessian[j, i] = (along_both - hessian[i, i] - hessian[j, j]) / 2
    values, vectors = np.linalg.eigh(hessian / np.linalg.norm(point.gradient))
    return values, vectors.T @ tangents


def find_design_point(function: Function, start: Array, options: Options) -> Search:
    """A local search. It steps aside from a start with no slope, and from a saddle where it ends on one."""
    search = _iterate(function, start, options)
    if not search.iterates:
        search = _iterate(function, start + 0.5 + 0.2 * np.sin(np.arange(len(start))), options)
        search.stepped_aside = True
    if search.trouble or len(start) > _CHECKED_DIMENSIONS:
        return search
    found = search.iterates[-1]
    values, directions = curvatures(function, found, 10 * options.step)
    if (found.beta * values < -1).any():
        aside = _iterate(
            function, found.u + 0.4 * abs(found.beta) * directions[np.argmin(found.beta * values)], options
        )
        if not aside.trouble and abs(aside.iterates[-1].beta) < abs(found.beta):
            search.iterates += aside.iterates
            search.stepped_aside = True
        elif aside.trouble:
            search.trouble = "The search ended on a saddle of the limit state, and found no nearer point beside it."
    return search
