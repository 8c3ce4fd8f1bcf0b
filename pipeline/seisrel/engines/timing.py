"""How fast an engine is on one case, from a short trial in the process that calls."""

import time
from dataclasses import replace

import numpy as np

from seisrel.engines.case import Case, Columns
from seisrel.engines.registry import Engine

_WINDOWS, _WINDOW_STEPS = 6, 100


def seconds_per_step(engine: Engine, case: Case, inputs: Columns) -> float:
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
