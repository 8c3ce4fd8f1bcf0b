"""Hazard curves as a study gives them, and the one that fits a frame."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from seisrel import units
from seisrel.errors import InputError, located, suggestion
from seisrel.hazard.curve import HazardCurve, measure_text
from seisrel.hazard.formats import MAX_POINTS, PROBABILITY, RATE, RETURN_PERIOD, Given, curves_in
from seisrel.records.intensity import MEASURES
from seisrel.records.scaling import Scaling
from seisrel.records.spectra import DAMPING
from seisrel.schema import Duration, Ratio, Table, quantity
from seisrel.text import read_text

MAX_BYTES = 20_000_000
PERIOD_TOLERANCE = 0.02

Years = Annotated[float, quantity(units.YEARS), Field(gt=0, le=1e6)]
_Numbers = Annotated[tuple[float, ...], Field(min_length=2, max_length=MAX_POINTS)]


class HazardTable(Table):
    """A `file`, or `intensities` and their annual `rates`. The other keys say what a file does not."""

    file: str | None = None
    intensities: _Numbers | None = None
    rates: _Numbers | None = None
    description: str = ""
    measure: Literal["pga", "pgv", "pgd", "sa_t1", "sa_avg", "arias_intensity", "cav"] | None = None
    period: Duration | None = None
    damping: Annotated[Ratio, Field(ge=0, lt=1)] | None = None
    unit: str | None = None
    values: Literal["annual-rate", "probability", "return-period"] | None = None
    investigation_time: Years | None = None
    site: str | Annotated[int, Field(strict=True, ge=1)] | None = None

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if (self.file is None) == (self.intensities is None) or (self.intensities is None) != (self.rates is None):
            raise InputError('needs either file = "curve.csv", or intensities and their annual rates, and not both.')
        return self


def _at_site(curves: list[Given], site: str | int | None) -> list[Given]:
    sites = list(dict.fromkeys(curve.site for curve in curves))
    if not sites:
        raise InputError("holds no curve under its heading. Check that it is whole.")
    if site is None and len(sites) > 1:
        raise InputError(
            f'has {len(sites)} sites. Choose one by its name or row, like site = "{sites[0]}" or site = 1.'
        )
    by_key = {str(number): name for number, name in enumerate(sites, 1)} | {name.casefold(): name for name in sites}
    if (chosen := by_key.get(str(site or 1).casefold())) is None:
        raise InputError(f'has no site "{site}" among its {len(sites)}. {suggestion(str(site), sites)}')
    return [curve for curve in curves if curve.site == chosen]


def _agreed(key: str, own: Any, stated: Any, example: str) -> Any:
    """What the file says, or else what the study says."""
    if own is None and stated is None:
        raise InputError(f"does not state its {key.replace('_', ' ')}. Add {key} = {example}.")
    if None not in (own, stated) and own != stated:
        raise InputError(f"states that its {key.replace('_', ' ')} is {own}, and not {stated}. Remove {key}.")
    return stated if own is None else own


def _annual_rates(given: Given, table: HazardTable) -> list[float]:
    """Events are taken to be Poisson: P = 1 - exp(-λ t). The USGS's CSV does not say if it holds probabilities."""
    stated = table.values or (PROBABILITY if table.investigation_time else None)
    own = None if stated and given.format == "USGS CSV" else given.kind
    kind = _agreed("values", own, stated, '"annual-rate", "probability" or "return-period"')
    if not all(0 <= value < math.inf for value in given.values) or (kind == PROBABILITY and max(given.values) > 1):
        raise InputError(
            f"has a value that no {kind.replace('-', ' ')} can have. Check its columns, and use no per cent."
        )
    if kind == PROBABILITY:
        years = _agreed("investigation_time", given.years, table.investigation_time, '"50 years"')
        return [-math.log1p(-value) / years if value < 1 else math.inf for value in given.values]
    return [1 / value if value else math.inf for value in given.values] if kind == RETURN_PERIOD else given.values


