"""Write this folder's page, tables and figures from the studies that run_studies.py has left in ./results.

The tables are computed. The sentences describe them, so read them again if a table changes.

    python results/abadi-2019/write_page.py
"""

import math
import re
from functools import partial
from pathlib import Path

import pandas as pd

from evidence import LEVELS, beside_published, drift_ratios, fit_quality, manifest, table
from figures import beta_by_storeys
from seisrel.report.pages import Cells, Drawing, Section, markdown_table, write_page
from seisrel.report.spreadsheet import write_csv
from seisrel.report.wording import probability
from seisrel.text import write_text

HERE = Path(__file__).parent
STEPS = {
    "abadi-as-published": "1. The published reading",
    "abadi-step-2": "2. True time steps",
    "abadi-step-3": "3. First passage",
    "abadi-step-4": "4. Generated frames that yield",
    "abadi": "5. Storey drift limits",
}
SOUND = {
    "abadi": "The paper's records at PGA 0.35 g",
    "far-vs-near": "FEMA P695 at PGA 0.35 g",
    "far-vs-near-sa": "FEMA P695 at Sa(T1) 0.35 g",
}


def beta_text(beta: float, meaning: str) -> str:
    return {"lower bound": "> ", "upper bound": "< "}.get(meaning, "") + f"{beta:.2f}"


def paper_layout(study: str) -> pd.DataFrame:
    """A row for each frame and record, with Pf and β at each level. The published reading has the paper's beside it."""
    rows: dict[tuple[int, str], dict[str, str]] = {}
    source = beside_published() if study == "abadi-as-published" else table(study, "reliability")
    for row in source.sort_values("level", key=lambda names: names.map(LEVELS.index), kind="stable").itertuples():
        cells = rows.setdefault((int(row.frame.split("-")[-1]), row.record), {})
        if study == "abadi-as-published":
            cells[f"{row.level} Pf, paper"] = f"{row.pf_published:g}"
            cells[f"{row.level} β, paper"] = "> 8" if math.isnan(row.beta_published) else f"{row.beta_published:.2f}"
        is_missing = math.isnan(row.pf)
        cells[f"{row.level} Pf"] = "no record" if is_missing else probability(row.pf)
        cells[f"{row.level} β"] = "" if is_missing else beta_text(row.beta, row.beta_is)
    order = sorted(rows, key=lambda key: (key[0], re.sub(r"\d+", lambda digits: digits[0].zfill(5), key[1])))
    return pd.DataFrame([{"Storeys": str(key[0]), "Record": key[1], **rows[key]} for key in order])


def write_tables(study: str) -> None:
    layout = paper_layout(study)
    write_csv(layout, HERE / f"{study}.csv")
    blocks = [f"# {study}: Pf and β by record"]
    for storeys, rows in layout.groupby("Storeys", sort=False):
        blocks += [f"## {storeys} storeys", markdown_table(rows.drop(columns="Storeys").to_dict("records"))]
    write_text(HERE / f"{study}.md", "\n\n".join(blocks) + "\n")


def sound_cells(study: str) -> Cells:
    differences = table(study, "comparison").query("reference == 'far'").set_index(["storeys", "suite", "level"])
    cells = []
    for row in drift_ratios(study).sort_values(["suite", "storeys"]).itertuples():
        gaps = differences.loc[row.storeys].loc[row.suite]
        pfs = {level: f"{gaps['pf_reference'][level]:.3f}, {gaps['pf'][level]:.3f}" for level in LEVELS}
        cells.append(
            {"Suite": row.suite, "Storeys": str(row.storeys)}
            | {f"{level} Pf: far, this": text for level, text in pfs.items()}
            | {"LS difference": f"{gaps['difference_low']['LS']:+.2f} to {gaps['difference_high']['LS']:+.2f}"}
            | {"Pf beyond scatter": ", ".join(gaps.index[gaps["significant"]]) or "no"}
            | {"Drift over far": f"{row.ratio:.2f} ({row.ratio_low:.2f} to {row.ratio_high:.2f})"}
        )
    return cells


def step_cells() -> Cells:
    cells = []
    for study, title in STEPS.items():
        gaps = table(study, "comparison")
        pfs = {
            f"{row.storeys} storeys": f"{row.pf_reference:.3f}, {row.pf:.3f}"
            for row in gaps.query("level == 'LS'").itertuples()
        }
        ratios = drift_ratios(study)["ratio"]
        cells.append(
            {"Step": title, **pfs, "Drift over far": f"{ratios.min():.1f} to {ratios.max():.1f}"}
            | {"Beyond scatter": f"{gaps['significant'].sum()} of {len(gaps)}"}
        )
    return cells


def fit_cells() -> Cells:
    frames = manifest("abadi-as-published")["frames"]
    return [
        {
            "Storeys": str(row.storeys),
            "Fitted T1 (s)": f"{frames[f'fitted-{row.storeys}']['periods'][0]:.2f}",
            "Rank correlation": f"{row.rank_correlation:.3f}",
            "Without NF1": f"{row.without_nf1:.3f}",
            "Error in β": f"{row.beta_error:.3f}",
            "Pf / paper's": f"{row.pf_ratio:.2f}",
            "Zero rows": f"{row.zero_rows:g}",
            "Other zeros": probability(row.zero_cells),
        }
        for row in fit_quality().itertuples()
    ]


