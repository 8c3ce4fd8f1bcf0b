"""Run every study that the page draws on, into ./results. Finished analyses are not run again.

The steps between the published reading and `abadi` are written as ordinary study files, each one edit from the last.

    python results/abadi-2019/run_studies.py RECORDS [NAME ...]
"""

import re
import sys
import time
from pathlib import Path

import seisrel
from seisrel import bundled

NAMES = ("abadi-as-published", "abadi-step-2", "abadi-step-3", "abadi-step-4", "abadi", "far-vs-near", "far-vs-near-sa")


def steps() -> dict[str, str]:
    published, sound = (
        (bundled.folder("study") / f"{name}.toml").read_text(encoding="utf-8")
        for name in ("abadi-as-published", "abadi")
    )
    true_dt = re.sub(r"(?m)^(replay_dt|description) = .*\n", "", published.split("[[published]]")[0])
    first_passage = true_dt.replace('"time-share"', '"first-passage"')
    yielding = sound + "\n" + first_passage[first_passage.index("[[levels]]") :]
    return {"abadi-step-2": true_dt, "abadi-step-3": first_passage, "abadi-step-4": yielding}


def run(name: str, records: str) -> None:
    study: str | Path = name
    if text := steps().get(name):
        study = Path("results", name, "study.toml")
        study.parent.mkdir(parents=True, exist_ok=True)
        study.write_text(re.sub(r'name = ".*"', f'name = "{name}"', text, count=1), encoding="utf-8")
    began = time.perf_counter()
    result = seisrel.run(study, records=records if name.startswith("abadi") else None)
    print(f"{name}: {result.computed:,} analyses in {time.perf_counter() - began:.0f} s", flush=True)


if __name__ == "__main__":
    for name in sys.argv[2:] or NAMES:
        run(name, sys.argv[1])
