"""Confidence intervals on a probability, and the reliability index."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import special

CONFIDENCE = 0.95


def reliability_index(pf: float) -> float:
    """β = -Φ⁻¹(Pf), or NaN where that would be infinite."""
    return 0.0 - float(special.ndtri(pf)) if 0 < pf < 1 else math.nan


def zero_failure_bound(trials: int) -> float:
    """The one-sided upper bound on Pf after no failure, 1 - α^(1/n), which is about 3 / n."""
    return -math.expm1(math.log(1 - CONFIDENCE) / trials)


def binomial_interval(failures: int, trials: int, unknown: int = 0) -> tuple[float, float]:
    """The Clopper-Pearson interval, one-sided when no trial failed or all did.

    `unknown` trials count as safe for the lower end and as failures for the upper.
    """
    tail, most = (1 - CONFIDENCE) / 2, failures + unknown
    if most == 0:
        return 0.0, zero_failure_bound(trials)
    if failures == trials:
        return 1 - zero_failure_bound(trials), 1.0
    low = special.betaincinv(failures, trials - failures + 1, tail) if failures else 0.0
    high = special.betaincinv(most + 1, trials - most, 1 - tail) if most < trials else 1.0
    return float(low), float(high)


def mean_interval(least: NDArray[np.float64], most: NDArray[np.float64]) -> tuple[float, float]:
    """An interval on the mean of fractions, each known to lie between `least` and `most`.

    Each end is a quantile of the mean under Dirichlet weights, with one more fraction at 0 or at 1, by the beta
    distribution of the same two moments. For fractions that are all 0 or 1 this is `binomial_interval`.
    """
    if not most.any() or least.min() == 1:
        return binomial_interval(int(least.sum()), len(least))

    def quantile(fractions: NDArray[np.float64], level: float) -> float:
        mean, variance = fractions.mean(), fractions.var() / (len(fractions) + 1)
        if not variance:
            return float(mean)
        size = mean * (1 - mean) / variance - 1
        return float(special.betaincinv(mean * size, (1 - mean) * size, level))

    return quantile(np.append(least, 0), (1 - CONFIDENCE) / 2), quantile(np.append(most, 1), (1 + CONFIDENCE) / 2)
