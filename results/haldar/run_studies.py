"""Run the bundled study, and the simulations of assembly A that check it, into FOLDER. Nothing is run twice.

python results/haldar/run_studies.py RECORDS FOLDER
"""

import sys
import time
from pathlib import Path

import seisrel


def studies() -> dict[str, seisrel.Study]:
    study = seisrel.Study.load("haldar")
    keys = study.to_dict()
    assembly_a = study.replace(
        sweep=None, frames=keys["frames"][:3], scaling={"factor": keys["sweep"]["cases"][0]["scaling.factor"]}
    )
    beam = keys["levels"][1] | {"frames": ["rigid", "BWWF-AD"]}
    finer = study.replace(
        sweep={"method.scheme": None, "analysis.dt": ["0.01 s", "0.0025 s"]}, frames=keys["frames"][:3]
    )
    return {
        "haldar": study,
        "monte-carlo": assembly_a.replace(method={"kind": "monte-carlo", "samples": 2000}),
        "importance-sampling": assembly_a.replace(
            method={"kind": "importance-sampling", "samples": 500}, frames=keys["frames"][:2], levels=[beam]
        ),
        "time-step": finer.replace(variables=None, method={"kind": "monte-carlo"}),
    }


if __name__ == "__main__":
    for name, study in studies().items():
        began = time.perf_counter()
        result = seisrel.run(study, Path(sys.argv[2], name), records=sys.argv[1])
        print(f"{name}: {result.computed:,} analyses in {time.perf_counter() - began:.0f} s", flush=True)
