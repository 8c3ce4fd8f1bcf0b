"""What a study will cost, from a short trial of each frame on this machine."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from seisrel.campaign.plan import Campaign, Pair
from seisrel.campaign.solving import methods_of, remaining
from seisrel.campaign.store import Store, determining
from seisrel.campaign.workers import Workers
from seisrel.engines.case import Case, Columns
from seisrel.engines.registry import ENGINES, JUDGE, Engine

_WINDOWS, _WINDOW_STEPS = 6, 100
# What a surrogate spends on fitting itself to one pair, in the main process.
_SURROGATE_SECONDS = 1.5


@dataclass(frozen=True)
class Estimate:
    """`remaining` is how many analyses the study may still need. Times are seconds of one core.

    Every shard that touches a frame spends its `audit_seconds` anew. No shard takes less than `longest_seconds`.
    """

    remaining: int
    analysis_seconds: float
    audit_seconds: list[float]
    longest_seconds: float
    pieces: int

    @property
    def core_seconds(self) -> float:
        return self.analysis_seconds + sum(self.audit_seconds)


def _seconds_per_step(engine: Engine, case: Case, inputs: Columns) -> float:
    """Time windows spread over the record, less the set-up that a single step also pays."""
    windows = [part[len(part) // 2 :][:_WINDOW_STEPS] for part in np.array_split(case.ground, _WINDOWS)]
    ground = np.concatenate([[0.0, 0.0], *windows])
    seconds = []
    for points in (2, 2, len(ground)):  # the first loads the engine
        trial = replace(case, ground=ground[:points], residual_steps=0, collapse_drift=1.0)
        began = time.perf_counter()
        engine.analyse(trial, inputs)
        seconds.append(time.perf_counter() - began)
    return max(seconds[2] - seconds[1], seconds[2] / 10) / trial.steps / len(inputs["scale"])


def estimate(campaign: Campaign, case_of: Callable[[Pair], Case], store: Store, workers: Workers) -> Estimate:
    """Nothing is written."""
    left = remaining(campaign, methods_of(campaign, store))
    plans = {pair: campaign.cases[pair.case] for pair in left}
    models = {pair: plan.frames[pair.frame].key for pair, plan in plans.items()}
    audited = {models[pair]: pair for pair, plan in plans.items() if plan.engine != JUDGE and plan.audit}
    tried = {(plan.engine, models[pair]): pair for pair, plan in plans.items()}
    tried |= {(JUDGE, model): pair for model, pair in audited.items()}

    def trial(engine: Engine, pair: Pair) -> Callable[[], float]:
        plan = plans[pair]
        drawn = plan.frames[pair.frame].inputs.draw("monte-carlo", engine.lanes, plan.seed)
        inputs = determining(plan.shaking(pair, plan.intensities[-1:] * engine.lanes) | drawn)
        return partial(_seconds_per_step, engine, case_of(pair), inputs)

    per_step = dict(
        zip(tried, workers.call_all([trial(ENGINES[name], pair) for (name, _), pair in tried.items()]), strict=True)
    )
    each = {pair: pair.steps * per_step[plan.engine, models[pair]] for pair, plan in plans.items()}
    seconds = {
        pair: max(left[pair], ENGINES[plan.engine].lanes) * each[pair]
        + _SURROGATE_SECONDS * (plan.method.kind == "surrogate")
        for pair, plan in plans.items()
    }
    audits = [
        plans[pair].audit * per_step[JUDGE, model] * float(np.mean([p.steps for p in left if models[p] == model]))
        for model, pair in audited.items()
    ]
    longest = max(
        (seconds[pair] if plan.keeps_pairs_whole else each[pair] for pair, plan in plans.items()), default=0.0
    )
    pieces = sum(1 if plan.keeps_pairs_whole else plan.method.samples or 1 for plan in plans.values())
    return Estimate(sum(left.values()), sum(seconds.values()), audits, longest, pieces)
