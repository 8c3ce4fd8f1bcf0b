"""Assess a finished store, and write the files that users read."""

import json
from collections import Counter
from contextlib import ExitStack
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from seisrel.assessment.tables import Assessment
from seisrel.campaign.audit import check_audit
from seisrel.campaign.plan import Pair, Plan
from seisrel.campaign.sampling import Sampling
from seisrel.campaign.store import Store, write_manifest
from seisrel.engines.case import CRASHED, NOT_CONVERGED, STATUSES
from seisrel.errors import InputError
from seisrel.report.html import write_report
from seisrel.report.spreadsheet import write_csv
from seisrel.text import replacing

OUTPUTS = (
    "analyses.parquet",
    "reliability.csv",
    "suites.csv",
    "comparison.csv",
    "audit.csv",
    "manifest.json",
    "report.html",
)
_ROWS_AT_ONCE = 100_000


@dataclass(frozen=True, eq=False)
class Result:
    """A finished study, whose files are in `folder`.

    `reliability` has a row for each frame, record and level; `suites` for each frame, suite and level;
    `comparison` for each frame, level and two suites. `computed` counts the analyses that this call ran.
    """

    folder: Path
    reliability: pd.DataFrame = field(repr=False)
    suites: pd.DataFrame = field(repr=False)
    comparison: pd.DataFrame = field(repr=False)
    manifest: dict[str, Any] = field(repr=False)
    computed: int

    @property
    def analyses(self) -> pd.DataFrame:
        """A row for each analysis, read from the folder."""
        return pd.read_parquet(self.folder / "analyses.parquet")


def _labelled(analyses: pa.Table, pair: Pair, first: int, storeys: int) -> pa.Table:
    """A pair's rows of analyses.parquet, with drift columns for the study's tallest frame."""
    count = len(analyses)
    names = {name: pa.repeat(getattr(pair, name), count) for name in ("frame", "suite", "record")}
    own = {name: analyses[name] for name in analyses.column_names if not name.startswith("peak_drift_")}
    drifts = {
        name: analyses[name] if name in analyses.column_names else pa.nulls(count, pa.float64())
        for name in (f"peak_drift_{storey + 1}" for storey in range(storeys))
    }
    log = own.pop("log")
    return pa.table(
        {**names, "sample": first + np.arange(count), "status": own.pop("status"), **own, **drifts, "log": log}
    )


def _unfinished(store: Store, plan: Plan, sampling: Sampling) -> InputError:
    missing = {pair: count for pair in plan.pairs if (count := int((~sampling.needed(pair).stored).sum()))}
    listed = [f"  {pair.frame}, {pair.suite}, {pair.record}: {count:,}" for pair, count in missing.items()]
    lines = [f"{store.folder}: {sum(missing.values()):,} analyses are missing:", *listed[:10]]
    lines += [f"  and {len(listed) - 10} more"] if len(listed) > 10 else []
    return InputError(
        "\n".join([*lines, "Run the unfinished shards again, or the whole study: only these will be analysed."])
    )


def _write_analyses(store: Store, plan: Plan, assessment: Assessment) -> dict[str, Counter[str]]:
    """Write analyses.parquet and feed the assessment, a pair at a time. Counts each status and each engine."""
    sampling, storeys = Sampling(plan, store), max(frame.storeys for frame in plan.frames.values())
    counts = {"status": Counter(dict.fromkeys(STATUSES, 0)), "engine": Counter(), "imprecise": Counter()}
    with replacing(store.folder / "analyses.parquet") as draft, ExitStack() as stack:
        writer = None
        for pair in plan.pairs:
            found = sampling.needed(pair)
            if not found.stored.all():
                raise _unfinished(store, plan, sampling)
            assessment.add(pair.frame, pair.suite, pair.record, pair.recording, sampling.demands(found))
            counts["imprecise"][pair.frame] += not sampling.is_precise(found)
            for first in range(0, len(found.rows), _ROWS_AT_ONCE):
                rows = _labelled(found.read(slice(first, first + _ROWS_AT_ONCE)), pair, first, storeys)
                texts = [column.name for column in rows.schema if column.type == pa.string()]
                writer = writer or stack.enter_context(pq.ParquetWriter(draft, rows.schema, use_dictionary=texts))
                writer.write_table(rows.combine_chunks())
                for name in ("status", "engine"):
                    counts[name].update({c["values"]: c["counts"] for c in rows[name].value_counts().to_pylist()})
    return counts


def write_results(store: Store, plan: Plan, computed: int) -> Result:
    """Write every output of a plan whose analyses are all stored, and have passed any audit."""
    audit, assessment = check_audit(plan, store), Assessment(plan.levels, plan.seed)
    counts = _write_analyses(store, plan, assessment)
    endings, engines = counts["status"], counts["engine"]
    warnings = list(plan.warnings)
    if audit and audit.unchecked:
        warnings.append(
            f"OpenSees has not confirmed the {plan.engine} engine on {', '.join(audit.unchecked)}. Raise --audit."
        )
    if imprecise := counts["imprecise"].total():
        warnings.append(f"{imprecise} frame-record pairs used every sample before reaching the precision. Add samples.")
    if failed := endings[NOT_CONVERGED] + endings[CRASHED]:
        warnings.append(
            f"{failed:,} analyses did not finish. Where that leaves a level unknown they count as exceeding it, and "
            "widen its interval. `seisrel logs` shows why they stopped."
        )
    finished = datetime.now(UTC).isoformat(timespec="seconds")
    manifest_path = store.folder / "manifest.json"
    write_manifest(
        manifest_path,
        plan.model_copy(update={"warnings": warnings}),
        finished=finished,
        analyses=endings,
        answered_by=engines,
        audit_result=asdict(audit) if audit else None,
    )
    manifest = json.loads(manifest_path.read_bytes())
    tables = assessment.tables()
    for name, table in vars(tables).items():
        write_csv(table, store.folder / f"{name}.csv")
    write_report(store.folder / "report.html", tables, manifest)
    return Result(store.folder.resolve(), tables.reliability, tables.suites, tables.comparison, manifest, computed)


def failed_analyses(folder: Path) -> pd.DataFrame:
    """The analyses of a finished study that did not converge or crashed, with their logs."""
    if not (folder / "analyses.parquet").is_file():
        raise InputError(f"{folder}: holds no finished study. Name the folder that `seisrel run` wrote to.")
    return pd.read_parquet(folder / "analyses.parquet", filters=[("status", "in", [NOT_CONVERGED, CRASHED])])
