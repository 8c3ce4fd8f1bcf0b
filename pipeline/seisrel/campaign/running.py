"""Run a study, or one shard of it, into a folder."""

from functools import lru_cache
from pathlib import Path
from typing import Any

from seisrel import bundled
from seisrel.campaign.adaptive import method_for
from seisrel.campaign.audit import audit_requests, check_audit
from seisrel.campaign.evaluation import Evaluator
from seisrel.campaign.folders import output_folder, unwritable
from seisrel.campaign.frames import survey_frames
from seisrel.campaign.plan import Plan, make_plan
from seisrel.campaign.results import Result, write_results
from seisrel.campaign.shards import Shard, share_of
from seisrel.campaign.static import run_static
from seisrel.campaign.store import Store
from seisrel.campaign.workers import Workers
from seisrel.engines.registry import ENGINES, JUDGE
from seisrel.errors import InputError, located
from seisrel.report.progress import Progress
from seisrel.static.loading import StaticStudy, load_static
from seisrel.study.loading import load_study
from seisrel.study.study import Study


def open_store(study: Study, out: str | Path | None) -> Store:
    return Store(output_folder(study.name, out))


def static_study(study: str | Path, samples: int | None, **for_time_histories: object) -> StaticStudy | None:
    """The study if it is a static one, to which the other options do not apply."""
    static = load_static(bundled.locate("study", study), samples)
    if static and (given := [name for name, value in for_time_histories.items() if value is not None]):
        raise InputError(f"--{given[0]}: is for time histories, and {static.name} is a static study. Leave it out.")
    return static


def plan_study(study: Study, workers: Workers) -> Plan:
    with located(f"{study.path}: frames"):
        return make_plan(study, survey_frames(study, workers))


def analyse(study: Study, store: Store, workers: Workers, shard: Shard, *, show: bool) -> tuple[Plan, int]:
    """Store every analysis of a shard that is not yet there. Gives the plan, and how many were run."""
    plan = plan_study(study, workers)
    try:
        store.write_plan(plan)
    except OSError as error:
        raise unwritable(store.folder, error) from None
    sources = dict(zip(plan.pairs, study.pairs(), strict=True))
    case_of = lru_cache(maxsize=16)(lambda pair: study.case(sources[pair][0], sources[pair][2]))
    method, shares = method_for(plan, store), share_of(plan, shard)
    log = store.folder / ("run.log" if shard == Shard() else f"run-{shard.number}-of-{shard.count}.log")

    with Progress(log, show=show) as progress:
        for warning in plan.warnings:
            progress.note(f"Warning: {warning}")
        evaluator = Evaluator(plan, case_of, store, workers, progress)
        computed = method.run(shares, evaluator)
        for path in sorted(store.damaged):
            progress.note(f"Warning: {path} is damaged, so its analyses were run again.")
        if requests := audit_requests(plan, store, method, shares):
            progress.begin(f"Audit: {sum(len(request.rows) for request in requests)} analyses to repeat on {JUDGE}.")
            evaluator.evaluate(ENGINES[JUDGE], requests)
    return plan, computed


def run(
    study: str | Path,
    out: str | Path | None = None,
    *,
    engine: str | None = None,
    audit: int | None = None,
    samples: int | None = None,
    jobs: int | None = None,
    records: str | Path | None = None,
    progress: bool = True,
) -> Result:
    """Run a study file, or a bundled study, and write its results to `out` (default: results/<its name>).

    Analyses already in `out` are reused. `engine`, `audit` and `samples` stand in for the study's own.
    `jobs` is the number of processes (default: every allowed core), and `records` a folder searched first
    for record files. Raises InputError, before any analysis, if something is wrong with the study, and
    EngineError if the batch engine fails its audit.
    """
    workers = Workers(jobs)
    if static := static_study(study, samples, engine=engine, audit=audit, records=records):
        return run_static(static, out)
    loaded = load_study(study, engine=engine, audit=audit, samples=samples, records=records, isolate=workers.call)
    store = open_store(loaded, out)
    return write_results(store, *analyse(loaded, store, workers, Shard(), show=progress))


def run_shard(study: str | Path, shard: str, out: str | Path | None, *, jobs: int | None, **options: Any) -> Path:
    """Store the analyses of share "I/N" of a study, with the options of `run`. Gives the output folder."""
    workers, share = Workers(jobs), Shard.parse(shard)
    static_study(study, None, shard=shard)
    loaded = load_study(study, isolate=workers.call, **options)
    store = open_store(loaded, out)
    plan, _ = analyse(loaded, store, workers, share, show=True)
    check_audit(plan, store, method_for(plan, store))
    return store.folder


def merge(folder: str | Path) -> Result:
    """Write the results of a study whose shards have all run into `folder`. No analysis is run."""
    store = Store(Path(folder))
    return write_results(store, store.read_plan(), computed=0)
