"""The mean of a share over many samples, from analyses of a few: Bayesian quadrature on a surrogate."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from seisrel.reliability.joint import Array
from seisrel.reliability.kriging import Kriging
from seisrel.reliability.refinement import BATCH, Rows, most_telling
from seisrel.reliability.sampling import named_stream

_CANDIDATES = 300


@dataclass(frozen=True)
class Average:
    """The predicted share of each sample, the error in their mean, and the error at analyses kept out of the fit."""

    shares: Array
    error: float
    check_error: float


class Averaging:
    """Shares in [0, 1], each of which is zero outside some rows of the population: its `support`.

    `respond` gives a column for each share, or NaN where it is unknown. `rows` are already analysed.
    """

    def __init__(
        self, population: Array, respond: Callable[[Rows], Array], supports: Sequence[Rows], rows: Rows, seed: int
    ) -> None:
        self._population, self._respond, self._supports = population, respond, supports
        self._random = named_stream(seed, "averaging")
        self.rows, self._values = rows, respond(rows)

    def _analyse(self, rows: Rows) -> None:
        self.rows, self._values = np.append(self.rows, rows), np.vstack([self._values, self._respond(rows)])

    def _some(self, rows: Rows, count: int) -> Rows:
        """Up to `count` of these that are not yet analysed, at random."""
        return np.sort(self._random.permutation(np.setdiff1d(rows, self.rows))[:count])

    def _model(self, column: int) -> Kriging:
        known = ~np.isnan(self._values[:, column])
        return Kriging.fit(self._population[self.rows[known]], self._values[known, column])

    def _error(self, column: int, model: Kriging) -> tuple[float, Rows, Array]:
        """The standard error of the mean, from some of the support, with their covariance."""
        candidates = self._some(self._supports[column], _CANDIDATES)
        if not candidates.size:
            return 0.0, candidates, np.zeros((0, 0))
        covariance = model.covariance(self._population[candidates])
        share = len(np.setdiff1d(self._supports[column], self.rows)) / len(self._population)
        return share * math.sqrt(max(float(covariance.mean()), 0.0)), candidates, covariance

    def run(self, budget: int) -> list[Average]:
        """Refine each share in turn until the budget is nearly spent, and check them all with the rest."""
        columns = range(len(self._supports))
        for turn in range(budget):
            column, count = turn % len(columns), min(BATCH, budget - BATCH - len(self.rows))
            if count > 0 and self._supports[column].size:
                _, candidates, covariance = self._error(column, self._model(column))
                if candidates.size:
                    self._analyse(candidates[most_telling(covariance, np.ones(len(candidates)), count)])
        models = list(map(self._model, columns))
        errors = [self._error(column, model)[0] for column, model in zip(columns, models, strict=True)]
        check = self._some(np.concatenate(self._supports), min(BATCH, budget - len(self.rows)))
        if check.size:
            self._analyse(check)
        return [self._average(column, models[column], errors[column], check) for column in columns]

    def _average(self, column: int, model: Kriging, error: float, check: Rows) -> Average:
        support, values = self._supports[column], self._values[:, column]
        shares = np.zeros(len(self._population))
        if support.size:
            shares[support] = model.mean(self._population[support]).clip(0, 1)
        shares[self.rows[~np.isnan(values)]] = values[~np.isnan(values)]
        if not check.size:
            return Average(shares, error, 0.0)
        mean, deviation = model.predict(self._population[check])
        misses = np.nan_to_num(values[-len(check) :] - mean)
        surprise = math.sqrt(np.mean((misses / deviation) ** 2))
        return Average(shares, error * max(1.0, surprise), math.sqrt(np.mean(misses**2)))
