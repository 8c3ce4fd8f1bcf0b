"""What any method finds of one level, for one frame under one record."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisrel.assessment.levels import Outcomes
from seisrel.reliability.intervals import mean_interval, reliability_index


@dataclass(frozen=True, eq=False)
class Finding:
    """`pf` is NaN if there is no answer, and its interval is NaN for a method that has none.

    A suite takes the record's Pf as lying between `least` and `most`, apart from the error that `influence`
    gives sample by sample. `columns` are the method's own, for the table of records.
    """

    pf: float
    low: float
    high: float
    least: float
    most: float
    beta: float
    influence: NDArray[np.float64] = field(default_factory=lambda: np.zeros(0))
    columns: Mapping[str, Any] = field(default_factory=dict)


def sampled(outcomes: Outcomes) -> Finding:
    """The estimate counts unknown analyses as exceeding. If all are unknown, there is none."""
    possible = outcomes.exceeded | outcomes.unknown
    least, most = float(outcomes.exceeded.mean()), float(possible.mean())
    pf = math.nan if outcomes.unknown.all() else most
    counts = {"exceeded": int(outcomes.exceeded.sum()), "unknown": int(outcomes.unknown.sum())}
    return Finding(
        pf, *outcomes.interval, least, most, reliability_index(pf), (possible - most) / len(possible), counts
    )


def certain(finding: Finding) -> Finding:
    """Where nothing is random, more samples would tell nothing more."""
    return replace(finding, low=finding.least, high=finding.most)


def averaged(least: NDArray[np.float64], most: NDArray[np.float64]) -> Finding:
    """From each sample's share of time above a limit. The estimate counts unknown time as above it."""
    pf = float(most.mean()) if (most - least).min() < 1 else math.nan
    counts = {"exceeded": int((least > 0).sum()), "unknown": int((most > least).sum())}
    means, influence = (float(least.mean()), float(most.mean())), (most - most.mean()) / len(most)
    return Finding(pf, *mean_interval(least, most), *means, reliability_index(pf), influence, counts)


def solved(result: Mapping[str, Any]) -> Finding:
    """From the fields of a ReliabilityResult. One that found nothing as far as it looked gives a bound."""
    pf, low, high = result["pf"], result["pf_low"], result["pf_high"]
    if not result["converged"]:
        pf = 0.0 if high < 0.5 else 1.0 if low > 0.5 else math.nan
        low, high = (0.0, 1.0) if math.isnan(pf) else (low, high)
    least, most = (pf, pf) if math.isnan(low) else (low, high)
    own = {key: value for key, value in result.items() if key not in ("pf", "pf_low", "pf_high", "beta", "method")}
    return Finding(pf, low, high, least, most, result["beta"], columns=own)