def check_cells() -> Cells:
    return [
        {"Record": row.record, "Level": row.level, "Check": f"{row.check}, {row.analyses_check:,} analyses"}
        | {"Its Pf": f"{row.pf_check:.5f}", "Pf in abadi": f"{row.pf:.5f}"}
        for row in pd.read_csv(HERE / "surrogate_check.csv").itertuples()
    ]


def beta_figure(study: str, title: str) -> dict[str, Drawing]:
    return {f"beta-{study}": partial(beta_by_storeys, title, table(study, "suites"))}


ANSWER = (
    """Abadi (2019), doi:10.3844/ajeassp.2019.204.213, finds steel moment frames less reliable under near-field
    records than under far-field ones. This page reproduces its Tables 4 to 8, and then asks the question again.""",
    """At equal PGA, near-field records are worse for frames of 5 to 15 storeys, above all those with a pulse. The
    paper's near records give those frames 1.5 to 2.0 times the peak drift of its far ones. FEMA P695 pulse records
    give 1.3 to 1.6 times, and near-field records without a pulse give about the same as far ones. The three-storey
    frame shows no clear difference. In Pf the gap is mainly at LS: nearly every record exceeds IO, and nearly none
    exceeds CP.""",
    """Those drift ratios are beyond record-to-record scatter, some only just. No difference in Pf is, in any study
    here: 7 to 22 recordings are too few to pin down a probability.""",
    """At equal Sa(T1) the effect goes. Pulse records then give 0.9 to 1.0 times the drift. So at this intensity they
    are worse because they bring more Sa(T1) for their PGA. Shaking near collapse was not studied.""",
)
METHOD = (
    """Each frame and record has 100,000 samples of lognormal E, Fy and hardening with a COV of 0.1, judged on a
    surrogate of at most 100 analyses. The levels are 0.7%, 2.5% and 5% storey drift. The section layout is ours, from
    the paper's catalogue, since the paper does not give it. Three of its ten near records are missing: NF2, NF7 and
    NF9. Most of the other files have their quiet ends trimmed, and NF1 is a later processing.""",
    """Intervals are 95%, and not widened for the number of comparisons. Those of Pf assume nothing about its scatter
    between recordings, and are wide. LS difference is the interval of a suite's Pf less far's. The drift ratio is of
    geometric means, at each record's analysis nearest the median steel, with Welch's interval over recordings. Both
    treat stations of one earthquake as independent.""",
    """To rerun, from the top folder and with the paper's records in RECORDS: python results/abadi-2019/run_studies.py
    RECORDS, then check_surrogate.py RECORDS and write_page.py. On two cores of an AMD EPYC, abadi took 3.5 minutes,
    far-vs-near 7.7 and far-vs-near-sa 9.2. The last two need no download: seisrel run far-vs-near. Each study's
    tables by record are in this folder, under its name, as CSV and Markdown.""",
)
READING = (
    """The tables follow from this reading. It is our inference from the numbers, which the author has not confirmed.
    Pf is the share of time that the roof displacement is above the coefficient-method limit, which fits the paper's
    words on longer time intervals above the limit. The frames stay elastic. Every record is played at 0.005 s a
    point, so that FF4, FF5, FF8 and FF9, the rows of zeros, run four times too fast, and FF7 and NF10 twice.""",
    """One number is fitted for each frame, its period (fit_periods.py). The rank correlation is of Pf at IO. The
    error in β and the ratio of Pf are medians over all levels, where the paper's Pf is above 0.001. The last two
    columns give our largest Pf in the four rows of zeros, and in any other cell printed as zero.""",
    """The seven-storey frame fits least well, for two reasons that we can see. Its NF1 is printed as 0.1075, four to
    seven times that of the other frames, where we get 0.017; without that row the ranks agree as well as elsewhere.
    And our Pf is about 1.4 times the paper's in most other rows, as a somewhat higher limit would explain, or records
    with longer quiet ends. We cannot tell which.""",
)
STEP_NOTES = (
    """Each step keeps the changes above it. A cell is Pf at LS for far, and then for near. Drift over far is the
    range over the frames. The last column counts the differences in Pf of all frames and levels. Step 4 also trades
    the fitted periods for the longer ones of the generated frames.""",
    """The time step matters most. It alone takes the near records from over twice the drift of the far ones to about
    the same. With true time steps and shares of time, far is the worse up to seven storeys. First passage turns that
    back, and raises Pf from a few per cent to over a half. With yielding frames and drift limits near stays the
    worse, so the paper's conclusion holds in direction, at equal PGA.""",
)

if __name__ == "__main__":
    for name in ("abadi-as-published", *SOUND):
        write_tables(name)
    sound = (Section(title, (), sound_cells(study), beta_figure(study, title)) for study, title in SOUND.items())
    published = beta_figure("abadi-as-published", "The published reading: Pf is a share of time")
    checked = "Two records on the three-storey frame with every sample analysed, and one through OpenSees."
    write_page(
        HERE,
        [
            Section("Is near-field shaking worse than far-field?", ANSWER),
            *sound,
            Section("Reproducing the published tables", READING, fit_cells(), published),
            Section("From the published reading to the sound one", STEP_NOTES, step_cells()),
            Section("Checks of the surrogate", (checked,), check_cells()),
            Section("Method and limits", METHOD),
        ],
        html=True,
    )
