"""Set up an analysis, and take a step of it however hard that is."""

from collections.abc import Callable

from seisrel.engines.case import DISPLACEMENT_TOLERANCE, force_tolerance
from seisrel.engines.opensees.library import opensees
from seisrel.structure.model import Model

_NEWTON_ITERATIONS = 25
# Each algorithm, with its limit of iterations.
_FALLBACKS = ((("NewtonLineSearch",), 50), (("KrylovNewton",), 100), (("ModifiedNewton", "-initial"), 500))
_HALVINGS = 6


class Analysis:
    """A "Static" or "Transient" analysis of the model that OpenSees holds, in place of any earlier one."""

    def __init__(self, model: Model, kind: str = "Static", *, system: str = "BandGeneral") -> None:
        self._force_tolerance = force_tolerance(model)
        self.halved_steps = 0
        ops = opensees()
        ops.wipeAnalysis()
        ops.constraints("Plain")  # enough for fixed bases and for equalDOF
        ops.numberer("Plain")  # nodes run floor by floor, which already gives the narrowest band
        ops.system(system)
        self._use_newton()
        ops.integrator(*(("Newmark", 0.5, 0.25) if kind == "Transient" else ("LoadControl", 0.0)))
        ops.analysis(kind)

    def _use_newton(self) -> None:
        # Testing forces saves the iteration that only confirms a small increment. (NormDispOrUnbalance would
        # not: OpenSeesPy 3.7.1 takes as many iterations with it as with NormDispAndUnbalance.)
        opensees().test("NormUnbalance", self._force_tolerance, _NEWTON_ITERATIONS)
        opensees().algorithm("Newton")

    def _by_any_algorithm(self, step: Callable[[float], int], size: float) -> bool:
        if step(size) == 0:
            return True
        try:
            for algorithm, iterations in _FALLBACKS:
                # Rounding in nearly rigid members can keep forces from ever meeting their tolerance.
                opensees().test("NormDispIncr", DISPLACEMENT_TOLERANCE, iterations)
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
        return halved < _HALVINGS and all(self.advance(step, size / 2, halved + 1) for _ in range(2))
