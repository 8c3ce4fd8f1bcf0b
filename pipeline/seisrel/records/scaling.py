"""The factors by which the records of a suite are scaled."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import geometric_mean, median
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from seisrel import units
from seisrel.errors import InputError
from seisrel.records.intensity import MEASURES, pgv
from seisrel.records.record import Record
from seisrel.schema import Duration, Ratio, Table, plausible, quantity

_Acceleration = Annotated[
    float, quantity(units.ACCELERATION), plausible(1e-4, 20 * units.GRAVITY, "above 0 and at most 20 g")
]


class Scaling(Table):
    """At most one target or factor, and optionally a normalisation before it. With none, records stay as they are."""

    pga: _Acceleration | None = None
    pgv: Annotated[float, quantity(units.VELOCITY), plausible(1e-5, 20, "above 0 and at most 20 m/s")] | None = None
    sa_t1: _Acceleration | None = None
    sa_avg: _Acceleration | None = None
    factor: Annotated[Ratio, Field(gt=0, le=1000)] | None = None
    normalise: Literal["fema-p695"] | None = None
    period: Annotated[Duration, plausible(0.01, 20, "between 0.01 s and 20 s")] | None = None

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        if len(given := [key for key in (*MEASURES, "factor") if getattr(self, key)]) > 1:
            raise InputError(f"{' and '.join(given)} cannot both be met. Keep one.")
        if self.period and not (self.sa_t1 or self.sa_avg):
            raise InputError("period stands for T1 in sa_t1 or sa_avg. Add one of those, or remove it.")
        return self

    @property
    def target(self) -> tuple[str, float] | None:
        """The measure and its value, if records are scaled to one."""
        return next(((key, value) for key in MEASURES if (value := getattr(self, key))), None)

    def describe(self) -> str:
        """How the records are scaled, to follow "records ..."."""
        steps = ["normalised by PGV as in FEMA P695"] if self.normalise else []
        if self.target:
            measure, value = MEASURES[self.target[0]], self.target[1]
            size = f"{value:.3g} m/s" if measure.dimension is units.VELOCITY else f"{value / units.GRAVITY:.3g} g"
            at = f" with T1 = {self.period:g} s" if self.period else ""
            steps.append(f"scaled {'together to a median ' if self.normalise else 'to '}{measure.symbol} = {size}{at}")
        elif self.factor:
            steps.append(f"multiplied by {self.factor:g}")
        return " and ".join(steps) or "as given"


def normalisation(records: Sequence[Record]) -> list[float]:
    """FEMA P695: the suite's median PGV over the recording's, which is the geometric mean of its components'.

    The FEMA records keep their published factors, so that picking some does not change them.
    """
    if all("normalisation" in record.metadata for record in records):
        return [float(record.metadata["normalisation"]) for record in records]
    components = defaultdict(list)
    for record in records:
        components[record.recording].append(pgv(record))
    by_recording = {recording: geometric_mean(values) for recording, values in components.items()}
    middle = median(by_recording.values())
    return [middle / by_recording[record.recording] for record in records]


def scale_factors(records: Sequence[Record], scaling: Scaling, period: float) -> list[float]:
    """A factor for each record, for a frame with that first period."""
    factors = normalisation(records) if scaling.normalise else [record.factor for record in records]
    if scaling.target is None:
        return [factor * (scaling.factor or 1.0) for factor in factors]
    key, target = scaling.target
    intensities = [MEASURES[key].of(record, scaling.period or period) for record in records]
    if not min(intensities) > 0:
        raise InputError(f"{records[intensities.index(min(intensities))].name} has no {key} to scale. Leave it out.")
    if not scaling.normalise:
        return [target / intensity for intensity in intensities]
    # A normalised suite keeps its scatter: its median, taken as the geometric mean, meets the target.
    middle = geometric_mean([factor * intensity for factor, intensity in zip(factors, intensities, strict=True)])
    return [factor * target / middle for factor in factors]
