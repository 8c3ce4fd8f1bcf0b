"""Turn wanted analyses into stored ones: cut them into blocks, and keep each block as it finishes."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from seisrel.campaign.plan import Pair, Plan
from seisrel.campaign.store import Store, determining
from seisrel.campaign.workers import Call, Workers
from seisrel.engines.case import Case, Columns, blank_results
from seisrel.engines.registry import Engine
from seisrel.errors import SeisrelError
from seisrel.report.progress import Progress

# A block is what an interruption can lose, and each is a file: neither too long nor too many.
_BLOCK_SECONDS = (0.5, 30.0)
_BLOCKS_PER_WORKER = 40


@dataclass(frozen=True, eq=False)
class Request:
    """Some analyses of a pair. `inputs` turns their `rows` into values, only when those are needed."""

    pair: Pair
    rows: NDArray[np.intp]
    inputs: Callable[[NDArray[np.intp]], Columns]

    def split(self, parts: int, lanes: int = 1) -> list["Request"]:
        """Up to `parts` of like size, each a multiple of `lanes` but the last."""
        size = math.ceil(len(self.rows) / parts / lanes) * lanes
        return [replace(self, rows=self.rows[start : start + size]) for start in range(0, len(self.rows), size)]


@dataclass(frozen=True)
class Evaluator:
    plan: Plan
    case_of: Callable[[Pair], Case]
    store: Store
    workers: Workers
    progress: Progress

    def _effort(self, request: Request) -> int:
        return self.plan.effort(request.pair) * len(request.rows)

    def _blocks(self, engine: Engine, requests: Sequence[Request]) -> Iterator[Request]:
        """Blocks shrink towards the end, so that the workers finish together."""
        left = sum(map(self._effort, requests))
        shortest, longest = (seconds / engine.seconds_per_effort for seconds in _BLOCK_SECONDS)
        usual = min(max(left / self.workers.jobs / _BLOCKS_PER_WORKER, shortest), longest)
        # Frame by frame, as their samples are drawn, and within a frame the short records last.
        for request in sorted(
            requests, key=lambda r: (-self.plan.frames[r.pair.frame].inputs.members, r.pair.frame, -r.pair.steps)
        ):
            effort = self._effort(request)
            yield from request.split(math.ceil(effort / min(usual, left / self.workers.jobs / 2)), engine.lanes)
            left -= effort

    def compile(self, engine: Engine) -> None:
        """In one worker, so that the others find it in the cache."""
        if self.workers.call_all([engine.needs_compiling]) == [True]:
            self.progress.note(f"Compiling the {engine.name} engine for this processor. That takes about 15 s, once.")
            self.workers.call_all([engine.load])

    def evaluate(self, engine: Engine, requests: Sequence[Request], *, counted: bool = True) -> None:
        """Run and store the analyses. One that kills its worker even when run alone is stored as crashed.

        Progress is by these analyses if they are `counted`.
        """

        def prepare(block: Request) -> Call[Columns]:
            return partial(engine.analyse, self.case_of(block.pair), determining(block.inputs(block.rows)))

        if counted:
            self.progress.expect(sum(len(request.rows) for request in requests), sum(map(self._effort, requests)))
        blocks = list(self._blocks(engine, requests))
        while blocks:
            fatal: list[Request] = []
            for block, results in self.workers.map(blocks, prepare):
                if results is None and len(block.rows) > 1:
                    fatal += block.split(4)
                    continue
                if results is None:
                    results = blank_results(self.case_of(block.pair), 1, engine.name)
                    results["log"][0] = "The solver's process died."
                self.store.add(engine.name, block.pair.key, block.inputs(block.rows), results)
                if counted:
                    self.progress.advance(len(block.rows), self._effort(block))
            blocks = fatal


def unreadable(store: Store) -> SeisrelError:
    return SeisrelError(f"{store.folder}: analyses that were just stored cannot be read back. Check the disk.")
