"""Performance levels, and which analyses exceed them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seisrel.engines.case import COLLAPSED, OK, Columns
from seisrel.reliability.intervals import binomial_interval


@dataclass(frozen=True)
class Level:
    """A level is exceeded when any of its demands is above its limit, in SI. With several, it is a series system."""

    name: str
    limits: tuple[tuple[str, float], ...]

    @property
    def demands(self) -> list[str]:
        return [demand for demand, _ in self.limits]


# The transient drifts of steel moment frames in FEMA 356, Table C1-3.
DEFAULT_LEVELS = tuple(
    Level(name, (("peak_drift", limit),)) for name, limit in (("IO", 0.007), ("LS", 0.025), ("CP", 0.05))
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
    """A collapse exceeds every level. A failed analysis is unknown unless it had already passed a limit."""
    status = analyses["status"]
    exceeded = np.any([status == COLLAPSED, *(analyses[demand] > limit for demand, limit in level.limits)], axis=0)
    return Outcomes(exceeded, ~exceeded & (status != OK))


def excess(analyses: Columns, level: Level) -> NDArray[np.float64]:
    """ln(demand / limit), the largest of a level's. It is infinite where that was cut short, or NaN if unknown."""
    ratios = np.max([analyses[demand] / limit for demand, limit in level.limits], axis=0)
    cut_short = np.where(outcomes(analyses, level).exceeded, np.inf, np.nan)
    return np.where(analyses["status"] == OK, np.log(np.maximum(ratios, 1e-12)), cut_short)
