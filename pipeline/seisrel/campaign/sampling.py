"""Plain sampling: every sample is analysed, or as many as a precision needs."""

import hashlib
from collections.abc import Iterator, Mapping
from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray

from seisrel.assessment.findings import Finding, averaged, sampled
from seisrel.assessment.levels import deciding_columns, outcomes, time_shares
from seisrel.campaign.evaluation import Evaluator, Request, unreadable
from seisrel.campaign.method import Verdict, Work
from seisrel.campaign.plan import Pair, Plan
from seisrel.campaign.shards import EVERY_SAMPLE
from seisrel.campaign.store import Found, Store, fingerprints
from seisrel.engines.case import Columns
from seisrel.engines.registry import ENGINES

_FIRST_LOOK = 16


class Sampling:
    """The `Method` for Monte Carlo, Latin hypercube and Sobol samples."""

    def __init__(self, plan: Plan, store: Store) -> None:
        self._plan, self._store = plan, store
        self._samples = np.arange(count := plan.method.samples or 0)
        self._drawn = lru_cache(maxsize=1)(
            lambda frame: plan.frames[frame].inputs.draw(plan.method.kind, count, plan.seed)
        )

    def _inputs(self, pair: Pair, samples: NDArray[np.intp]) -> Columns:
        drawn = {name: values[samples] for name, values in self._drawn(pair.frame).items()}
        return {"scale": np.full(len(samples), pair.scale), **drawn}

    def _first(self, pair: Pair, count: int) -> Work:
        samples = self._samples[:count]
        found = self._store.find(self._plan.engine, pair.key, self._inputs(pair, samples))
        return Work(samples, partial(self._inputs, pair), found)

    def _looks(self) -> Iterator[int]:
        """The counts at which a pair may stop. They are fixed, so the stop depends on no worker's speed."""
        count = _FIRST_LOOK
        while self._plan.method.precision and count < len(self._samples):
            yield count
            count *= 2
        yield len(self._samples)

    def _findings(self, pair: Pair, found: Found) -> list[Finding]:
        levels = self._plan.frames[pair.frame].levels
        analyses = found.columns(deciding_columns(levels))
        return [
            averaged(*time_shares(analyses, level, levels, pair.steps * pair.dt))
            if level.is_time_share
            else sampled(outcomes(analyses, level))
            for level in levels
        ]

    def _is_precise(self, pair: Pair, found: Found) -> bool:
        """Whether the half-width of every level's interval is within the method's precision, if it has one."""
        precision = self._plan.method.precision
        return precision is None or all(
            level.high - level.low <= 2 * precision for level in self._findings(pair, found)
        )

    def work(self, pair: Pair) -> Work:
        for count in self._looks():
            work = self._first(pair, count)
            if not work.is_finished or self._is_precise(pair, work.found):
                break
        return work

    def verdict(self, pair: Pair, work: Work) -> Verdict:
        doubt = "{} frame-record pairs used every sample before reaching the precision. Add samples."
        return Verdict(self._findings(pair, work.found), doubts=[] if self._is_precise(pair, work.found) else [doubt])

    def _outstanding(self, works: Iterator[tuple[Pair, Work, range]]) -> list[Request]:
        """The analyses that are missing. One that several samples or suites have in common is asked for once."""
        requests: dict[tuple[str, bytes], Request] = {}
        for pair, work, share in works:
            rows, missing = work.samples[share.start : share.stop], ~work.found.stored[share.start : share.stop]
            if missing.any():
                distinct, first = np.unique(fingerprints(work.inputs(rows[missing])), return_index=True)
                if len(first) < len(rows):  # otherwise every pair has a view of the same array
                    rows = rows[missing][np.sort(first)]
                requests.setdefault(
                    (pair.key, hashlib.sha256(distinct.tobytes()).digest()), Request(pair, rows, work.inputs)
                )
        return list(requests.values())

    def remaining(self) -> dict[Pair, int]:
        """At worst, a pair that may stop early takes every sample."""
        unfinished = (pair for pair in self._plan.pairs if not self.work(pair).is_finished)
        requests = self._outstanding((pair, self._first(pair, len(self._samples)), EVERY_SAMPLE) for pair in unfinished)
        return {request.pair: len(request.rows) for request in requests}

    def run(self, shares: Mapping[Pair, range], evaluator: Evaluator) -> int:
        def outstanding() -> list[Request]:
            return self._outstanding((pair, self.work(pair), share) for pair, share in shares.items())

        plan, requests = self._plan, outstanding()
        count = sum(len(request.rows) for request in requests)
        evaluator.progress.begin(
            f"{plan.name}: {count:,} analyses to run on {plan.engine}, {evaluator.workers.jobs} at a time."
        )
        if requests:
            evaluator.compile(ENGINES[plan.engine])
        while requests:
            evaluator.evaluate(ENGINES[plan.engine], requests)
            asked = {(request.pair, request.rows[0]) for request in requests}
            requests = outstanding()
            if any((request.pair, request.rows[0]) in asked for request in requests):
                raise unreadable(self._store)
        return evaluator.progress.done
