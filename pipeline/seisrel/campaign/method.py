"""What the rest of a campaign needs of a reliability method."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from seisrel.assessment.findings import Finding
from seisrel.campaign.evaluation import Evaluator
from seisrel.campaign.plan import Pair
from seisrel.campaign.store import Found
from seisrel.engines.case import Columns


@dataclass(frozen=True, eq=False)
class Work:
    """The analyses of a pair, as far as they are known: their sample numbers, their inputs by row, and their places."""

    samples: NDArray[np.intp]
    inputs: Callable[[NDArray[np.intp]], Columns]
    found: Found

    @property
    def is_finished(self) -> bool:
        return len(self.samples) > 0 and bool(self.found.stored.all())


@dataclass(frozen=True)
class Verdict:
    """A finding for each level, and rows for the method's own tables.

    Each of `doubts` is a warning, in which {} stands for how often it comes up in the study.
    """

    findings: Sequence[Finding]
    tables: Mapping[str, Sequence[Mapping[str, Any]]] = field(default_factory=dict)
    doubts: Sequence[str] = ()


class Method(Protocol):
    def run(self, shares: Mapping[Pair, range], evaluator: Evaluator) -> int:
        """Store whatever is missing of these samples of these pairs. Gives the number of analyses run."""

    def work(self, pair: Pair) -> Work: ...

    def verdict(self, pair: Pair, work: Work) -> Verdict:
        """Of a pair whose work is finished."""

    def remaining(self) -> dict[Pair, int]:
        """For each unfinished pair, how many analyses it may still need."""
