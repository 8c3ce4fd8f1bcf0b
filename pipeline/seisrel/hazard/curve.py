"""A hazard curve in SI, and the annual rate of whatever depends on the intensity."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seisrel.records.intensity import MEASURES
from seisrel.records.spectra import DAMPING

Array = NDArray[np.float64]

_SLICES = 400


def measure_text(measure: str, period: float | None) -> str:
    return MEASURES[measure].symbol.replace("(T1)", "") + (f" at {period:.3g} s" if period else "")


@dataclass(frozen=True)
class HazardCurve:
    """Annual `rates` of exceeding rising `intensities`, all positive. It is straight between them on log-log axes.

    `period` and `damping` are those of a spectral `measure`, and `source` says where the curve comes from.
    """

    measure: str
    period: float | None
    intensities: tuple[float, ...]
    rates: tuple[float, ...]
    source: str
    damping: float = DAMPING

    def rate_at(self, intensities: Array) -> Array:
        """Beyond either end, the rate at that end."""
        return np.asarray(np.exp(np.interp(np.log(intensities), np.log(self.intensities), np.log(self.rates))))

    def slices(self) -> tuple[Array, Array]:
        """Intensities, and the annual rate |dλ| that each stands for. The last stands for all beyond the curve.

        So ∫ P(im) |dλ(im)| is P at the first, times the second.
        """
        edges = np.geomspace(self.intensities[0], self.intensities[-1], _SLICES + 1)
        return np.append(np.sqrt(edges[:-1] * edges[1:]), edges[-1]), -np.diff(self.rate_at(edges), append=0.0)
