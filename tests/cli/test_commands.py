import json
import subprocess
import sys

import pytest

from examples import G


@pytest.mark.slow
def test_a_run_prints_its_table_and_none_of_the_solvers_noise(project):
    finished = subprocess.run(
        [sys.executable, "-m", "seisrel", "run", "study.toml", "--samples", "2"], capture_output=True, text=True
    )
    assert finished.returncode == 0
    assert "IO (drift 0.7%)" in finished.stdout and "near - far" in finished.stdout
    lines = finished.stderr.splitlines()
    assert lines[0].startswith("small: 8 analyses to run") and lines[-1].startswith("8 of 8 analyses")
    assert all(" analyses" in line and "\x1b" not in line for line in lines)
    assert "8 of 8 analyses" in (project.folder / "results/small/run.log").read_text()


def test_help_imports_nothing_heavy():
    code = "import sys, seisrel.cli; print({'numpy', 'pandas', 'pint', 'pydantic', 'joblib'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "quikstart"], 'Did you mean "quickstart"'),
        (["run", "study.toml", "--jobs", "0"], "--jobs: must be from 1"),
        (["run", "study.toml", "--samples", "0"], "--samples: must be greater"),
        (["run", "study.toml", "--engine", "opensee"], 'Did you mean "opensees"'),
        (["run", "study.toml", "--shard", "0/2"], "is not I/N"),
        (["run", "study.toml", "--out", "frame.toml"], "frame.toml: cannot be written"),
        (["merge", "records"], "holds no seisrel results"),
        (["init"], "study.toml: already exists"),
        (["frame", "frame.toml", "--plot", "curve.docx"], "End it in .png"),
        (["generate", "--storeys", "3", "--dead", "2500"], "dead: 2500 has no unit"),
        (["generate", "--storeys", "3", "--height", "3 m", "--height", "4 m"], "Give one for all, or 3"),
        (["record", "records/far1.txt", "--unit", "g"], "--dt"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(project, cli, arguments, message):
    before = sorted(project.folder.rglob("*"))
    status, _, errors = cli(*arguments)
    assert status == 2 and message in errors
    assert sorted(project.folder.rglob("*")) == before


def test_the_study_that_init_writes_is_valid(project, cli):
    assert cli("init", "new.toml")[0] == 0
    status, printed, _ = cli("check", "new.toml")
    assert status == 0 and "320 still to run" in printed and "of one core" in printed
    assert not (project.folder / "results").exists()


def test_check_leaves_out_what_is_stored(project, cli):
    cli("run", "study.toml", "--samples", "2")
    assert "16 still to run" in cli("check", "study.toml")[1]


def test_the_quickstart_is_valid(project, cli):
    assert "far (10 records), near (10 records)" in cli("check", "quickstart")[1]


def test_a_generated_frame_can_be_shown_and_pushed(project, cli):
    status, printed, _ = cli("generate", "--storeys", "4", "--bay-width", "4 m", "--bay-width", "6 m", "--Fy", "50 ksi")
    assert status == 0 and "governed by" in printed and "not a design certificate" in printed
    shown = json.loads(cli("frame", "frame-4.toml", "--json", "--plot", "curve.png", "--roof-drift", "2 %")[1])
    assert shown["bays"] == [4, 6] and shown["storeys"][0]["mass"] == pytest.approx(27_000)
    assert len(shown["periods"]) == 4 and f"T1 = {shown['periods'][0]:.2f} s" in printed
    assert shown["pushover"]["roof_displacement"][-1] == pytest.approx(0.02 * 12.8, rel=1e-3)
    assert (project.folder / "curve.png").read_bytes().startswith(b"\x89PNG")
    assert "Base shear (kN)" in cli("frame", "frame.toml", "--pushover")[1]


def test_record_gives_the_fixed_keys(project, cli):
    (project.folder / "a.txt").write_text("10\n-50\n20\n")
    [found] = json.loads(cli("record", "a.txt", "--json", "--dt", "0.01", "--unit", "cm/s2")[1])
    assert (found["component"], found["points"], found["dt"], found["pga_g"]) == ("", 3, 0.01, pytest.approx(0.5 / G))


def test_list_shows_what_is_bundled(cli):
    printed = cli("list")[1]
    assert all(name in printed for name in ("quickstart", "steel-mrf-15", "fema-p695-near-field-no-pulse", "abadi"))
    assert "Beverly Hills" in cli("record", "fema-p695-far-field")[1]
