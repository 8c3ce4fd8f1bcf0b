"""Methods that choose their analyses as they go, run for many frames and records at once.

Each pair's method runs in a thread, and waits whenever it asks for analyses that the store lacks. The main
thread gathers those requests and has the workers run them. A method that is interrupted simply starts
again: it asks for the same analyses, and finds them stored.
"""

import queue
from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import asdict
from threading import Event

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from seisrel.assessment.findings import solved
from seisrel.assessment.levels import deciding_columns
from seisrel.campaign.evaluation import Evaluator, Request, unreadable
from seisrel.campaign.ida import Tracing
from seisrel.campaign.limit_states import solve_levels, usual_analyses
from seisrel.campaign.method import Method, Verdict, Work, read_demands
from seisrel.campaign.plan import Pair, Plan, digest
from seisrel.campaign.sampling import Sampling
from seisrel.campaign.store import Store, fingerprints
from seisrel.engines.case import NOT_CONVERGED, Columns
from seisrel.engines.registry import ENGINES

# Raise this when a change to a method alters its answers, so that no outcome is reused.
METHOD_REVISION = 1

_THREADS_PER_WORKER = 4


def _rows(columns: Columns, rows: NDArray[np.intp] | NDArray[np.bool_]) -> Columns:
    return {name: values[rows] for name, values in columns.items()}


def _firsts(inputs: Columns) -> NDArray[np.intp]:
    """The rows that repeat no earlier one."""
    return np.sort(np.unique(fingerprints(inputs), return_index=True)[1])


class _Desk:
    """Where threads leave their requests, and word that they have ended."""

    def __init__(self) -> None:
        self.inbox: queue.SimpleQueue[tuple[Request, Event] | Future[Pair]] = queue.SimpleQueue()
        self.closed = Event()

    def wait_for(self, request: Request) -> None:
        done = Event()
        self.inbox.put((request, done))
        while not done.wait(0.2):
            if self.closed.is_set():
                raise InterruptedError


