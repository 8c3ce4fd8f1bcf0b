"""What every engine is given, and what it gives back."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisrel import units
from seisrel.structure.model import Model

# A table as one array a column. Workers use no heavier kind.
Columns = Mapping[str, NDArray[Any]]

OK, COLLAPSED, NOT_CONVERGED, CRASHED = STATUSES = ("ok", "collapsed", "not_converged", "crashed")

DEMANDS = {
    "peak_drift": units.RATIO,
    "peak_roof_displacement": units.LENGTH,
    "peak_floor_acceleration": units.ACCELERATION,
    "peak_base_shear": units.FORCE,
    "residual_drift": units.RATIO,
}

# Those that have a value at every moment.
TIMED_DEMANDS = tuple(name for name in DEMANDS if name.startswith("peak_"))

GRAVITY_STEPS = 10
# A step has converged when the norm of the unbalanced forces (N and N m) is below `force_tolerance`, or
# that of the displacement increment (m and rad) is below this.
DISPLACEMENT_TOLERANCE = 1e-8


def force_tolerance(model: Model) -> float:
    """A ten-millionth of the weight of the lightest floor."""
    return 1e-7 * units.GRAVITY * min(sum(model.nodes[node].mass for node in floor.nodes) for floor in model.floors)


@dataclass(frozen=True, eq=False)
class Case:
    """A model under one ground motion, for any inputs: see `properties.py`.

    `ground` is the acceleration at times 0, dt, 2 dt, ..., and there is a step to each but the first.
    The residual drift is the mean over the last `residual_steps`, and is not computed if that is 0.
    For each demand and limit in `timed_limits`, an engine finds the share of the whole time that it spends above,
    with the demand's size taken as linear within a step.
    """

    model: Model
    ground: NDArray[np.float64]
    dt: float
    collapse_drift: float
    residual_steps: int = 0
    timed_limits: tuple[tuple[str, float], ...] = ()

    @property
    def steps(self) -> int:
        return len(self.ground) - 1


def share_column(index: int) -> str:
    return f"time_share_{index + 1}"


def blank_results(case: Case, count: int, engine: str) -> dict[str, NDArray[Any]]:
    """The columns that an engine fills for `count` analyses. A row that it leaves alone has crashed."""
    shares = map(share_column, range(len(case.timed_limits)))
    storeys = (f"peak_drift_{storey + 1}" for storey in range(len(case.model.floors)))
    return {
        "status": np.full(count, CRASHED, dtype=object),
        "engine": np.full(count, engine, dtype=object),
        **{name: np.full(count, np.nan) for name in (*DEMANDS, "period", "time_reached", *shares, *storeys)},
        "halved_steps": np.zeros(count, dtype=np.int64),
        "log": np.full(count, None, dtype=object),
    }
