"""Plain sampling: every sample is analysed, or as many as a precision needs."""

import hashlib
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisrel.assessment.findings import Finding, averaged, certain, sampled
from seisrel.assessment.levels import deciding_columns, outcomes, time_shares
from seisrel.campaign.evaluation import Evaluator, Request, unreadable
from seisrel.campaign.method import Verdict, Work
from seisrel.campaign.plan import Pair, Plan
from seisrel.campaign.shards import EVERY_SAMPLE
from seisrel.campaign.store import Store, fingerprints
from seisrel.engines.case import Columns
from seisrel.engines.registry import ENGINES
from seisrel.reliability.joint import Array

_FIRST_LOOK = 16


class Sampling:
    """The `Method` for Monte Carlo, Latin hypercube and Sobol samples, each at every intensity of the plan."""

    def __init__(self, plan: Plan, store: Store) -> None:
        self._plan, self._store = plan, store
        self._count, self._stripes = plan.method.samples or 0, np.array(plan.intensities)
        self._rows = np.arange(self._count * len(self._stripes))
        self._samples = self._rows // len(self._stripes) if self._stripes[1:].size else self._rows
        self._drawn = lru_cache(maxsize=1)(
            lambda frame: plan.frames[frame].inputs.draw(plan.method.kind, self._count, plan.seed)
        )

    def _inputs(self, pair: Pair, samples: NDArray[np.intp], intensities: Array) -> Columns:
        drawn = {name: values[samples] for name, values in self._drawn(pair.frame).items()}
        return self._plan.shaking(pair, intensities) | drawn

    def _first(self, pair: Pair, count: int) -> Work:
        """The analyses of that many samples, sample by sample."""

        def inputs(rows: NDArray[np.intp]) -> Columns:
            return self._inputs(pair, self._samples[rows], self._stripes[rows % len(self._stripes)])

        taken = slice(count * len(self._stripes))
        return Work(
            self._samples[taken], inputs, self._store.find(self._plan.engine, pair.key, inputs(self._rows[taken]))
        )

    def _looks(self) -> Iterator[int]:
        """The counts at which a pair may stop. They are fixed, so the stop depends on no worker's speed."""
        count = _FIRST_LOOK
        while self._plan.method.precision and count < self._count:
            yield count
            count *= 2
        yield self._count

    def _stripe_findings(self, pair: Pair, work: Work) -> list[tuple[list[Finding], NDArray[Any]]]:
        frame, count = self._plan.frames[pair.frame], len(self._stripes)
        columns, found = work.demands(frame, deciding_columns(frame.levels)), []
        is_random = any(variable.cov for variable in frame.inputs.variables.values())
        for stripe in range(count):
            analyses = {name: values[stripe : self._count * count : count] for name, values in columns.items()}
            findings = [
                averaged(*time_shares(analyses, level, frame.levels, pair.steps * pair.dt))
                if level.is_time_share
                else sampled(outcomes(analyses, level))
                for level in frame.levels
            ]
            found.append((findings if is_random else list(map(certain, findings)), analyses["status"]))
        return found

    def _is_precise(self, pair: Pair, work: Work) -> bool:
        """Whether the half-width of every level's interval is within the method's precision, if it has one."""
        precision = self._plan.method.precision
        return precision is None or all(
            level.high - level.low <= 2 * precision
            for levels, _ in self._stripe_findings(pair, work)
            for level in levels
        )

    def work(self, pair: Pair) -> Work:
        for count in self._looks():
            work = self._first(pair, count)
            if not work.is_finished or self._is_precise(pair, work):
                break
        return work

    def verdict(self, pair: Pair, work: Work) -> Verdict:
        doubt = "{} frame-record pairs used every sample before reaching the precision. Add samples."
        return Verdict(self._stripe_findings(pair, work), doubts=[] if self._is_precise(pair, work) else [doubt])

    def _outstanding(self, works: Iterator[tuple[Pair, Work, range]]) -> list[Request]:
        """The analyses that are missing. One that several samples or suites have in common is asked for once."""
        requests: dict[tuple[str, bytes], Request] = {}
        for pair, work, share in works:
            rows = np.flatnonzero(~work.found.stored & (work.samples >= share.start) & (work.samples < share.stop))
            if rows.size:
                distinct, first = np.unique(fingerprints(work.inputs(rows)), return_index=True)
                rows = rows[np.sort(first)]
                if rows[-1] < len(self._rows) and rows[-1] - rows[0] == len(rows) - 1:
                    rows = self._rows[rows[0] : rows[-1] + 1]  # so that every pair has a view of the same array
                requests.setdefault(
                    (pair.key, hashlib.sha256(distinct.tobytes()).digest()), Request(pair, rows, work.inputs)
                )
        return list(requests.values())

    def remaining(self) -> dict[Pair, int]:
        """At worst, a pair that may stop early takes every sample."""
        unfinished = (pair for pair in self._plan.pairs if not self.work(pair).is_finished)
        requests = self._outstanding((pair, self._first(pair, self._count), EVERY_SAMPLE) for pair in unfinished)
        return {request.pair: len(request.rows) for request in requests}

    def run(self, shares: Mapping[Pair, range], evaluator: Evaluator) -> int:
        def outstanding() -> list[Request]:
            return self._outstanding((pair, self.work(pair), share) for pair, share in shares.items())

        plan, requests = self._plan, outstanding()
        count = sum(len(request.rows) for request in requests)
        more = "the first " if plan.ida and count else ""
        evaluator.progress.begin(
            f"{plan.name}: {more}{count:,} analyses to run on {plan.engine}, {evaluator.workers.jobs} at a time."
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
