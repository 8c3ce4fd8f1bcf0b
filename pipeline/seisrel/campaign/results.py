"""Assess a finished store, and write the files that users read."""

import json
from collections import Counter
from contextlib import ExitStack
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from seisrel.assessment.published import compare
from seisrel.assessment.tables import Assessment
from seisrel.campaign.adaptive import method_for
from seisrel.campaign.audit import check_audit
from seisrel.campaign.method import Method
from seisrel.campaign.plan import Plan
from seisrel.campaign.store import Store, write_manifest
from seisrel.engines.case import CRASHED, NOT_CONVERGED, STATUSES
from seisrel.errors import InputError
from seisrel.report.html import write_report
from seisrel.report.spreadsheet import write_csv
from seisrel.text import replacing

_METHOD_TABLES = ("design_points", "iterations", "sensitivity", "published")
OUTPUTS = (
    *("analyses.parquet", "manifest.json", "report.html"),
    *(f"{name}.csv" for name in ("reliability", "suites", "comparison", "audit", *_METHOD_TABLES)),
)
_ROWS_AT_ONCE = 100_000


@dataclass(frozen=True, eq=False)
class Result:
    """A finished study, whose files are in `folder`.

    `reliability` has a row for each frame, record and level; `suites` for each frame, suite and level;
    `comparison` for each frame, level and two suites. `tables` holds any others by the names of their
    files. `computed` counts the analyses that this call ran.
    """

    folder: Path
    reliability: pd.DataFrame = field(repr=False)
    suites: pd.DataFrame = field(repr=False)
    comparison: pd.DataFrame = field(repr=False)
    tables: dict[str, pd.DataFrame] = field(repr=False)
    manifest: dict[str, Any] = field(repr=False)
    computed: int

    @property
    def analyses(self) -> pd.DataFrame:
        """A row for each analysis, read from the folder."""
        return pd.read_parquet(self.folder / "analyses.parquet")


def _schema(plan: Plan, stored: pa.Schema) -> pa.Schema:
    """The columns of analyses.parquet, with the variables and storeys of every frame."""
    frames = [frame.inputs for frame in plan.frames.values()]
    variables = list(
        dict.fromkeys(name for inputs in sorted(frames, key=lambda f: -f.members) for name in inputs.names)
    )
    drifts = [f"peak_drift_{storey + 1}" for storey in range(max(inputs.storeys for inputs in frames))]
    first, last = ["frame", "suite", "record", "sample", "status", "scale", *variables], [*drifts, "log"]
    names = [*first, *(name for name in stored.names if name not in (*first, *last)), *last]
    return pa.schema([stored.field(name) if name in stored.names else (name, pa.float64()) for name in names])


def _unfinished(store: Store, plan: Plan, method: Method) -> InputError:
    works = ((pair, method.work(pair)) for pair in plan.pairs)
    listed = [
        f"  {', '.join(pair.names.values())}: {(~work.found.stored).sum() or 'all'}"
        for pair, work in works
        if not work.is_finished
    ]
    lines = [f"{store.folder}: analyses are missing:", *listed[:10]]
    lines += [f"  and {len(listed) - 10} more"] if len(listed) > 10 else []
    return InputError(
        "\n".join([*lines, "Run the unfinished shards again, or the whole study: only these will be analysed."])
    )


def _write_analyses(store: Store, plan: Plan, method: Method, assessment: Assessment) -> dict[str, Counter[str]]:
    """Write analyses.parquet and feed the assessment, a pair at a time. Counts statuses, engines and doubts."""
    counts = {"status": Counter(dict.fromkeys(STATUSES, 0)), "engine": Counter(), "doubt": Counter()}
    with replacing(store.folder / "analyses.parquet") as draft, ExitStack() as stack:
        writer = None
        for pair in plan.pairs:
            if not (work := method.work(pair)).is_finished:
                raise _unfinished(store, plan, method)
            verdict = method.verdict(pair, work)
            assessment.add(pair.names, pair.recording, verdict.findings, work.found.columns(["status"])["status"])
            for table, rows in verdict.tables.items():
                assessment.add_rows(table, pair.names, rows)
            counts["doubt"].update(verdict.doubts)
            for first in range(0, len(work.samples), _ROWS_AT_ONCE):
                part = slice(first, first + _ROWS_AT_ONCE)
                rows = work.found.read(part).append_column("sample", [work.samples[part]])
                for name, label in pair.names.items():
                    rows = rows.append_column(name, pa.repeat(label, len(rows)))
                if writer is None:
                    schema = _schema(plan, rows.schema)
                    texts = [column.name for column in schema if column.type == pa.string()]
                    writer = stack.enter_context(pq.ParquetWriter(draft, schema, use_dictionary=texts))
                columns = [rows[c.name] if c.name in rows.column_names else pa.nulls(len(rows), c.type) for c in schema]
                writer.write_table(pa.table(columns, schema=schema).combine_chunks())
                for name in ("status", "engine"):
                    counts[name].update({c["values"]: c["counts"] for c in rows[name].value_counts().to_pylist()})
    return counts


def write_results(store: Store, plan: Plan, computed: int) -> Result:
    """Write every output of a plan whose analyses are all stored, and have passed any audit."""
    method, assessment = (
        method_for(plan, store),
        Assessment({name: frame.levels for name, frame in plan.frames.items()}, plan.seed),
    )
    audit = check_audit(plan, store, method)
    counts = _write_analyses(store, plan, method, assessment)
    endings, engines = counts["status"], counts["engine"]
    warnings = list(plan.warnings)
    if audit and audit.unchecked:
        warnings.append(
            f"OpenSees has not confirmed the {plan.engine} engine on {', '.join(audit.unchecked)}. Raise --audit."
        )
    warnings += [doubt.format(count) for doubt, count in counts["doubt"].items()]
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
    for name in _METHOD_TABLES:  # an earlier method's
        (store.folder / f"{name}.csv").unlink(missing_ok=True)
    main = {"reliability": tables.reliability, "suites": tables.suites, "comparison": tables.comparison}
    if plan.published:
        tables.more["published"] = compare(plan.published, main)
    for name, table in (main | tables.more).items():
        write_csv(table, store.folder / f"{name}.csv")
    write_report(store.folder / "report.html", tables, manifest)
    return Result(store.folder.resolve(), **main, tables=tables.more, manifest=manifest, computed=computed)


def failed_analyses(folder: Path) -> pd.DataFrame:
    """The analyses of a finished study that did not converge or crashed, with their logs."""
    if not (folder / "analyses.parquet").is_file():
        raise InputError(f"{folder}: holds no finished study. Name the folder that `seisrel run` wrote to.")
    return pd.read_parquet(folder / "analyses.parquet", filters=[("status", "in", [NOT_CONVERGED, CRASHED])])
