"""Points in the unit cube, one named axis for each variable.

Point i depends on the seed and on i alone, so more samples extend a sample and never replace it. A
Latin hypercube also depends on its size, and a Sobol sequence on the names of the other axes.
"""

import hashlib
from collections.abc import Callable, Collection, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import special
from scipy.stats import qmc

Points = dict[str, NDArray[np.float64]]


def named_stream(seed: int, name: str) -> np.random.Generator:
    """A random stream of its own for each name, which no other name's presence changes."""
    return np.random.default_rng([seed, int.from_bytes(hashlib.sha256(name.encode()).digest()[:8])])


def _monte_carlo(names: Collection[str], count: int, seed: int) -> Points:
    return {name: named_stream(seed, name).random(count) for name in names}


def _latin_hypercube(names: Collection[str], count: int, seed: int) -> Points:
    return {name: qmc.LatinHypercube(1, rng=named_stream(seed, name)).random(count)[:, 0] for name in names}


def _sobol(names: Collection[str], count: int, seed: int) -> Points:
    sequence = qmc.Sobol(max(len(names), 1), bits=52, rng=named_stream(seed, "sobol"))
    points = sequence.random_base2((count - 1).bit_length())[:count]
    return {name: points[:, axis] for axis, name in enumerate(sorted(names))}


SAMPLERS: dict[str, Callable[[Collection[str], int, int], Points]] = {
    "monte-carlo": _monte_carlo,
    "latin-hypercube": _latin_hypercube,
    "sobol": _sobol,
}


def unit_points(kind: str, names: Collection[str], count: int, seed: int) -> Points:
    """`count` points strictly inside the cube, by one of SAMPLERS."""
    return {name: np.clip(u, 2**-53, 1 - 2**-53) for name, u in SAMPLERS[kind](names, count, seed).items()}


def standard_points(kind: str, names: Sequence[str], count: int, seed: int) -> NDArray[np.float64]:
    """The same points in standard normal space, with a column for each name."""
    points = unit_points(kind, names, count, seed)
    return np.asarray(special.ndtri(np.reshape([points[name] for name in names], (len(names), count)))).T
