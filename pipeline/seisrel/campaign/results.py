"""Assess a finished store, and write the files that users read."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from seisrel.assessment import intensity_tables
from seisrel.assessment.damage import CAPACITIES, DAMAGE_DEMANDS, damage_columns
from seisrel.assessment.levels import deciding_columns
from seisrel.assessment.published import compare
from seisrel.assessment.responses import RecordAnalyses, Responses
from seisrel.assessment.tables import Assessment
from seisrel.campaign.adaptive import method_for
from seisrel.campaign.audit import check_audit
from seisrel.campaign.method import Method, Work
from seisrel.campaign.plan import Pair, Plan
from seisrel.campaign.store import Store, write_manifest
from seisrel.engines.case import CRASHED, NOT_CONVERGED, STATUSES, STOREY_DEMANDS, storey_columns
from seisrel.errors import InputError
from seisrel.report.html import write_report
from seisrel.report.spreadsheet import write_csv
from seisrel.text import replacing

_METHOD_TABLES = ("design_points", "iterations", "sensitivity", "published", *intensity_tables.TABLES)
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


def _schema(plan: Plan, stored: Sequence[pa.Schema]) -> pa.Schema:
    """The columns of analyses.parquet, with the variables, storeys and members of every frame."""
    frames = sorted((frame.inputs for frame in plan.frames.values()), key=lambda inputs: -inputs.members)
    fields = {field.name: field for schema in stored for field in schema}
    first = ["frame", "suite", "record", "sample", "status", "intensity", "scale"]
    first += dict.fromkeys(name for inputs in frames for name in inputs.names)
    storeys = max(inputs.storeys for inputs in frames)
    last = [*(column for demand in STOREY_DEMANDS for column in storey_columns(demand, storeys)), "log"]
    return pa.schema([fields[name] for name in (*first, *(n for n in fields if n not in (*first, *last)), *last)])


def _analysis_rows(plan: Plan, pair: Pair, work: Work, part: slice) -> pa.Table:
    """Stored analyses with their names, and with what is not stored: their intensity, capacities and damage."""
    rows, inputs = work.found.read(part), work.inputs(np.arange(len(work.samples))[part])
    results = {name: rows[name].to_numpy() for name in set(DAMAGE_DEMANDS.values())}
    more = {name: inputs[name] for name in ("intensity", *CAPACITIES) if name in inputs}
    more |= damage_columns(plan.frames[pair.frame].energy_capacity, inputs, results)
    for name, values in {"sample": work.samples[part], **more}.items():
        rows = rows.append_column(name, [values])
    for name, label in pair.names.items():
        rows = rows.append_column(name, pa.repeat(label, len(rows)))
    return rows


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


def _finished(store: Store, plan: Plan, method: Method, pairs: Sequence[Pair]) -> Iterator[tuple[Pair, Work]]:
    for pair in pairs:
        if not (work := method.work(pair)).is_finished:
            raise _unfinished(store, plan, method)
        yield pair, work


def _assess_curves(plan: Plan, pair: Pair, records: Sequence[RecordAnalyses], assessment: Assessment) -> list[str]:
    """Add the tables of the frame and suite of a pair. Gives the doubts about them."""
    frame, responses = plan.frames[pair.frame], Responses(records, traced=bool(plan.ida))
    found = intensity_tables.IntensityTables(responses, frame.levels, frame.hazard, plan.design_life, plan.seed)
    for table, rows in found.rows.items():
        assessment.add_rows(table, {"frame": pair.frame, "suite": pair.suite}, rows)
    return found.doubts


def _write_analyses(store: Store, plan: Plan, method: Method, assessment: Assessment) -> dict[str, Counter[str]]:
    """Write analyses.parquet and feed the assessment, a pair at a time. Counts statuses, engines and doubts."""
    counts = {"status": Counter(dict.fromkeys(STATUSES, 0)), "engine": Counter(), "doubt": Counter()}
    one_each = _finished(store, plan, method, list({pair.frame: pair for pair in plan.pairs}.values()))
    schema = _schema(plan, [_analysis_rows(plan, pair, work, slice(1)).schema for pair, work in one_each])
    texts = [column.name for column in schema if column.type == pa.string()]
    with (
        replacing(store.folder / "analyses.parquet") as draft,
        pq.ParquetWriter(draft, schema, use_dictionary=texts) as writer,
    ):
        for _, suite in groupby(plan.pairs, lambda pair: (pair.frame, pair.suite)):
            records = []
            for pair, work in _finished(store, plan, method, list(suite)):
                verdict, frame = method.verdict(pair, work), plan.frames[pair.frame]
                for intensity, (findings, statuses) in zip(plan.intensities, verdict.stripes, strict=True):
                    assessment.add(pair.names, pair.recording, findings, statuses, intensity)
                for table, rows in verdict.tables.items():
                    assessment.add_rows(table, pair.names, rows)
                counts["doubt"].update(verdict.doubts)
                for first in range(0, len(work.samples), _ROWS_AT_ONCE):
                    rows = _analysis_rows(plan, pair, work, slice(first, first + _ROWS_AT_ONCE))
                    columns = [
                        rows[c.name] if c.name in rows.column_names else pa.nulls(len(rows), c.type) for c in schema
                    ]
                    writer.write_table(pa.table(columns, schema=schema).combine_chunks())
                    for name in ("status", "engine"):
                        counts[name].update({c["values"]: c["counts"] for c in rows[name].value_counts().to_pylist()})
                if plan.has_curves:
                    demands = work.demands(frame, dict.fromkeys(["peak_drift", *deciding_columns(frame.levels)]))
                    places = {"sample": work.samples, "intensity": work.every_input()["intensity"]}
                    records.append(RecordAnalyses(pair.record, pair.recording, {**places, **demands}))
            if records:
                counts["doubt"].update(_assess_curves(plan, pair, records, assessment))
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
