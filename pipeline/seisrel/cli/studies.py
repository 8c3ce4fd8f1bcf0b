"""Commands on studies: init, check, run, merge and logs."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from seisrel.campaign.results import Result

Study = Annotated[str, typer.Argument(help="A study file, or the name of a bundled study.")]
Folder = Annotated[Path, typer.Argument(help="The output folder of a study.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="The output folder. Default: results/<study name>.")]
Engine = Annotated[str | None, typer.Option(metavar="NAME", help="opensees (the default) or batch.")]
Audit = Annotated[
    int | None, typer.Option(metavar="N", help="Batch analyses a frame to repeat in OpenSees. Default: 3.")
]
Samples = Annotated[int | None, typer.Option(metavar="N", help="Samples for each frame and record.")]
Jobs = Annotated[int | None, typer.Option(metavar="N", help="Worker processes. Default: every allowed core.")]
Records = Annotated[Path | None, typer.Option(metavar="DIR", help="A folder searched first for record files.")]


def _print(result: "Result") -> None:
    from seisrel.report.static import print_static
    from seisrel.report.terminal import print_line, print_results

    if result.suites.empty:
        print_static(result.reliability, result.tables, result.manifest)
    else:
        print_results({"suites": result.suites, "comparison": result.comparison, **result.tables}, result.manifest)
    print_line(f"Tables and report.html are in {result.folder}")


def init(file: Annotated[Path, typer.Argument(help="The study file to write.")] = Path("study.toml")) -> None:
    """Write a commented study to start from."""
    from importlib import resources

    from seisrel.text import create_text

    path = file / "study.toml" if file.is_dir() else file
    create_text(path, (resources.files("seisrel.study") / "template.toml").read_text(encoding="utf-8"))
    print(f"Wrote {path}. Edit it, then: seisrel check {path}")


def check(
    study: Study,
    out: Out = None,
    engine: Engine = None,
    audit: Audit = None,
    samples: Samples = None,
    jobs: Jobs = None,
    records: Records = None,
) -> None:
    """Validate a study and estimate its cost."""
    from seisrel.campaign.estimate import estimate
    from seisrel.campaign.running import open_store, static_study
    from seisrel.campaign.workers import Workers
    from seisrel.report.terminal import print_estimate
    from seisrel.study.loading import load_study

    workers = Workers(jobs)
    if static := static_study(study, samples, engine=engine, audit=audit, records=records):
        print(f"{static.name} is valid. It is a {static.file.kind} study, which needs no time history.")
        return
    loaded = load_study(study, engine=engine, audit=audit, samples=samples, records=records, isolate=workers.call)
    cost = estimate(loaded, open_store(loaded, out), workers)
    print_estimate(cost.plan.model_dump(mode="json"), cost.remaining, cost.core_seconds, workers.jobs)


def run(
    study: Study,
    out: Out = None,
    engine: Engine = None,
    audit: Audit = None,
    samples: Samples = None,
    jobs: Jobs = None,
    shard: Annotated[str | None, typer.Option(metavar="I/N", help="Run share I of N only. Then use merge.")] = None,
    records: Records = None,
) -> None:
    """Run a study, or go on with one that was stopped."""
    from seisrel.campaign import running

    try:
        if shard is None:
            _print(running.run(study, out, engine=engine, audit=audit, samples=samples, jobs=jobs, records=records))
        else:
            folder = running.run_shard(
                study, shard, out, engine=engine, audit=audit, samples=samples, jobs=jobs, records=records
            )
            print(f"Shard {shard} is done. Once all are: seisrel merge {folder}")
    except KeyboardInterrupt:
        print("Stopped. Finished analyses are stored, and the same command goes on from them.", file=sys.stderr)
        raise typer.Exit(130) from None


def merge(folder: Folder) -> None:
    """Write the results of a study that ran in shards."""
    from seisrel.campaign import running

    _print(running.merge(folder))


def logs(folder: Folder) -> None:
    """Show the solver's log of each analysis that failed."""
    from seisrel.campaign.results import failed_analyses
    from seisrel.report.terminal import print_failures

    print_failures(failed_analyses(folder))
