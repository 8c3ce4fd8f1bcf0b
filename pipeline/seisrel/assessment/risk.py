"""A fragility and a hazard curve together: the annual rate, and Pf over a design life."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from seisrel.assessment.fragility import Bootstrap
from seisrel.assessment.resampling import Estimate
from seisrel.assessment.tables import pf_and_beta
from seisrel.hazard.curve import HazardCurve
from seisrel.reliability.intervals import reliability_index
from seisrel.reliability.joint import Array

# A larger share of the risk than this is a real one.
REAL_SHARE = 0.05


@dataclass(frozen=True)
class Rate:
    """λ = ∫ P(im) |dλ(im)| with its interval, and the shares of it that may lie outside what is known.

    `below` rests on extrapolation under the lowest intensity analysed. `above` would be added if all shaking over
    the highest one exceeded, and `off_curve` is the same for the hazard curve's own ends. The interval allows
    for both upper ends.
    """

    value: float
    low: float
    high: float
    below: float
    above: float
    off_curve: float


def annual_rate(
    hazard: HazardCurve, probabilities: Array, hopeful: Array, analysed: tuple[float, float], bootstrap: Bootstrap
) -> Rate:
    """From each resample's probability of exceeding at the hazard's slices, and the same if failed analyses were safe.

    `analysed` is the range of intensities.
    """
    intensities, rates = hazard.slices()
    values, is_above = probabilities @ rates, intensities > analysed[1]
    worst = np.where(is_above, 1.0, probabilities) @ rates
    past_curve = 0.0 if is_above[-1] else (1 - probabilities[:, -1]) * rates[-1]
    low, high = bootstrap.interval(hopeful @ rates, worst + past_curve)
    own, whole = probabilities[0], max(worst[0], 1e-300)
    below = own @ (rates * (intensities < analysed[0]))
    # Under the curve's first point, shaking is taken to be as frequent again as all that is on it.
    off_curve = own[0] * hazard.rates[0] + (1 - own[-1]) * hazard.rates[-1]
    shares = below / whole, 1 - values[0] / whole, off_curve / (values[0] + off_curve + 1e-300)
    return Rate(float(values[0]), float(low), float(high), *map(float, shares))


def risk_columns(rate: Rate, years: float) -> dict[str, Any]:
    """Exceedances are taken to be Poisson: Pf = 1 - exp(-λ t)."""
    pf = Estimate(*(-math.expm1(-value * years) for value in (rate.value, rate.low, rate.high)))
    return {
        **{"annual_rate": rate.value, "annual_rate_low": rate.low, "annual_rate_high": rate.high, "years": years},
        **pf_and_beta(pf, reliability_index(pf.value)),
        **{"share_below": rate.below, "share_above": rate.above, "share_off_curve": rate.off_curve},
    }
