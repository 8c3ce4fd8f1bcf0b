"""The benchmarks and the scripts behind `results` take too long to run here, but must keep up with the package."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FOLDERS = sorted({script.parent for pattern in ("benchmarks/*.py", "results/*/*.py") for script in ROOT.glob(pattern)})


@pytest.mark.slow
@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_they_import(folder):
    imports = "import " + ", ".join(script.stem for script in folder.glob("*.py"))
    finished = subprocess.run([sys.executable, "-c", imports], cwd=folder, capture_output=True, text=True, check=False)
    assert finished.returncode == 0, finished.stderr
