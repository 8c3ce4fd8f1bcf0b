"""Performance levels, and which analyses exceed them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seisrel.engines.case import COLLAPSED, OK, Columns
from seisrel.reliability.intervals import binomial_interval


@dataclass(frozen=True)
class Level:
    """A level is exceeded when `demand` is above `limit`, which is in SI."""

    name: str
    demand: str
    limit: float


# The transient drifts of steel moment frames in FEMA 356, Table C1-3.
DEFAULT_LEVELS = (
    Level("IO", "peak_drift", 0.007),
    Level("LS", "peak_drift", 0.025),
    Level("CP", "peak_drift", 0.05),
)


@dataclass(frozen=True)
class Outcomes:
    """For each sample under one record: whether it exceeded a level, or stopped before that was known."""

    exceeded: NDArray[np.bool_]
    unknown: NDArray[np.bool_]

    @property
    def interval(self) -> tuple[float, float]:
        return binomial_interval(int(self.exceeded.sum()), len(self.exceeded), int(self.unknown.sum()))


def outcomes(analyses: Columns, level: Level) -> Outcomes:
    """A collapse exceeds every level. A failed analysis is unknown unless it had already passed the limit."""
    status = analyses["status"]
    exceeded = (status == COLLAPSED) | (analyses[level.demand] > level.limit)
    return Outcomes(exceeded, ~exceeded & (status != OK))
