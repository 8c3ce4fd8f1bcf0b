"""Run a study, or one shard of it, into a folder."""

import hashlib
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from seisrel.campaign.audit import audit_requests, check_audit
from seisrel.campaign.evaluation import Evaluator, Request
from seisrel.campaign.frames import frame_periods
from seisrel.campaign.plan import Pair, Plan, make_plan
from seisrel.campaign.results import OUTPUTS, Result, write_results
from seisrel.campaign.sampling import Sampling
from seisrel.campaign.shards import Shard, share_of
from seisrel.campaign.store import Store, fingerprints
from seisrel.campaign.workers import Workers
from seisrel.engines.registry import ENGINES, JUDGE
from seisrel.errors import InputError, SeisrelError, located
from seisrel.report.progress import Progress
from seisrel.study.loading import load_study
from seisrel.study.study import Study


def open_store(study: Study, out: str | Path | None) -> Store:
    """The store of the output folder, which must be new, or this study's own. Nothing is written yet."""
    store = Store(Path("results", study.name) if out is None else Path(out))
    remedy = "Choose another folder with --out."
    others = [name for name in OUTPUTS if (store.folder / name).exists()]
    if store.exists():
        if (owner := store.read_plan().name) != study.name:
            raise InputError(f'{store.folder}: holds the results of the study "{owner}", not "{study.name}". {remedy}')
    elif others and not (store.folder / "store").is_dir():
        raise InputError(f"{store.folder}: holds a {others[0]} that this study would overwrite. {remedy}")
    return store


def plan_study(study: Study, workers: Workers) -> Plan:
    with located(f"{study.path}: frames"):
        return make_plan(study, frame_periods([frame.frame for frame in study.frames], workers))


def outstanding(sampling: Sampling, shares: dict[Pair, range]) -> list[Request]:
    """The analyses needed next. One that several samples or suites have in common is asked for once."""
    requests: dict[tuple[str, bytes], Request] = {}
    samples = np.arange(max((share.stop for share in shares.values()), default=0))
    for pair, share in shares.items():
        missing = ~sampling.needed(pair).stored[share.start : share.stop]
        if missing.any():
            rows = samples[share.start :][: len(missing)]
            distinct, first = np.unique(fingerprints(sampling.inputs(pair, rows[missing])), return_index=True)
            if len(first) < len(rows):  # otherwise every pair has a view of the same array
                rows = rows[missing][np.sort(first)]
            request = Request(pair, rows, partial(sampling.inputs, pair))
            requests.setdefault((pair.key, hashlib.sha256(distinct.tobytes()).digest()), request)
    return list(requests.values())


def analyse(study: Study, store: Store, workers: Workers, shard: Shard, *, show: bool) -> tuple[Plan, int]:
    """Store every analysis of a shard that is not yet there. Gives the plan, and how many were run."""
    plan = plan_study(study, workers)
    try:
        store.write_plan(plan)
    except OSError as error:
        raise InputError(
            f"{store.folder}: cannot be written ({error.strerror}). Choose another folder with --out."
        ) from None
    sources = dict(zip(plan.pairs, study.pairs(), strict=True))
    case_of = lru_cache(maxsize=4)(lambda pair: study.case(sources[pair][0], sources[pair][2]))
    sampling, shares = Sampling(plan, store), share_of(plan, shard)
    log = store.folder / ("run.log" if shard == Shard() else f"run-{shard.number}-of-{shard.count}.log")

    with Progress(log, show=show) as progress:
        for warning in plan.warnings:
            progress.note(f"Warning: {warning}")
        requests = outstanding(sampling, shares)
        for path in sorted(store.damaged):
            progress.note(f"Warning: {path} is damaged, so its analyses are run again.")
        count = sum(len(request.rows) for request in requests)
        progress.begin(f"{study.name}: {count:,} analyses to run on {study.engine}, {workers.jobs} at a time.")
        evaluator = Evaluator(plan, case_of, store, workers, progress)
        while requests:
            evaluator.evaluate(ENGINES[study.engine], requests)
            asked = {(request.pair, request.rows[0]) for request in requests}
            requests = outstanding(sampling, shares)
            if any((request.pair, request.rows[0]) in asked for request in requests):
                raise SeisrelError(
                    f"{store.folder}: analyses that were just stored cannot be read back. Check the disk."
                )
        computed = progress.done
        if requests := audit_requests(plan, store, shares):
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
    loaded = load_study(study, engine=engine, audit=audit, samples=samples, records=records)
    store = open_store(loaded, out)
    return write_results(store, *analyse(loaded, store, workers, Shard(), show=progress))


def run_shard(study: str | Path, shard: str, out: str | Path | None, *, jobs: int | None, **options: Any) -> Path:
    """Store the analyses of share "I/N" of a study, with the options of `run`. Gives the output folder."""
    workers, share = Workers(jobs), Shard.parse(shard)
    loaded = load_study(study, **options)
    store = open_store(loaded, out)
    check_audit(analyse(loaded, store, workers, share, show=True)[0], store)
    return store.folder


def merge(folder: str | Path) -> Result:
    """Write the results of a study whose shards have all run into `folder`. No analysis is run."""
    store = Store(Path(folder))
    return write_results(store, store.read_plan(), computed=0)
