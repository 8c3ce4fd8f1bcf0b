"""The tables of a study over several intensities: demands, capacities, fragility and risk."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np

from seisrel.assessment import fragility
from seisrel.assessment.fragility import Bootstrap, DemandFit, Lognormal
from seisrel.assessment.levels import Level
from seisrel.assessment.responses import Responses
from seisrel.assessment.risk import REAL_SHARE, annual_rate, risk_columns
from seisrel.hazard.curve import HazardCurve
from seisrel.reliability.joint import Array

T = TypeVar("T")
Row = dict[str, Any]
# For each resample, the probability of exceeding at each of some intensities.
Fragility = Callable[[Array], Array]

COLLAPSE = Level("collapse", ())

_CURVE_POINTS, _DEMAND_POINTS = 50, 30
_DOUBTS = {
    "share_below": "lies below the lowest intensity analysed, and is extrapolated. Add lower stripes",
    "share_above": "may lie above the highest intensity analysed. Add higher stripes, or raise ida.highest",
    "share_off_curve": "may lie beyond the ends of the hazard curve. Give a longer curve",
}


def _rows(names: Mapping[str, Any], **columns: Any) -> Iterator[Row]:
    lists = (column.tolist() for column in np.broadcast_arrays(*columns.values()))
    return ({**names, **dict(zip(columns, values, strict=True))} for values in zip(*lists, strict=True))


def _percentiles(demands: Array, weights: Array) -> dict[str, Array]:
    """Collapses rank above every demand, so a percentile is infinite once enough curves have collapsed."""
    order = np.argsort(demands, axis=0)
    ranked, shares = np.take_along_axis(demands, order, axis=0), np.cumsum(weights[order], axis=0) / weights.sum()
    columns = np.arange(demands.shape[1])
    return {f"p{n}": ranked[(shares >= n / 100 - 1e-9).argmax(axis=0), columns] for n in (16, 50, 84)}


class IntensityTables:
    """`rows` by table, and `doubts`, for one frame and suite. In a doubt, {} stands for how often it comes up."""

    def __init__(
        self, responses: Responses, levels: Sequence[Level], hazard: HazardCurve | None, years: float, seed: int
    ) -> None:
        self._responses, self._hazard, self._years = responses, hazard, years
        self._bootstrap = Bootstrap(responses.recordings, responses.weights, seed)
        self._analysed = (0.0 if responses.traced else responses.grid[0], responses.grid[-1])
        self.rows: dict[str, list[Row]] = defaultdict(list)
        self.doubts: list[str] = []
        for demand in dict.fromkeys(["peak_drift", *(demand for level in levels for demand in level.demands)]):
            self._add_demand(demand, [limit for level in levels for name, limit in level.limits if name == demand])
        is_named = any(level.name == COLLAPSE.name for level in levels)
        for level in (*levels, *([COLLAPSE] if responses.has_collapses and not is_named else [])):
            self._add_level(level)

    def _both(self, fit: Callable[..., T]) -> tuple[T, T]:
        """With failed analyses as collapses, and as safe."""
        wary = fit(hopeful=False)
        return wary, fit(hopeful=True) if self._responses.has_failures else wary

    def _by_moments(self, level: Level, *, hopeful: bool) -> DemandFit:
        responses = self._responses
        return fragility.fit_demand(responses.grid, responses.on_grid(level, hopeful=hopeful), self._bootstrap)

    def _by_likelihood(self, level: Level, *, hopeful: bool) -> Lognormal:
        responses = self._responses
        if responses.traced:
            return fragility.fit_capacities(*responses.capacities(level, hopeful=hopeful), self._bootstrap)
        return fragility.fit_stripes(responses.grid, responses.on_grid(level, hopeful=hopeful) > 1, self._bootstrap)

    def _add_demand(self, demand: str, limits: list[float]) -> None:
        responses, itself = self._responses, Level(demand, ((demand, 1.0),))
        values, fits = responses.on_grid(itself), self._both(partial(self._by_moments, itself))
        distances, chances = np.array([fragility.lognormality(column) for column in values[responses.one_each].T]).T
        collapsed, lognormal = fits[0].collapsed[0], fits[0].lognormal[0]
        self.rows["demands"] += _rows(
            {"demand": demand},
            intensity=responses.grid,
            **_percentiles(values, responses.weights),
            share_collapsed=collapsed,
            share_zero=responses.weights @ (values == 0) / responses.weights.sum(),
            median=np.where(lognormal > 0, np.exp(fits[0].mean[0]), np.nan),
            dispersion=np.where(lognormal > 0, fits[0].dispersion[0], np.nan),
            ks_statistic=distances,
            ks_p=chances,
        )
        if self._hazard and (seen := values[np.isfinite(values) & (values > 0)]).size:
            top = max([np.quantile(seen, 0.99), *limits])
            lowest = min([max(np.quantile(seen, 0.01), top / 300), *limits])
            sliced = {fit: fit.between(self._hazard.slices()[0]) for fit in fits}
            for value in np.unique([*np.geomspace(lowest, top, _DEMAND_POINTS), *limits]).tolist():
                curves = {fit: at_slices.exceeding(value) for fit, at_slices in sliced.items()}
                rate = annual_rate(self._hazard, curves[fits[0]], curves[fits[1]], self._analysed, self._bootstrap)
                rates = {"annual_rate": rate.value, "annual_rate_low": rate.low, "annual_rate_high": rate.high}
                self.rows["demand_hazard"].append({"demand": demand, "value": value, **rates})

    def _add_level(self, level: Level) -> None:
        responses, names = self._responses, {"level": level.name}
        exceeded = responses.on_grid(level) > 1
        if responses.traced:
            capacities, reached = responses.capacities(level)
            obstacle = fragility.capacities_obstacle(capacities, reached)
            curves = {"record": responses.records, "sample": responses.samples}
            self.rows["capacities"] += _rows(names, **curves, intensity=capacities, reached=reached)
            exceeded = reached[:, None] & (capacities[:, None] <= responses.grid)
        else:
            obstacle = fragility.stripes_obstacle(exceeded)
        observed = responses.weights @ exceeded / responses.weights.sum()
        self.rows["fragility_curves"] += _rows(
            names | {"fit": "observed"}, intensity=responses.grid, probability=observed
        )
        parameters: Row = {f"{name}{end}": np.nan for name in ("median", "dispersion") for end in ("", "_low", "_high")}
        if not obstacle:
            wary, hopeful = self._both(partial(self._by_likelihood, level))
            for name in ("median", "dispersion"):
                both = np.array([getattr(wary, name), getattr(hopeful, name)])
                low, high = self._bootstrap.interval(both.min(axis=0), both.max(axis=0))
                parameters |= {name: both[0, 0], f"{name}_low": float(low), f"{name}_high": float(high)}
            self._add_fit(names | {"fit": "likelihood"}, wary.probability, hopeful.probability)
        self.rows["fragility"].append(names | parameters | {"message": obstacle})
        if level.limits or obstacle:
            fits = self._both(partial(self._by_moments, level))
            self._add_fit(names | {"fit": "moments"}, fits[0].probability, fits[1].probability)
        if self._hazard:
            risks = [row for row in self.rows["risk"] if row["level"] == level.name]
            self.doubts += [
                f"Over {REAL_SHARE:.0%} of the risk {text}. See {share} in risk.csv, for {{}} of the levels."
                for share, text in _DOUBTS.items()
                if any(row[share] > REAL_SHARE for row in risks)
            ]

    def _add_fit(self, names: Row, wary: Fragility, hopeful: Fragility) -> None:
        grid = self._responses.grid
        if not self._responses.traced:
            grid = np.unique(np.append(grid, np.geomspace(grid[0], grid[-1], _CURVE_POINTS)[1:-1]))
        low, high = self._bootstrap.interval(hopeful(grid), probabilities := wary(grid))
        band = {"probability": probabilities[0], "probability_low": low, "probability_high": high}
        self.rows["fragility_curves"] += _rows(names, intensity=grid, **band)
        if self._hazard:
            slices = self._hazard.slices()[0]
            rate = annual_rate(self._hazard, wary(slices), hopeful(slices), self._analysed, self._bootstrap)
            self.rows["risk"].append(names | risk_columns(rate, self._years))
