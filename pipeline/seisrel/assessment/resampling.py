"""The uncertainty of a suite's Pf, and of the difference between two suites, by resampling recordings.

A suite's Pf is the mean of a few numbers in [0, 1], most of them near an end. The plain bootstrap fails
on those: if no record of ten exceeds a level, it claims Pf = 0 exactly. So recordings get Dirichlet
weights (the Bayesian bootstrap), beside one unseen recording that is as bad as can be for the upper end
and as good as can be for the lower (Learned-Miller and Thomas, 2019, arXiv:1905.06208). When every
recording either always or never exceeds, this is the Clopper-Pearson interval on the recordings.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from seisrel.assessment.findings import Finding
from seisrel.reliability.intervals import CONFIDENCE, zero_failure_bound
from seisrel.reliability.sampling import named_stream

RESAMPLES = 20_000

Array = NDArray[np.float64]


@lru_cache(maxsize=128)
def _weights(seed: int, recording: str) -> Array:
    """A recording has the same weights in every suite, so that suites which share it move together."""
    return named_stream(seed, f"recording {recording}").exponential(size=RESAMPLES)


def _padded_sum(a: Array, b: Array) -> Array:
    size = max(len(a), len(b))
    return np.pad(a, (0, size - len(a))) + np.pad(b, (0, size - len(b)))


class SuiteEvidence:
    """What the records of one suite say about one level of one frame, gathered record by record."""

    def __init__(self) -> None:
        # For each component of each recording: its Pf at least, as estimated, and at most.
        self.recordings: dict[str, list[tuple[float, float, float]]] = defaultdict(list)
        self._influence: Array = np.zeros(0)

    def add(self, recording: str, finding: Finding) -> None:
        self.recordings[recording].append((finding.least, finding.pf, finding.most))
        self._influence = _padded_sum(self._influence, finding.influence)

    @property
    def records(self) -> int:
        return sum(map(len, self.recordings.values()))

    @property
    def pf(self) -> tuple[float, float, float]:
        """The means over records: at least, as estimated, and at most. One record without an estimate leaves none."""
        least, pf, most = np.mean([pf for components in self.recordings.values() for pf in components], axis=0).tolist()
        return least, pf, most

    @property
    def influence(self) -> Array:
        """Each sample's part in the error of Pf. Records share samples, so their errors add before squaring."""
        return self._influence / self.records

    def resampled(self, seed: int, label: str) -> tuple[Array, Array]:
        """Resamples of the lower and of the upper end of Pf. `label` names this suite's unseen recording."""
        unseen = _weights(seed, f"unseen in {label}") * max(map(len, self.recordings.values()))
        totals, weight = np.zeros((2, RESAMPLES)), unseen.copy()
        for recording in sorted(self.recordings):
            components = self.recordings[recording]
            totals += np.sum(components, axis=0)[::2, None] * _weights(seed, recording)
            weight += len(components) * _weights(seed, recording)
        return totals[0] / weight, (totals[1] + unseen) / weight


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float
    high: float


def _sampling_error(influence: Array, seed: int) -> Array:
    """Draws of the normal error that comes from a finite number of samples."""
    return np.linalg.norm(influence) * named_stream(seed, "samples").standard_normal(RESAMPLES)


def _ends(lower: Array, upper: Array) -> tuple[float, float]:
    tail = (1 - CONFIDENCE) / 2
    return float(np.quantile(lower, tail)), float(np.quantile(upper, 1 - tail))


def suite_pf(suite: SuiteEvidence, seed: int) -> Estimate:
    """Pf under a new record like those of the suite."""
    least, pf, most = suite.pf
    bound = zero_failure_bound(len(suite.recordings))
    if pf == 0:
        return Estimate(0.0, 0.0, most + bound * (1 - most))
    if pf == 1:
        return Estimate(1.0, least * (1 - bound), 1.0)
    lower, upper = suite.resampled(seed, "suite")
    # The error enters as a factor on the distance from 0 or from 1, so that neither end can pass them.
    error = _sampling_error(suite.influence, seed)
    if most < 1:
        lower, upper = lower * np.exp(error / most), 1 - (1 - upper) * np.exp(-error / (1 - most))
    return Estimate(pf, *_ends(lower, upper))


def pf_difference(suite: SuiteEvidence, reference: SuiteEvidence, seed: int) -> Estimate:
    """Pf of `suite` less that of `reference`: each end pairs one's best case with the other's worst."""
    lower, upper = suite.resampled(seed, "suite")
    reference_lower, reference_upper = reference.resampled(seed, "reference")
    error = _sampling_error(_padded_sum(suite.influence, -reference.influence), seed)
    low, high = _ends(lower - reference_upper + error, upper - reference_lower + error)
    return Estimate(suite.pf[1] - reference.pf[1], max(low, -1.0), min(high, 1.0))
