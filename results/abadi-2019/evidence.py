"""The numbers of the page, from the finished studies in ./results."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from fit_periods import agreement, published

LEVELS = ("IO", "LS", "CP")


def table(study: str, name: str) -> pd.DataFrame:
    """One of a study's tables, with the storeys that end each frame's name."""
    folder = Path("results", study)
    found = pd.read_parquet(folder / "analyses.parquet") if name == "analyses" else pd.read_csv(folder / f"{name}.csv")
    return found.assign(storeys=found["frame"].str.extract(r"(\d+)$")[0].astype(int))


def manifest(study: str) -> dict:
    return json.loads(Path("results", study, "manifest.json").read_bytes())


def beside_published() -> pd.DataFrame:
    """Every row of the paper's tables, with ours where the record is at hand."""
    ours = table("abadi-as-published", "reliability").set_index(["frame", "record", "level"])
    return published().join(ours[["pf", "beta", "beta_is"]], lsuffix="_published").reset_index()


def fit_quality() -> pd.DataFrame:
    rows = []
    for frame, both in beside_published().dropna(subset="pf").groupby("frame"):
        ours, theirs = both.set_index(["record", "level"])["pf"], published().loc[frame]
        zeros = both[both["record"].isin(["FF4", "FF5", "FF8", "FF9"])]["pf"].max()
        without = agreement(ours.drop("NF1", level="record"), theirs)[0]
        ratio = (both["pf"] / both["pf_published"])[both["pf_published"] > 0.001].median()
        others = both[both["pf_published"] == 0]["pf"].max()
        rows.append((int(frame.split("-")[1]), *agreement(ours, theirs), zeros, others, without, ratio))
    columns = ["storeys", "rank_correlation", "beta_error", "zero_rows", "zero_cells", "without_nf1", "pf_ratio"]
    return pd.DataFrame(rows, columns=columns).sort_values("storeys")


def drift_ratios(study: str) -> pd.DataFrame:
    """Each suite's geometric mean peak drift over that of `far`, with Welch's 95% interval over recordings.

    A record's drift is that of its analysis nearest the median steel. A drift says more than whether it passed a
    limit, so this can find a difference that Pf cannot.
    """
    analyses = table(study, "analyses")
    logs = np.log(analyses[["E", "Fy", "hardening"]])
    distance = ((logs - logs.median()) ** 2).sum(axis=1)
    typical = analyses.loc[distance.groupby([analyses["storeys"], analyses["record"]]).idxmin()]
    recordings = typical["record"].str.split("_").str[0]
    drifts = np.log(typical["peak_drift"]).groupby([typical["storeys"], typical["suite"], recordings]).mean()
    rows = []
    for (storeys, suite), ours in drifts.groupby(level=["storeys", "suite"]):
        if suite != "far":
            far = drifts.loc[storeys, "far"]
            interval = stats.ttest_ind(ours, far, equal_var=False).confidence_interval()
            rows.append((storeys, suite, len(ours), *np.exp([ours.mean() - far.mean(), *interval])))
    return pd.DataFrame(rows, columns=["storeys", "suite", "recordings", "ratio", "ratio_low", "ratio_high"])
