"""Which analyses a sampling method still needs, given those in the store."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from seisrel.assessment.levels import outcomes
from seisrel.campaign.plan import Pair, Plan
from seisrel.campaign.store import Found, Store
from seisrel.engines.case import Columns
from seisrel.study.variables import draw

_FIRST_LOOK = 16


class Sampling:
    """The samples of a plan."""

    def __init__(self, plan: Plan, store: Store) -> None:
        self._plan, self._store = plan, store
        self._steel = lru_cache(maxsize=1)(lambda frame: draw(plan.frames[frame].variables, plan.method, plan.seed))

    def inputs(self, pair: Pair, samples: NDArray[np.intp]) -> Columns:
        steel = {name: values[samples] for name, values in self._steel(pair.frame).items()}
        return {"scale": np.full(len(samples), pair.scale), **steel}

    def demands(self, found: Found) -> Columns:
        """The columns that decide the plan's levels."""
        return found.columns({"status", *(level.demand for level in self._plan.levels)})

    def _looks(self) -> Iterator[int]:
        """The counts at which a pair may stop. They are fixed, so the stop depends on no worker's speed."""
        count = _FIRST_LOOK
        while self._plan.method.precision and count < self._plan.method.samples:
            yield count
            count *= 2
        yield self._plan.method.samples

    def is_precise(self, found: Found) -> bool:
        """Whether the half-width of every level's interval is within the method's precision, if it has one."""
        if (precision := self._plan.method.precision) is None:
            return True
        demands = self.demands(found)
        intervals = (outcomes(demands, level).interval for level in self._plan.levels)
        return all(high - low <= 2 * precision for low, high in intervals)

    def needed(self, pair: Pair) -> Found:
        """The samples that a pair needs so far, from 0. It is finished if all are stored."""
        for count in self._looks():
            found = self._store.find(self._plan.engine, pair.key, self.inputs(pair, np.arange(count)))
            if not found.stored.all() or self.is_precise(found):
                break
        return found
