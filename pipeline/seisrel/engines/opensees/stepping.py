"""Set up an analysis, and take a step of it however hard that is."""

from collections.abc import Callable

from seisrel.engines.case import TOLERANCE
from seisrel.engines.opensees.library import opensees

_NEWTON = (("Newton",), 25)
# Each fallback, with its limit of iterations.
_FALLBACKS = ((("NewtonLineSearch",), 50), (("KrylovNewton",), 100), (("ModifiedNewton", "-initial"), 500))
_HALVINGS = 6


def _use(algorithm: tuple[str, ...], iterations: int) -> None:
    ops = opensees()
    ops.test("NormDispIncr", TOLERANCE, iterations)
    ops.algorithm(*algorithm)


def configure(kind: str, integrator: tuple[str | float, ...], *, system: str = "BandGeneral") -> None:
    """Start a "Static" or "Transient" analysis by Newton's method."""
    ops = opensees()
    ops.wipeAnalysis()
    ops.constraints("Plain")  # enough for fixed bases and for equalDOF
    ops.numberer("Plain")  # nodes run floor by floor, which already gives the narrowest band
    ops.system(system)
    _use(*_NEWTON)
    ops.integrator(*integrator)
    ops.analysis(kind)


def _by_any_algorithm(step: Callable[[float], int], size: float) -> bool:
    if step(size) == 0:
        return True
    try:
        for fallback in _FALLBACKS:
            _use(*fallback)
            if step(size) == 0:
                return True
        return False
    finally:
        _use(*_NEWTON)


def advance(step: Callable[[float], int], size: float, halved: int = 0) -> bool:
    """Advance by `size`: with Newton's method, then other algorithms, then in halves. False if all fail.

    `step` tries one increment and returns OpenSees's status. OpenSees undoes a failed one by itself.
    """
    if _by_any_algorithm(step, size):
        return True
    return halved < _HALVINGS and all(advance(step, size / 2, halved + 1) for _ in range(2))
