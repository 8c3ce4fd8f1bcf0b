"""What a study will cost, from a short trial of each frame on this machine."""

import time
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from seisrel.campaign.adaptive import method_for
from seisrel.campaign.plan import Plan
from seisrel.campaign.running import plan_study
from seisrel.campaign.store import Store
from seisrel.campaign.workers import Workers
from seisrel.engines.case import Case, Columns
from seisrel.engines.registry import ENGINES, JUDGE, Engine
from seisrel.study.study import Study

_WINDOWS, _WINDOW_STEPS = 6, 100


@dataclass(frozen=True)
class Estimate:
    """`remaining` is how many analyses the study may still need."""

    plan: Plan
    remaining: int
    core_seconds: float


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
    return max(seconds[2] - seconds[1], 0.0) / trial.steps / len(inputs["scale"])


def estimate(study: Study, store: Store, workers: Workers) -> Estimate:
    """Check the frames on OpenSees and estimate the work left. Nothing is written."""
    plan = plan_study(study, workers)
    pairs = {name: [pair for pair in plan.pairs if pair.frame == name] for name in plan.frames}

    def seconds_per_step(engine: Engine) -> dict[str, float]:
        trials = []
        for frame, own in zip(study.frames, pairs.values(), strict=True):
            inputs = {
                "scale": plan.shaking(own[0], plan.intensities[-1:] * engine.lanes)["scale"],
                **frame.inputs.draw("monte-carlo", engine.lanes, plan.seed),
            }
            trials.append(partial(_seconds_per_step, engine, study.case(frame, study.suites[0].records[0]), inputs))
        return dict(zip(pairs, workers.call_all(trials), strict=True))

    remaining, engine = method_for(plan, store).remaining(), ENGINES[plan.engine]
    per_step = seconds_per_step(engine)
    seconds = sum(max(count, engine.lanes) * pair.steps * per_step[pair.frame] for pair, count in remaining.items())
    if remaining and plan.engine != JUDGE:
        for name, cost in seconds_per_step(ENGINES[JUDGE]).items():
            seconds += plan.audit * cost * float(np.mean([pair.steps for pair in pairs[name]]))
    return Estimate(plan, sum(remaining.values()), seconds)
