"""Slurm scripts for a study: a job array of shards, and a job that merges them once all have ended."""

import math
import re
import shlex
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field

from seisrel.campaign.estimate import Estimate
from seisrel.campaign.plan import Campaign
from seisrel.campaign.shards import MAX_SHARDS
from seisrel.errors import InputError, SeisrelError
from seisrel.schema import Count, Duration, Table, as_written
from seisrel.text import write_text

_USUAL_LARGEST_ARRAY = 1000  # MaxArraySize is 1001 unless a site changes it
_MARGIN, _START_SECONDS = 3.0, 600.0
_SECONDS_PER_MERGED_ANALYSIS = 3e-5


def _directive(option: str) -> str:
    if not re.fullmatch(r"--[a-z][a-z-]*(=[\w@%+=:,./|&*\[\]-]+)?", option, re.ASCII):
        raise InputError(
            f'"{option}" is not one option of sbatch. Write it like --sbatch=--partition=short, without spaces.'
        )
    return option


class JobTable(Table):
    """`duration` is what a shard should take, if the number of `shards` is not given."""

    cores: Annotated[Count, Field(le=1024)] = 4
    shards: Annotated[Count, Field(le=MAX_SHARDS)] | None = None
    duration: Duration = as_written("1 hour")
    sbatch: tuple[Annotated[str, AfterValidator(_directive)], ...] = ()
    setup: tuple[str, ...] = ()


@dataclass(frozen=True)
class Array:
    """`seconds` is what a shard is expected to take, and `submit` the script that submits both jobs."""

    shards: int
    cores: int
    seconds: float
    minutes_allowed: int
    submit: Path


def _script(directives: Sequence[str], setup: Sequence[str], command: str) -> str:
    lines = ["#!/bin/bash", *(f"#SBATCH {directive}" for directive in directives), *setup]
    return "\n".join([*lines, "export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1", f"exec {command}", ""])


def write_scripts(campaign: Campaign, cost: Estimate, folder: Path, job: JobTable) -> Array:
    """Into the folder `slurm` of a study's output folder."""
    wanted = math.ceil(cost.analysis_seconds / job.cores / job.duration)
    shards = job.shards or max(min(wanted, cost.pieces, _USUAL_LARGEST_ARRAY), 1)
    audits = max(cost.audit_seconds, default=0) * math.ceil(len(cost.audit_seconds) / shards + 1)
    seconds = max(cost.analysis_seconds / shards / job.cores, cost.longest_seconds) + audits / min(job.cores, 3)
    minutes = math.ceil((_MARGIN * seconds + _START_SECONDS) / 60)
    analyses = sum(len(plan.pairs) * len(plan.intensities) * (plan.method.samples or 100) for plan in campaign.cases)
    merging = math.ceil(
        (2 * _START_SECONDS + _MARGIN * (_SECONDS_PER_MERGED_ANALYSIS * analyses + len(campaign.pairs) / 10)) / 60
    )

    name, out = re.sub(r"[^A-Za-z0-9_.-]+", "_", campaign.name), str(folder.resolve())
    seisrel, source = [sys.executable, "-m", "seisrel"], campaign.source
    run = shlex.join([*seisrel, "run", str(source.path), *source.options, "--out", out])
    common = ["--nodes=1", "--ntasks=1", "--requeue", "--open-mode=append"]
    shard = [f"--job-name={name}", f"--array=1-{shards}", f"--cpus-per-task={job.cores}", f"--time={minutes}"]
    shard += [f"--mem={2000 + 400 * job.cores}M", "--signal=B:TERM@60"]
    merge = [f"--job-name={name}-merge", "--cpus-per-task=1", f"--time={merging}", "--mem=4000M"]
    submit = [
        "#!/bin/bash",
        "# Options go to the array: --array=3,7 runs only those shards again.",
        "set -euo pipefail",
        'cd "$(dirname "$0")"',
        "here=${PWD//%/%%}  # Slurm fills in any % of a log's path",
        'array=$(sbatch --parsable --output="$here/shard-%a.out" "$@" shards.sbatch)',
        'merge=$(sbatch --parsable --output="$here/merge.out" --dependency="afterany:${array%%;*}" merge.sbatch)',
        'echo "Submitted the array $array and the merge job $merge."',
    ]
    scripts = {
        "shards.sbatch": _script(
            [*shard, *common, *job.sbatch], job.setup, f'{run} --shard "$SLURM_ARRAY_TASK_ID/{shards}"'
        ),
        "merge.sbatch": _script([*merge, *common, *job.sbatch], job.setup, shlex.join([*seisrel, "merge", out])),
        "submit.sh": "\n".join([*submit, ""]),
    }
    (folder / "slurm").mkdir(parents=True, exist_ok=True)
    for file, text in scripts.items():
        write_text(folder / "slurm" / file, text)
    return Array(shards, job.cores, seconds, minutes, folder / "slurm" / "submit.sh")


def submit(array: Array) -> str:
    """Gives what the script says."""
    done = subprocess.run(["bash", str(array.submit)], capture_output=True, text=True, check=False)
    if done.returncode:
        raise SeisrelError(f"{array.submit}: {done.stderr.strip()}\nMend the scripts beside it, and run it with bash.")
    return done.stdout.strip()
