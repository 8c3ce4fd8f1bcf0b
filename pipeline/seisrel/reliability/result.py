"""What every reliability method gives."""

import math
from dataclasses import dataclass
from typing import Any

from scipy import special

from seisrel.reliability.intervals import CONFIDENCE, reliability_index

NAN = math.nan


@dataclass(frozen=True, kw_only=True)
class ReliabilityResult:
    """If the method has not `converged`, `pf` and `beta` are NaN and `message` says why.

    `pf_low` and `pf_high` are a 95% interval, and `cov` is the coefficient of variation of `pf`. They are NaN
    for a method that has no estimate of its error. Where `pf` is 0 or 1, `beta` is NaN: use the interval.
    A method that finds no failure as far as it looks has not converged, but still gives `pf_high`.
    """

    method: str
    pf: float = NAN
    beta: float = NAN
    pf_low: float = NAN
    pf_high: float = NAN
    cov: float = NAN
    evaluations: int
    converged: bool
    message: str = ""


def from_beta(beta: float) -> dict[str, Any]:
    """The fields of a result with that reliability index."""
    return {"pf": float(special.ndtr(-beta)), "beta": float(beta), "converged": True}


def from_pf(pf: float) -> dict[str, Any]:
    return {"pf": float(pf), "beta": reliability_index(pf), "converged": True}


def from_estimate(pf: float, cov: float, unknown: int) -> dict[str, Any]:
    """The fields for a sampled Pf whose logarithm is nearly normal. Unknown values were counted as failures."""
    spread = math.exp(special.ndtri((1 + CONFIDENCE) / 2) * cov)
    interval = {"pf_low": 0.0 if unknown else pf / spread, "pf_high": min(pf * spread, 1.0), "cov": float(cov)}
    return from_pf(min(pf, 1.0)) | interval | {"message": unknown_message(unknown)}


def unknown_message(unknown: int) -> str:
    return f"The limit state was unknown at {unknown:,} points, which count as failures." if unknown else ""