def _unit_size(given: Given, table: HazardTable, measure: str) -> float:
    dimension = MEASURES[measure].dimension
    usual = {units.ACCELERATION: "g", units.VELOCITY: "cm/s"}.get(dimension) if given.format != "table" else None
    own = given.unit or (None if table.unit or measure in ("arias_intensity", "cav") else usual)
    sizes = [units.unit_factor(unit, dimension) if unit else None for unit in (own, table.unit)]
    alike = None not in sizes and math.isclose(sizes[0] or 0, sizes[1] or 0)
    _agreed("unit", own, own if alike else table.unit, f'"{dimension.example.split()[1]}", or whichever it is')
    return sizes[0] or sizes[1] or 0.0


def _curve(given: Given, table: HazardTable) -> HazardCurve:
    measure = _agreed("measure", given.measure, table.measure, '"pga", "sa_t1", or whichever it is')
    period = _agreed("period", given.period, table.period, '"1 s", with its own') if measure.startswith("sa_") else None
    if len(given.intensities) != len(given.values) or len(given.values) > MAX_POINTS:
        raise InputError(f"needs a rate for each intensity, and at most {MAX_POINTS:,} of them. Check its rows.")
    points = sorted(zip(given.intensities, _annual_rates(given, table), strict=True))
    for (low, at_low), (high, at_high) in pairwise(points):
        if not 0 <= low < high < math.inf or at_high > at_low * (1 + 1e-6):
            raise InputError(
                f"its rate must fall as the intensity rises from 0, and does not from {low:g} to {high:g}. Check the "
                "order of its columns, and what its values are."
            )
    # A probability of 1 gives no rate, and a curve may end in zeros.
    if len(points := [(x, rate) for x, rate in points if x > 0 and 0 < rate < math.inf]) < 2:
        raise InputError("has fewer than two intensities with a rate above 0. Give a longer curve.")
    damping = DAMPING if table.damping is None else table.damping
    size = _unit_size(given, table, measure)
    origin = ", ".join(
        filter(None, (table.description, table.file and f"{Path(table.file).name} ({given.format})", given.site))
    )
    return HazardCurve(
        measure, period, tuple(x * size for x, _ in points), tuple(r for _, r in points), origin, damping
    )


def read_hazard(table: HazardTable, folder: Path = Path()) -> list[HazardCurve]:
    """A curve for each intensity measure of the table's file, which is relative to `folder`."""
    if table.file is None:
        inline = Given("table", list(table.intensities or ()), list(table.rates or ()), kind=RATE)
        curve = _curve(inline, table)
        return [replace(curve, source=curve.source or "given in the study")]
    with located(path := folder / Path(table.file).expanduser()):
        curves = _at_site(curves_in(read_text(path, max_bytes=MAX_BYTES)), table.site)
        wanted = [c for c in curves if table.measure in (None, c.measure) and table.period in (None, c.period)]
        return [_curve(given, table) for given in wanted or curves]


def curve_for(curves: Sequence[HazardCurve], scaling: Scaling, first_period: float) -> HazardCurve:
    """The curve of the measure by which records are scaled for a frame."""
    measure, period = scaling.measure, scaling.period or first_period
    gaps = {curve: abs((curve.period or period) / period - 1) for curve in curves if curve.measure == measure}
    nearest = min(gaps, key=gaps.__getitem__, default=curves[0])
    if gaps.get(nearest, math.inf) > PERIOD_TOLERANCE:
        ours = measure_text(measure, period if measure.startswith("sa_") else None)
        theirs = ", ".join(measure_text(curve.measure, curve.period) for curve in curves[:8])
        keys = f"{nearest.measure} = ..." + (f', period = "{nearest.period:g} s"' if nearest.period else "")
        raise InputError(
            f"records are scaled by {ours}, and the hazard is of {theirs}. Give its curve, or scale by {{ {keys} }}."
        )
    if list(gaps.values()).count(gaps[nearest]) > 1:
        raise InputError(f"two curves are of {measure_text(measure, nearest.period)}. Keep one.")
    if nearest.period and nearest.damping != (DAMPING if scaling.damping is None else scaling.damping):
        raise InputError(
            f"the hazard is of a spectrum with {nearest.damping:.0%} damping. Give scaling.damping the same."
        )
    return nearest
