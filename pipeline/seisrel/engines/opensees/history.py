"""Time histories on OpenSees, one sample after another."""

import math
import sys
import traceback
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seisrel.engines.case import COLLAPSED, NOT_CONVERGED, OK, Case, Columns, blank_results, share_column
from seisrel.engines.opensees import domain
from seisrel.engines.opensees.library import captured_log, opensees
from seisrel.engines.opensees.stepping import Analysis
from seisrel.engines.properties import Properties, properties
from seisrel.structure.frame import Steel
from seisrel.structure.model import Model
from seisrel.structure.modes import UnstableError

_RESTARTS = 20


@dataclass(frozen=True)
class _Sample:
    """The model with one sample's loads, masses and damping, the steel of each member, and the record's scale."""

    model: Model
    steels: list[Steel]
    scale: float


def _sample(model: Model, block: Properties, row: int) -> _Sample:
    at_nodes = zip(model.nodes, block.node_mass[row].tolist(), block.node_load[row].tolist(), strict=True)
    own = replace(
        model,
        nodes=tuple(replace(node, mass=mass, load=load) for node, mass, load in at_nodes),
        members=tuple(
            replace(m, load=load) for m, load in zip(model.members, block.member_load[row].tolist(), strict=True)
        ),
        damping=replace(model.damping, ratio=float(block.damping_ratio[row])),
    )
    steels = list(map(Steel, block.E[row].tolist(), block.Fy[row].tolist(), block.hardening[row].tolist()))
    return _Sample(own, steels, float(block.scale[row]))


class _FalseStateError(Exception):
    """OpenSees has committed a step whose members are not in equilibrium."""


def _checked_step(model: Model, steels: Sequence[Steel]) -> Callable[[float], int]:
    ops, in_equilibrium = opensees(), domain.equilibrium_checker(model, steels)

    def step(size: float) -> int:
        status = int(ops.analyze(1, size))
        # A false state is a jump in the forces, which takes more than the usual two iterations.
        if status == 0 and ops.testIter() > 2 and not in_equilibrium():
            raise _FalseStateError(ops.getTime())
        return status

    return step


def _start_shaking(case: Case, sample: _Sample, frequencies: np.ndarray) -> None:
    ops = opensees()
    damping = sample.model.damping
    on_mass, on_stiffness = damping.coefficients(*(float(frequencies[mode - 1]) for mode in damping.modes))
    ops.rayleigh(on_mass, 0.0, on_stiffness, 0.0)
    # A Path gives zero from its last point on, so the last value is repeated.
    values = [*case.ground.tolist(), float(case.ground[-1])]
    ops.timeSeries("Path", domain.LATERAL_PATTERN, "-dt", case.dt, "-values", *values, "-factor", sample.scale)
    ops.pattern("UniformExcitation", domain.LATERAL_PATTERN, 1, "-accel", domain.LATERAL_PATTERN)


def _steps_above(sizes: np.ndarray, limit: float) -> float:
    """A step that crosses the limit counts for the part of it that is above."""
    over = np.maximum(sizes[:-1], sizes[1:]) - limit
    return float((np.maximum(over, 0) / np.maximum(np.maximum(np.abs(np.diff(sizes)), over), 1e-300)).sum())


def _shake(case: Case, sample: _Sample, halvings: Counter[int]) -> dict[str, Any]:
    """Step through the ground motion until it ends, the frame collapses or a step fails.

    `halvings` says which steps, from 0, to take in halves, and how often to halve them.
    """
    ops, model = opensees(), case.model
    nodes = [node for floor in model.floors for node in floor.nodes]
    tags = [node + 1 for node in nodes]
    to_floors = model.floor_weights()[:, nodes]
    to_drifts = model.drifts(to_floors.T).T
    displacement, acceleration, base_shear = ops.nodeDisp, ops.nodeAccel, domain.base_shear_reader(model)
    analysis, step = Analysis(model, "Transient"), _checked_step(model, sample.steels)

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
    absolute = accelerations[: done + 1] @ to_floors.T + sample.scale * case.ground[: done + 1, None]
    absolute[0] = 0
    sizes = {
        "peak_drift": np.abs(drifts[: done + 1]).max(axis=1),
        "peak_roof_displacement": np.abs(displacements[: done + 1] @ to_floors[-1]),
        "peak_floor_acceleration": np.abs(absolute).max(axis=1),
        "peak_base_shear": np.abs(shears[: done + 1]),
    }
    demands = {
        "status": status,
        "time_reached": done * case.dt,
        "halved_steps": analysis.halved_steps + len(halvings),
        **{name: history.max() for name, history in sizes.items()},
        **{f"peak_drift_{storey}": peak for storey, peak in enumerate(peaks, 1)},
        **{
            share_column(i): _steps_above(sizes[name], limit) / max(case.steps, 1)
            for i, (name, limit) in enumerate(case.timed_limits)
        },
    }
    if status == OK and case.residual_steps:
        demands["residual_drift"] = np.abs(drifts[-case.residual_steps :].mean(axis=0)).max()
    return demands


def _attempt(case: Case, sample: _Sample, halvings: Counter[int]) -> dict[str, Any]:
    domain.build(sample.model, sample.steels)
    if not domain.apply_gravity(sample.model):
        return {"status": NOT_CONVERGED, "time_reached": 0.0}
    try:
        modes = domain.current_modes(sample.model)
    except UnstableError:
        return {"status": COLLAPSED, "time_reached": 0.0}
    _start_shaking(case, sample, modes.frequencies)
    return {"period": modes.periods[0], **_shake(case, sample, halvings)}


def _analyse_one(case: Case, sample: _Sample) -> dict[str, Any]:
    """A committed step cannot be undone, so after a false state the analysis starts again, and halves that step."""
    halvings: Counter[int] = Counter()
    while True:
        try:
            return _attempt(case, sample, halvings)
        except _FalseStateError as error:
            [time] = error.args
            print(f"A member's sections were out of equilibrium at {time:.4f} s.", file=sys.stderr)
            step = math.ceil(time / case.dt - 1e-6) - 1
            halvings[step] += 1
            if halvings.total() > _RESTARTS or halvings[step] > 6:
                sound = replace(case, ground=case.ground[: step + 1], residual_steps=0)
                demands = _attempt(sound, sample, halvings)
                shares = {
                    name: value * step / case.steps for name, value in demands.items() if name.startswith("time_share")
                }
                return demands | shares | {"status": NOT_CONVERGED}


def analyse(case: Case, inputs: Columns) -> Columns:
    """The demands for each row of `inputs`. An analysis that fails keeps the end of its log."""
    ops = opensees()
    results = blank_results(case, len(inputs["scale"]), "opensees")
    block = properties(case.model, inputs)
    for row in range(len(block.scale)):
        with captured_log() as log:
            try:
                for name, value in _analyse_one(case, _sample(case.model, block, row)).items():
                    results[name][row] = value
            except ops.OpenSeesError:
                traceback.print_exc(limit=-1)
        if results["status"][row] not in (OK, COLLAPSED):
            results["log"][row] = log.getvalue()
    return results
