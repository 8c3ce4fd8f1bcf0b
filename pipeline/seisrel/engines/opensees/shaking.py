"""Step a structure through a ground motion, and keep the motion of its floors."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seisrel.engines.case import COLLAPSED, NOT_CONVERGED, OK, Case
from seisrel.engines.opensees.library import opensees
from seisrel.engines.opensees.rig import Rig
from seisrel.engines.opensees.stepping import LATERAL_PATTERN, Analysis

Array = NDArray[np.float64]


class FalseStateError(Exception):
    """OpenSees has committed a step whose members are not in equilibrium."""


@dataclass(frozen=True, eq=False)
class Motion:
    """In SI, with a row for the structure at rest and for each step that it took, and a column for each floor.

    Displacements are relative to the ground, and accelerations absolute.
    """

    status: str
    halved_steps: int
    halvings: Counter[int]
    displacements: Array
    drifts: Array
    accelerations: Array
    base_shear: Array


def start_shaking(case: Case, scale: float) -> None:
    ops = opensees()
    # A Path gives zero from its last point on, so the last value is repeated.
    values = [*case.ground.tolist(), float(case.ground[-1])]
    ops.timeSeries("Path", LATERAL_PATTERN, "-dt", case.dt, "-values", *values, "-factor", scale)
    ops.pattern("UniformExcitation", LATERAL_PATTERN, 1, "-accel", LATERAL_PATTERN)


def _checked_step(rig: Rig) -> Callable[[float], int]:
    ops = opensees()

    def step(size: float) -> int:
        status = int(ops.analyze(1, size))
        # A false state is a jump in the forces, which takes more than the usual two iterations.
        if status == 0 and ops.testIter() > 2 and not rig.in_equilibrium():
            raise FalseStateError(ops.getTime())
        return status

    return step


def shake(case: Case, rig: Rig, scale: float, halvings: Counter[int]) -> Motion:
    """Go on until the ground motion ends, the structure collapses or a step fails.

    `halvings` says which steps, from 0, to take in halves, and how often to halve them.
    """
    ops, tags = opensees(), rig.nodes
    start_shaking(case, scale / rig.length)
    to_drifts = np.diff(rig.to_floors, axis=0, prepend=0.0) / rig.storey_heights[:, None]
    displacement, acceleration, reads = ops.nodeDisp, ops.nodeAccel, [gauge.read for gauge in rig.gauges]
    analysis, step = Analysis(rig.solver, "Transient"), _checked_step(rig)

    displacements, accelerations = np.zeros((2, case.steps + 1, len(tags)))
    shears = np.zeros(case.steps + 1)
    status, done = OK, 0
    while status == OK:
        displacements[done] = [displacement(tag, 1) for tag in tags]
        if done:
            accelerations[done], shears[done] = [acceleration(tag, 1) for tag in tags], rig.base_shear()
        worst = np.abs(to_drifts.dot(displacements[done])).max()
        if worst != worst:  # OpenSees can take a NaN for convergence
            status, done = NOT_CONVERGED, max(done - 1, 0)
            break
        for read in reads:
            read()
        if done and worst > case.collapse_drift:
            status = COLLAPSED
        elif done == case.steps:
            break
        elif all(analysis.advance(step, case.dt / 2 ** halvings[done]) for _ in range(2 ** halvings[done])):
            done += 1
        else:
            status = NOT_CONVERGED

    taken = slice(done + 1)
    absolute = rig.length * accelerations[taken] @ rig.to_floors.T + scale * case.ground[taken, None]
    absolute[0] = 0
    floors, drifts = rig.length * displacements[taken] @ rig.to_floors.T, displacements[taken] @ to_drifts.T
    return Motion(
        status, analysis.halved_steps + len(halvings), halvings, floors, drifts, absolute, rig.force * shears[taken]
    )