class Adaptive:
    """The `Method` for every kind but plain sampling."""

    def __init__(self, plan: Plan, store: Store) -> None:
        self._plan, self._store = plan, store

    def _outcome_key(self, pair: Pair) -> str:
        plan = self._plan
        settings = plan.model_dump(mode="json", include={"engine", "seed", "method"})
        frame = plan.frames[pair.frame]
        capacity = frame.energy_capacity and asdict(frame.energy_capacity)
        scale, levels = plan.shaking(pair, plan.intensities)["scale"][0], list(map(asdict, frame.levels))
        return digest([METHOD_REVISION, pair.key, scale, settings, asdict(frame.inputs), levels, capacity])

    def _demands(self, pair: Pair, inputs: Columns, desk: _Desk) -> Columns:
        found = self._store.find(self._plan.engine, pair.key, inputs)
        if not found.stored.all():
            missing = _rows(inputs, ~found.stored)
            desk.wait_for(Request(pair, _firsts(missing), lambda rows: _rows(missing, rows)))
            if not (found := self._store.find(self._plan.engine, pair.key, inputs)).stored.all():
                raise unreadable(self._store)
        frame = self._plan.frames[pair.frame]
        return read_demands(frame, found, lambda: inputs, deciding_columns(frame.levels))

    def _solve(self, pair: Pair, desk: _Desk) -> Pair:
        plan, variables = self._plan, self._plan.frames[pair.frame].inputs
        levels = plan.frames[pair.frame].levels
        asked: list[Columns] = []
        numbers: list[NDArray[np.intp]] = []

        def analyse(values: Columns, samples: NDArray[np.intp] | None) -> Columns:
            """A search can stray to values that no frame has. Those are not analysed, and stay unknown."""
            exact = variables.exact(values)
            possible = ~np.any(list(variables.impossible(exact).values()), axis=0)
            demands = {name: np.full(len(possible), np.nan) for name in deciding_columns(levels)}
            demands["status"] = np.full(len(possible), NOT_CONVERGED, dtype=object)
            if possible.any():
                asked.append(_rows(plan.shaking(pair, plan.intensities * len(possible)) | exact, possible))
                numbers.extend([] if samples is None else [samples[possible]])
                for name, column in self._demands(pair, asked[-1], desk).items():
                    demands[name][possible] = column
            return demands

        outcome = solve_levels(plan.method, variables, levels, plan.seed, analyse, pair.steps * pair.dt)
        inputs = {name: np.concatenate([block[name] for block in asked]) for name in asked[0]}
        distinct = np.flatnonzero(~pd.DataFrame(inputs).duplicated())
        samples = np.concatenate(numbers)[distinct] if numbers else np.arange(len(distinct))
        self._store.add_outcome(
            self._outcome_key(pair), {"sample": samples, **_rows(inputs, distinct)}, asdict(outcome)
        )
        return pair

    def work(self, pair: Pair) -> Work:
        names = ["intensity", "scale", *self._plan.frames[pair.frame].inputs.names]
        stored = self._store.outcome(self._outcome_key(pair))
        asked: Columns = stored[0] if stored else dict.fromkeys(["sample", *names], np.zeros(0))
        inputs = {name: asked[name] for name in names}
        return Work(
            asked["sample"], lambda rows: _rows(inputs, rows), self._store.find(self._plan.engine, pair.key, inputs)
        )

    def verdict(self, pair: Pair, work: Work) -> Verdict:
        stored = self._store.outcome(self._outcome_key(pair))
        if stored is None:
            raise unreadable(self._store)
        findings = list(map(solved, stored[1]["results"]))
        doubts = [
            f"{self._plan.method.kind} found no answer for {{}} levels of records, so their suites have no estimate. "
            "The column message of reliability.csv says why. Try the surrogate."
            for finding in findings
            if np.isnan(finding.pf)
        ] + [
            "The surrogate should not be trusted for {} levels of records: use their intervals. The column message of "
            "reliability.csv says why. Raise method.budget, or sample directly."
            for finding in findings
            if not finding.columns.get("trusted", True) and not np.isnan(finding.pf)
        ]
        return Verdict([(findings, work.found.columns(["status"])["status"])], stored[1]["tables"], doubts)

    def remaining(self) -> dict[Pair, int]:
        plan = self._plan
        sizes = {name: len(frame.inputs.joint().names) for name, frame in plan.frames.items()}
        unfinished = (pair for pair in plan.pairs if not self.work(pair).is_finished)
        return {
            pair: usual_analyses(plan.method, sizes[pair.frame], len(plan.frames[pair.frame].levels))
            for pair in unfinished
        }

    def _serve(self, desk: _Desk, pairs: int, evaluator: Evaluator) -> int:
        """Run whatever has been asked for, until that many pairs have ended. Gives the number of analyses."""
        computed = 0
        while pairs:
            post = [desk.inbox.get()]
            post += [desk.inbox.get() for _ in range(desk.inbox.qsize())]
            for ended in (item for item in post if isinstance(item, Future)):
                evaluator.progress.advance(1, self._plan.effort(ended.result()))
                pairs -= 1
            if waiting := [item for item in post if not isinstance(item, Future)]:
                evaluator.evaluate(ENGINES[self._plan.engine], [request for request, _ in waiting], counted=False)
                for request, done in waiting:
                    computed += len(request.rows)
                    done.set()
        return computed

    def run(self, shares: Mapping[Pair, range], evaluator: Evaluator) -> int:
        plan, progress, desk = self._plan, evaluator.progress, _Desk()
        pairs = list({self._outcome_key(pair): pair for pair in shares if not self.work(pair).is_finished}.values())
        line = f"{plan.name}: {len(pairs):,} frame-record pairs to run by {plan.method.kind} on {plan.engine}."
        progress.begin(line, "frame-record pairs")
        if not pairs:
            return 0
        evaluator.compile(ENGINES[plan.engine])
        progress.expect(len(pairs), sum(map(plan.effort, pairs)))
        # One thread each for linear algebra: the workers need the cores, and sums then keep their order.
        with threadpool_limits(1), ThreadPoolExecutor(_THREADS_PER_WORKER * evaluator.workers.jobs) as threads:
            try:
                for pair in pairs:
                    threads.submit(self._solve, pair, desk).add_done_callback(desk.inbox.put)
                return self._serve(desk, len(pairs), evaluator)
            finally:
                desk.closed.set()
                threads.shutdown(cancel_futures=True)


def method_for(plan: Plan, store: Store) -> Method:
    if plan.ida:
        return Tracing(plan, store)
    return Sampling(plan, store) if plan.method.is_plain else Adaptive(plan, store)
