import os
import signal
import subprocess
import sys
import time
from functools import partial

import pandas as pd
import pytest

import seisrel
from seisrel.campaign import evaluation
from seisrel.campaign.workers import allowed_cores
from seisrel.engines import registry


def test_a_schedulers_allocation_limits_the_cores(monkeypatch):
    monkeypatch.setattr("joblib.cpu_count", lambda: 64)
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "3")
    assert allowed_cores() == 3
    monkeypatch.setattr("joblib.cpu_count", lambda: 2)
    assert allowed_cores() == 2


def test_a_sample_that_kills_its_worker_costs_only_itself(project, monkeypatch, cli):
    whole = seisrel.run("study.toml", "whole", samples=2, progress=False).analyses
    E, scale = whole.E[3], whole.scale[3]

    class Fatal(registry.Engine):
        def analyse(self, case, inputs):
            if E in inputs["E"] and scale in inputs["scale"]:
                os._exit(1)
            return super().analyse(case, inputs)

    monkeypatch.setitem(registry.ENGINES, "opensees", Fatal(**vars(registry.ENGINES["opensees"])))
    monkeypatch.setattr(evaluation, "_BLOCKS_PER_WORKER", 1)
    result = seisrel.run("study.toml", "out", samples=2, jobs=2, progress=False)
    assert result.analyses.status[3] == "crashed"
    pd.testing.assert_frame_equal(result.analyses.drop(3), whole.drop(3))
    assert result.reliability.crashed.tolist() == [0, 1, 0, 0]
    assert "far2, sample 1: crashed\nThe solver's process died." in cli("logs", "out")[1]


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_an_interrupted_run_keeps_its_work_and_goes_on(project):
    command = [sys.executable, "-m", "seisrel", "run", "study.toml", "--out", "out", "--samples", "40", "--jobs", "2"]
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a shell's background jobs ignore it
    process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True, preexec_fn=heed)
    deadline = time.monotonic() + 60
    while not list(project.folder.glob("out/store/*/*/*.parquet")) and time.monotonic() < deadline:
        time.sleep(0.02)
    os.killpg(process.pid, signal.SIGINT)
    errors = process.communicate(timeout=60)[1]
    assert process.returncode == 130 and "goes on" in errors and "Traceback" not in errors
    stored = sum(len(pd.read_parquet(block)) for block in project.folder.glob("out/store/*/*/*.parquet"))
    assert 0 < stored < 160
    assert seisrel.run("study.toml", "out", samples=40, progress=False).computed == 160 - stored
