"""Time histories on OpenSees, one sample after another."""

import math
import sys
import traceback
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from seisrel.engines.case import COLLAPSED, INPUTS, NOT_CONVERGED, OK, Case, Columns, blank_results
from seisrel.engines.opensees import domain
from seisrel.engines.opensees.library import captured_log, opensees
from seisrel.engines.opensees.stepping import Analysis
from seisrel.structure.frame import Steel
from seisrel.structure.model import Model
from seisrel.structure.modes import UnstableError

_RESTARTS = 20


class _FalseStateError(Exception):
    """OpenSees has committed a step whose members are not in equilibrium."""


def _checked_step(model: Model, steel: Steel) -> Callable[[float], int]:
    ops, in_equilibrium = opensees(), domain.equilibrium_checker(model, steel)

    def step(size: float) -> int:
        status = int(ops.analyze(1, size))
        # A false state is a jump in the forces, which takes more than the usual two iterations.
        if status == 0 and ops.testIter() > 2 and not in_equilibrium():
            raise _FalseStateError(ops.getTime())
        return status

    return step


def _start_shaking(case: Case, scale: float, frequencies: np.ndarray) -> None:
    ops = opensees()
    damping = case.model.damping
    on_mass, on_stiffness = damping.coefficients(*(float(frequencies[mode - 1]) for mode in damping.modes))
    ops.rayleigh(on_mass, 0.0, on_stiffness, 0.0)
    # A Path gives zero from its last point on, so the last value is repeated.
    values = [*case.ground.tolist(), float(case.ground[-1])]
    ops.timeSeries("Path", domain.LATERAL_PATTERN, "-dt", case.dt, "-values", *values, "-factor", scale)
    ops.pattern("UniformExcitation", domain.LATERAL_PATTERN, 1, "-accel", domain.LATERAL_PATTERN)


def _shake(case: Case, scale: float, steel: Steel, halvings: Counter[int]) -> dict[str, Any]:
    """Step through the ground motion until it ends, the frame collapses or a step fails.

    `halvings` says which steps, from 0, to take in halves, and how often to halve them.
    """
    ops, model = opensees(), case.model
    nodes = [node for floor in model.floors for node in floor.nodes]
    tags = [node + 1 for node in nodes]
    to_floors = model.floor_weights()[:, nodes]
    to_drifts = model.drifts(to_floors.T).T
    displacement, acceleration, base_shear = ops.nodeDisp, ops.nodeAccel, domain.base_shear_reader(model)
    analysis, step = Analysis(model, "Transient"), _checked_step(model, steel)

    # Row 0 is the frame at rest under gravity.
    displacements, accelerations = np.zeros((2, case.steps + 1, len(nodes)))
    shears = np.zeros(case.steps + 1)
    displacements[0] = [displacement(tag, 1) for tag in tags]
    status, done = OK, 0
    while status == OK and done < case.steps:
        parts = 2 ** halvings[done]
        if not all(analysis.advance(step, case.dt / parts) for _ in range(parts)):
            status = NOT_CONVERGED
            break
        done += 1
        displacements[done] = [displacement(tag, 1) for tag in tags]
        accelerations[done] = [acceleration(tag, 1) for tag in tags]
        shears[done] = base_shear()
        if max(map(abs, to_drifts.dot(displacements[done]).tolist())) > case.collapse_drift:
            status = COLLAPSED

    drifts = displacements[: done + 1] @ to_drifts.T
    if not np.isfinite(drifts).all():  # OpenSees can take a NaN for convergence
        status, done = NOT_CONVERGED, int(np.isfinite(drifts).all(axis=1).argmin()) - 1
    peaks = np.abs(drifts[: done + 1]).max(axis=0)
    absolute = accelerations[1 : done + 1] @ to_floors.T + scale * case.ground[1 : done + 1, None]
    demands = {
        "status": status,
        "time_reached": done * case.dt,
        "halved_steps": analysis.halved_steps + len(halvings),
        "peak_drift": peaks.max(),
        **{f"peak_drift_{storey}": peak for storey, peak in enumerate(peaks, 1)},
        "peak_roof_displacement": np.abs(displacements[: done + 1] @ to_floors[-1]).max(),
        "peak_floor_acceleration": np.abs(absolute).max(initial=0.0),
        "peak_base_shear": np.abs(shears[: done + 1]).max(),
    }
    if status == OK and case.residual_steps:
        demands["residual_drift"] = np.abs(drifts[-case.residual_steps :].mean(axis=0)).max()
    return demands


def _attempt(case: Case, scale: float, steel: Steel, halvings: Counter[int]) -> dict[str, Any]:
    domain.build(case.model, steel)
    if not domain.apply_gravity(case.model):
        return {"status": NOT_CONVERGED, "time_reached": 0.0}
    try:
        modes = domain.current_modes(case.model)
    except UnstableError:
        return {"status": COLLAPSED, "time_reached": 0.0}
    _start_shaking(case, scale, modes.frequencies)
    return {"period": modes.periods[0], **_shake(case, scale, steel, halvings)}


def _analyse_one(case: Case, scale: float, steel: Steel) -> dict[str, Any]:
    """A committed step cannot be undone, so after a false state the analysis starts again, and halves that step."""
    halvings: Counter[int] = Counter()
    while True:
        try:
            return _attempt(case, scale, steel, halvings)
        except _FalseStateError as error:
            [time] = error.args
            print(f"A member's sections were out of equilibrium at {time:.4f} s.", file=sys.stderr)
            step = math.ceil(time / case.dt - 1e-6) - 1
            halvings[step] += 1
            if halvings.total() > _RESTARTS or halvings[step] > 6:
                sound = replace(case, ground=case.ground[: step + 1], residual_steps=0)
                return _attempt(sound, scale, steel, halvings) | {"status": NOT_CONVERGED}


def analyse(case: Case, inputs: Columns) -> Columns:
    """The demands for each row of `inputs`. An analysis that fails keeps the end of its log."""
    ops = opensees()
    results = blank_results(case, len(inputs["scale"]), "opensees")
    for row, (scale, *steel) in enumerate(zip(*(inputs[name].tolist() for name in INPUTS), strict=True)):
        with captured_log() as log:
            try:
                for name, value in _analyse_one(case, scale, Steel(*steel)).items():
                    results[name][row] = value
            except ops.OpenSeesError:
                traceback.print_exc(limit=-1)
        if results["status"][row] not in (OK, COLLAPSED):
            results["log"][row] = log.getvalue()
    return results
