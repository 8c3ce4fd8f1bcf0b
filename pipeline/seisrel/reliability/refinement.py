"""Judge many samples against thresholds by analysing few: a surrogate, refined where it is unsure."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats
from scipy.spatial.distance import cdist

from seisrel.reliability.joint import Array
from seisrel.reliability.kriging import Kriging
from seisrel.reliability.sampling import named_stream, standard_points

Rows = NDArray[np.intp]

BATCH = 8  # analyses are asked for in eights, which the batch engine does at once
_CANDIDATES = 300
_SURE = 2.0  # standard deviations between a prediction and a threshold
_SETTLED = 0.02  # the half-width in β, from the surrogate alone, at which a threshold needs no more


@dataclass(frozen=True)
class Threshold:
    """A sample fails if the response in `column` is above `value`."""

    column: int
    value: float


@dataclass(frozen=True)
class Tally:
    """How many of `samples` fail: at best, as predicted, and at worst."""

    least: int
    predicted: int
    most: int
    samples: int

    def _index(self, failures: float) -> float:
        # A few samples more or less in the far tail are within the sampling error, whatever the surrogate does.
        return float(-special.ndtri(np.clip(failures, 3, self.samples - 3) / self.samples))

    @property
    def beta_error(self) -> float:
        return (self._index(self.least) - self._index(self.most)) / 2

    @property
    def beta_per_sample(self) -> float:
        return float(1 / (self.samples * stats.norm.pdf(self._index(self.predicted))))


@dataclass(frozen=True)
class Check:
    """Errors at analyses that were kept out of the fit: their root mean square, and that in standard deviations."""

    error: float
    surprise: float


def most_telling(covariance: Array, weights: Array, count: int) -> list[int]:
    """One at a time, the point whose analysis would remove most of the weighted variance of them all."""
    covariance = covariance / np.diag(covariance).max()
    chosen: list[int] = []
    for _ in range(min(count, len(covariance))):
        gains = weights @ covariance**2 / np.maximum(np.diag(covariance), 1e-9)
        gains[chosen] = -1
        chosen.append(best := int(gains.argmax()))
        covariance = covariance - np.outer(covariance[best], covariance[best]) / max(covariance[best, best], 1e-9)
    return chosen


class Refinement:
    """Surrogates of some responses over a population of samples in standard normal space.

    `respond` analyses rows of the population and gives a column for each response: +inf where the outcome is
    beyond every threshold, -inf where it is short of them all, and NaN where it is unknown.
    """

    def __init__(
        self, population: Array, respond: Callable[[Rows], Array], thresholds: Sequence[Threshold], seed: int
    ) -> None:
        self._population, self._respond, self._thresholds, self._seed = population, respond, thresholds, seed
        self.rows: Rows = np.zeros(0, dtype=np.intp)
        self.responses = np.zeros((0, max(threshold.column for threshold in thresholds) + 1))
        self.models: dict[int, Kriging] = {}
        self._means, self._deviations = np.zeros((2, self.responses.shape[1], len(population)))
        self.checks: dict[int, Check] = {}

    def _analyse(self, rows: Rows) -> None:
        self.rows, self.responses = np.append(self.rows, rows), np.vstack([self.responses, self._respond(rows)])

    def _spread_out(self, count: int) -> Rows:
        """The samples nearest a Sobol design that is wider than the population, where small Pf are decided."""
        names = [f"{axis:05}" for axis in range(self._population.shape[1])]
        free = np.ones(len(self._population), dtype=bool)
        for point in 1.7 * standard_points("sobol", names, count, self._seed):
            free[np.where(free, cdist(point[None], self._population)[0], np.inf).argmin()] = False
        return np.flatnonzero(~free)

    def _finite(self, column: int) -> Array:
        """Responses with the infinite ones put just past the thresholds and all other responses."""
        values = self.responses[:, column]
        known = np.append(values[np.isfinite(values)], [t.value for t in self._thresholds if t.column == column])
        margin = 0.1 * np.ptp(known) or 1.0
        return np.clip(values, known.min() - margin, known.max() + margin)

    def _fit(self, *, everywhere: bool) -> None:
        """Between the first and last fits, samples that were far from every threshold keep their predictions."""
        for column in range(self.responses.shape[1]):
            values, before = self._finite(column), self.models.get(column)
            known = ~np.isnan(values)
            self.models[column] = Kriging.fit(
                self._population[self.rows[known]], values[known], before.lengths if before else None
            )
            distance = (
                np.min([abs(self._distance(t)) for t in self._thresholds if t.column == column], axis=0)
                if before
                else 0
            )
            near = np.flatnonzero(np.full(len(self._population), everywhere) | (distance < 5))
            if near.size:
                self._means[column, near], self._deviations[column, near] = self.models[column].predict(
                    self._population[near]
                )

    def _distance(self, threshold: Threshold) -> Array:
        """How far each sample is above a threshold, in standard deviations. An analysed one is certain."""
        distance = (self._means[threshold.column] - threshold.value) / self._deviations[threshold.column]
        distance[self.rows] = np.where(self.responses[:, threshold.column] <= threshold.value, -np.inf, np.inf)
        return np.asarray(distance)

    def tally(self, threshold: Threshold) -> Tally:
        """At best and at worst, every prediction is wrong the same way by all that the check allows."""
        distance = self._distance(threshold)
        sure = _SURE * max(1.0, self.checks[threshold.column].surprise if self.checks else 1.0)
        least, predicted, most = (int((distance > limit).sum()) for limit in (sure, 0, -sure))
        return Tally(least, predicted, most, len(distance))

    def failing(self, threshold: Threshold) -> Rows:
        return np.flatnonzero(self._distance(threshold) > 0)

    def _doubts(self, column: int) -> Array:
        """For each sample, the error in β that it is expected to cause by being on the wrong side."""
        thresholds = [threshold for threshold in self._thresholds if threshold.column == column]
        return np.sum(
            [special.ndtr(-abs(self._distance(t))) * self.tally(t).beta_per_sample for t in thresholds], axis=0
        )

    def _doubtful(self, doubts: Array, count: int) -> Rows:
        """Samples not yet analysed, drawn in proportion to their doubt."""
        keys = np.log(doubts + 1e-300) + named_stream(self._seed, f"doubt {len(self.rows)}").gumbel(size=len(doubts))
        keys[self.rows] = -np.inf
        count = min(count, len(doubts) - len(self.rows))
        return np.sort(np.argpartition(-keys, count - 1)[:count])

    def _most_telling(self, column: int, doubts: Array, count: int) -> Rows:
        """The doubtful samples whose analyses would say most about the others."""
        candidates = self._doubtful(doubts, _CANDIDATES)
        covariance = self.models[column].covariance(self._population[candidates])
        # Drawing by doubt has weighted the candidates, except those of so little that they only make up the number.
        weights = (np.minimum(doubts[candidates] * _CANDIDATES / max(doubts.sum(), 1e-300), 1) + 1e-9) / np.diag(
            covariance
        )
        return candidates[most_telling(covariance, weights, count)]

    def _check(self, count: int) -> None:
        """Analyse samples near the thresholds, and compare them with predictions that have not seen them."""
        self._analyse(rows := self._doubtful(np.sum([self._doubts(c) for c in self.models], axis=0), count))
        for column in self.models:
            errors = self._finite(column)[-len(rows) :] - self._means[column, rows]
            known = ~np.isnan(errors)
            squares = np.array([errors, errors / self._deviations[column, rows]])[:, known] ** 2
            self.checks[column] = Check(*np.sqrt(squares.sum(axis=1) / max(known.sum(), 1)).tolist())

    def run(self, budget: int) -> bool:
        """Analyse up to `budget` samples. False if too few of the first have a response to fit."""
        size = self._population.shape[1]
        self._analyse(self._spread_out(min(BATCH * (size + 1), budget - 2 * BATCH)))
        if (~np.isnan(self.responses)).sum(axis=0).min() < size + 4:
            return False
        self._fit(everywhere=True)
        for turn in range(budget):
            left = budget - BATCH - len(self.rows)
            is_settled = turn > 0 and all(self.tally(t).beta_error <= _SETTLED for t in self._thresholds)
            if is_settled or left <= 0:
                break
            doubts = {column: self._doubts(column) for column in self.models}
            column = max(doubts, key=lambda column: doubts[column].sum())
            self._analyse(self._most_telling(column, doubts[column], min(BATCH, left)))
            self._fit(everywhere=turn % 3 == 0 or left <= BATCH)
        self._check(BATCH)
        return True
