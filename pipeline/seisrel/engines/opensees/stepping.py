"""Set up an analysis, and take a step of it however hard that is."""

from collections.abc import Callable
from dataclasses import dataclass

from seisrel.engines.opensees.library import opensees

NEWTON_ITERATIONS = 25
# Each algorithm, with its limit of iterations.
FALLBACKS = ((("NewtonLineSearch",), 50), (("KrylovNewton",), 100), (("ModifiedNewton", "-initial"), 500))
HALVINGS = 6
GRAVITY_PATTERN, LATERAL_PATTERN = 1_000_001, 1_000_002


@dataclass(frozen=True)
class Solver:
    """A step has converged when it meets `test` within `tolerance`, or moves by less than `displacement_tolerance`."""

    test: str
    tolerance: float
    displacement_tolerance: float
    constraints: str
    numberer: str


class Analysis:
    """A "Static" or "Transient" analysis of the model that OpenSees holds, in place of any earlier one."""

    def __init__(self, solver: Solver, kind: str = "Static", *, system: str = "BandGeneral") -> None:
        self._solver = solver
        self.halved_steps = 0
        ops = opensees()
        ops.wipeAnalysis()
        ops.constraints(solver.constraints)
        ops.numberer(solver.numberer)
        ops.system(system)
        self._use_newton()
        ops.integrator(*(("Newmark", 0.5, 0.25) if kind == "Transient" else ("LoadControl", 0.0)))
        ops.analysis(kind)

    def _use_newton(self) -> None:
        opensees().test(self._solver.test, self._solver.tolerance, NEWTON_ITERATIONS)
        opensees().algorithm("Newton")

    def _by_any_algorithm(self, step: Callable[[float], int], size: float) -> bool:
        if step(size) == 0:
            return True
        try:
            for algorithm, iterations in FALLBACKS:
                # Rounding in nearly rigid members can keep forces from ever meeting their tolerance.
                opensees().test("NormDispIncr", self._solver.displacement_tolerance, iterations)
                opensees().algorithm(*algorithm)
                if step(size) == 0:
                    return True
            return False
        finally:
            self._use_newton()

    def advance(self, step: Callable[[float], int], size: float, halved: int = 0) -> bool:
        """Advance by `size`: with Newton's method, then other algorithms, then in halves. False if all fail.

        `step` tries one increment and returns OpenSees's status. OpenSees undoes a failed one by itself.
        """
        if self._by_any_algorithm(step, size):
            return True
        self.halved_steps += halved == 0
        return halved < HALVINGS and all(self.advance(step, size / 2, halved + 1) for _ in range(2))


def hold_gravity(solver: Solver, steps: int) -> bool:
    """Raise the loads that are defined to their full size, and hold them. False if no equilibrium was found."""
    ops = opensees()

    def step(size: float) -> int:
        ops.integrator("LoadControl", size)
        return int(ops.analyze(1))

    analysis = Analysis(solver)
    if not all(analysis.advance(step, 1 / steps) for _ in range(steps)):
        return False
    ops.loadConst("-time", 0.0)
    return True
