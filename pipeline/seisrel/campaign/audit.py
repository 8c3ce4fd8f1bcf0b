"""OpenSees repeats a few of another engine's analyses, and judges them.

The repeats are ordinary analyses in the store. So they are reused like any other, and the audit covers
every analysis of the plan that both engines have answered, whichever run or shard asked for it.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from seisrel.campaign.evaluation import Request
from seisrel.campaign.method import Method
from seisrel.campaign.plan import Pair, Plan
from seisrel.campaign.store import Store
from seisrel.engines.agreement import TOLERANCE, disagreement
from seisrel.engines.case import COLLAPSED, OK
from seisrel.engines.registry import JUDGE
from seisrel.errors import EngineError
from seisrel.reliability.sampling import named_stream
from seisrel.report.spreadsheet import write_csv

_Choice = tuple[Pair, int]  # with a row of the pair's work


@dataclass(frozen=True)
class Audit:
    """`analyses` counts those that could be judged, and `unchecked` names the frames with none."""

    analyses: int
    largest_difference: float | None
    tolerance: float
    unchecked: list[str]


def _choices(plan: Plan, method: Method, shares: Mapping[Pair, range]) -> list[_Choice]:
    """For one frame: the most severe analysis that stood, the earliest collapse, then others at random."""
    severest: dict[str, tuple[float, _Choice]] = {}
    ordinary: list[tuple[int, float, _Choice]] = []
    for pair, share in shares.items():
        work = method.work(pair)
        mine = np.flatnonzero(work.found.stored & (work.samples >= share.start) & (work.samples < share.stop))
        if not mine.size:
            continue
        held = work.found.columns(("engine", "status", "peak_drift", "time_reached"), mine)
        own = held["engine"] == plan.engine
        samples = mine[own]
        status, drift, time = (held[name][own] for name in ("status", "peak_drift", "time_reached"))
        for ending, severity in ((OK, drift), (COLLAPSED, -time)):
            if (rows := np.flatnonzero(status == ending)).size:
                row = rows[severity[rows].argmax()]
                if ending not in severest or severity[row] > severest[ending][0]:
                    severest[ending] = severity[row], (pair, int(samples[row]))
        # The first samples are as random as any, and stay the same when more are added.
        order = named_stream(plan.seed, f"audit {pair.key}").random()
        ordinary += [(turn, order, (pair, int(sample))) for turn, sample in enumerate(samples[: plan.audit])]
    ordinary.sort(key=lambda entry: entry[:2])
    ranked = [severest[ending][1] for ending in (OK, COLLAPSED) if ending in severest]
    return list(dict.fromkeys([*ranked, *(choice for *_, choice in ordinary)]))[: plan.audit]


def audit_requests(plan: Plan, store: Store, method: Method, shares: Mapping[Pair, range]) -> list[Request]:
    """The analyses of a finished share that OpenSees has yet to repeat."""
    if plan.engine == JUDGE or not plan.audit:
        return []
    chosen: dict[Pair, list[int]] = defaultdict(list)
    for frame in plan.frames:
        for pair, row in _choices(plan, method, {p: share for p, share in shares.items() if p.frame == frame}):
            chosen[pair].append(row)
    requests = []
    for pair, picked in chosen.items():
        rows, inputs = np.array(picked), method.work(pair).inputs
        if (rows := rows[~store.find(JUDGE, pair.key, inputs(rows)).stored]).size:
            requests.append(Request(pair, rows, inputs))
    return requests


def _comparisons(plan: Plan, store: Store, method: Method) -> Iterator[dict[str, Any]]:
    for pair in (pair for pair in plan.pairs if store.holds_any(JUDGE, pair.key)):
        work = method.work(pair)
        judged = store.find(JUDGE, pair.key, work.every_input())
        if not (both := judged.stored & work.found.stored).any():
            continue
        tables = work.found.read(both), judged.read(both)
        for sample, ours, judge in zip(work.samples[both], *(table.to_pylist() for table in tables), strict=True):
            if ours["engine"] == plan.engine:
                demand, difference = disagreement(ours, judge, plan.analysis["collapse_drift"])
                yield {
                    **pair.names,
                    "sample": sample,
                    "scale": ours["scale"],
                    **{"status": ours["status"], "status_opensees": judge["status"]},
                    **{"peak_drift": ours["peak_drift"], "peak_drift_opensees": judge["peak_drift"]},
                    **{"difference": difference, "difference_in": demand},
                }


def check_audit(plan: Plan, store: Store, method: Method) -> Audit | None:
    """Write audit.csv, and raise an EngineError if any difference is past tolerance. None for OpenSees itself."""
    path = store.folder / "audit.csv"
    rows = [] if plan.engine == JUDGE else list(_comparisons(plan, store, method))
    if rows:
        write_csv(pd.DataFrame(rows), path)
    else:
        path.unlink(missing_ok=True)  # that of an earlier run
    judged = [row for row in rows if row["difference"] is not None]
    worst = max(judged, key=lambda row: row["difference"], default=None)
    if worst and worst["difference"] > TOLERANCE:
        raise EngineError(
            f"AUDIT FAILED: the {plan.engine} engine and OpenSees differ by {worst['difference']:.1e} in "
            f"{worst['difference_in']} (tolerance {TOLERANCE:.0e}) for {worst['frame']}, {worst['record']}, sample "
            f"{worst['sample']}. No results were written. See {path}, and use --engine opensees."
        )
    unchecked = [frame for frame in plan.frames if all(row["frame"] != frame for row in judged)]
    return (
        None
        if plan.engine == JUDGE
        else Audit(len(judged), worst["difference"] if worst else None, TOLERANCE, unchecked)
    )
