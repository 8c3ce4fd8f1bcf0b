"""The result tables, built one frame and record at a time so that memory does not grow with the study."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import pandas as pd

from seisrel.assessment.levels import Level, outcomes
from seisrel.assessment.resampling import Estimate, SuiteEvidence, pf_difference, suite_pf
from seisrel.engines.case import COLLAPSED, CRASHED, NOT_CONVERGED, Columns
from seisrel.reliability.intervals import reliability_index

_COMPARISON_COLUMNS = [
    *("frame", "level", "suite", "reference", "pf", "pf_reference"),
    *("difference", "difference_low", "difference_high", "significant"),
]


@dataclass(frozen=True, eq=False)
class Tables:
    """Pf and β by record and by suite, and the differences between suites."""

    reliability: pd.DataFrame
    suites: pd.DataFrame
    comparison: pd.DataFrame


def _pf_and_beta(pf: Estimate, counts: Counter[str]) -> dict[str, Any]:
    """Where Pf is 0 or 1, `beta` is the bound that the interval gives. Where all is unknown, there is none."""
    value, index, meaning = pf.value, reliability_index(pf.value), "estimate"
    if counts["unknown"] == counts["analyses"]:
        value, index, meaning = math.nan, math.nan, "unknown"
    elif value == 0:
        index, meaning = reliability_index(pf.high), "lower bound"
    elif value == 1:
        index, meaning = reliability_index(pf.low), "upper bound"
    return {
        **{"pf": value, "pf_low": pf.low, "pf_high": pf.high},
        **{"beta": index, "beta_low": reliability_index(pf.high), "beta_high": reliability_index(pf.low)},
        "beta_is": meaning,
    }


class Assessment:
    """Takes the analyses of each frame and record in turn, and gives the tables."""

    def __init__(self, levels: Sequence[Level], seed: int) -> None:
        self._levels, self._seed = levels, seed
        self._rows: list[dict[str, Any]] = []
        self._evidence: dict[tuple[str, str, Level], SuiteEvidence] = defaultdict(SuiteEvidence)
        self._counts: dict[tuple[str, str, Level], Counter[str]] = defaultdict(Counter)

    def add(self, frame: str, suite: str, record: str, recording: str, analyses: Columns) -> None:
        """`analyses` has a row for each sample, in sample order."""
        endings = {name: int((analyses["status"] == name).sum()) for name in (COLLAPSED, NOT_CONVERGED, CRASHED)}
        for level in self._levels:
            found = outcomes(analyses, level)
            total, exceeded, unknown = (
                len(found.exceeded),
                int(found.exceeded.sum()),
                int(found.unknown.sum()),
            )
            counts = Counter(analyses=total, exceeded=exceeded, unknown=unknown, **endings)
            estimate = Estimate((exceeded + unknown) / total, *found.interval)
            names = {"frame": frame, "suite": suite, "record": record, "level": level.name}
            self._rows.append(
                {
                    **names,
                    **_pf_and_beta(estimate, counts),
                    "demand": level.demand,
                    "limit": level.limit,
                    **counts,
                }
            )
            self._evidence[frame, suite, level].add(recording, found)
            self._counts[frame, suite, level].update(counts)

    def _suites(self) -> pd.DataFrame:
        rows = []
        for (frame, suite, level), evidence in self._evidence.items():
            counts = self._counts[frame, suite, level]
            rows.append(
                {"frame": frame, "suite": suite, "level": level.name}
                | _pf_and_beta(suite_pf(evidence, self._seed), counts)
                | {"demand": level.demand, "limit": level.limit}
                | {"records": evidence.records, "recordings": len(evidence.recordings), **counts}
            )
        return pd.DataFrame(rows)

    def _comparison(self) -> pd.DataFrame:
        """Each suite against each one before it."""
        groups: dict[tuple[str, Level], dict[str, SuiteEvidence]] = defaultdict(dict)
        for (frame, suite, level), evidence in self._evidence.items():
            groups[frame, level][suite] = evidence
        rows = []
        for (frame, level), suites in groups.items():
            for reference, suite in combinations(suites, 2):
                gap = pf_difference(suites[suite], suites[reference], self._seed)
                counts = [self._counts[frame, name, level] for name in (suite, reference)]
                pf, pf_reference = (
                    suites[name].pf_range[1] if count["unknown"] < count["analyses"] else math.nan
                    for name, count in zip((suite, reference), counts, strict=True)
                )
                differs = gap.low > 0 or gap.high < 0
                rows.append(
                    (
                        frame,
                        level.name,
                        suite,
                        reference,
                        pf,
                        pf_reference,
                        pf - pf_reference,
                        gap.low,
                        gap.high,
                        differs,
                    )
                )
        return pd.DataFrame(rows, columns=_COMPARISON_COLUMNS)

    def tables(self) -> Tables:
        return Tables(pd.DataFrame(self._rows), self._suites(), self._comparison())
