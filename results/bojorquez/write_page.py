"""Write this folder's page and figures from the finished study.

The tables are computed. The sentences describe them, so read them again if a table changes.

    seisrel run bojorquez --records LAKE_ZONE_RECORDS --out FOLDER
    python results/bojorquez/write_page.py FOLDER
"""

import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import figures
from evidence import PAPER, ROTATION, Study, label
from seisrel.report.pages import Cells, Section, write_page
from seisrel.report.spreadsheet import write_csv

HERE = Path(__file__).parent
SUITES = ["synthetic", "lake-zone"]


def table_1(study: Study) -> Cells:
    rows = []
    for name, published in PAPER.items():
        frame = study.manifest["frames"][name]
        capacity = frame["energy_capacity"]
        ours = frame["periods"][0], capacity["yield_coefficient"], capacity["yield_displacement"]
        cells = {"Frame": label(name)}
        for heading, own, theirs in zip(("T1 (s)", "Cy", "Dy (m)"), ours, published, strict=False):
            cells[f"{heading}: ours, paper"] = f"{own:.3f}, {theirs:g} ({own / theirs - 1:+z.0%})"
        rows.append(cells | {f"E_NC at θpa = {ROTATION:g}": f"{capacity['normalised_capacity'] * ROTATION:.1f}"})
    return rows


def with_interval(study: Study, suite: str, resamples: np.ndarray) -> str:
    low, high = study.fits("bojorquez-f4", suite)[2].interval(resamples, resamples)
    return f"{resamples[0]:.2f} ({low:.2f} to {high:.2f})"


def table_2(study: Study) -> Cells:
    rotations = {(frame, suite): study.equal_rotations(frame, suite) for frame in PAPER for suite in SUITES}
    rows = [
        {"Frame": label(frame), "Paper": f"{published[3]:.2f}"}
        | {suite.capitalize(): with_interval(study, suite, rotations[frame, suite]) for suite in SUITES}
        | {
            "Synthetic, hazard slopes 2 and 4": ", ".join(
                f"{study.equal_rotations(frame, slope=k)[0]:.2f}" for k in (2, 4)
            )
        }
        for frame, published in PAPER.items()
    ]
    ratios = {
        suite.capitalize(): with_interval(
            study, suite, rotations["bojorquez-f10", suite] / rotations["bojorquez-f4", suite]
        )
        for suite in SUITES
    }
    return [*rows, dict.fromkeys(rows[0], "") | {"Frame": "F10 / F4", "Paper": f"{0.49 / 0.21:.2f}"} | ratios]


def rates(study: Study) -> Cells:
    rows = []
    for frame in PAPER:
        cells = {"Frame": label(frame)}
        for suite in SUITES:
            risk = study.table("risk", frame, suite).query("fit == 'moments'").set_index("level")
            drift, energy = risk["annual_rate"][["drift", "energy"]]
            cells[f"{suite.capitalize()}: drift, energy"] = f"{drift:.1e}, {energy:.1e}".replace("e-0", "e-")
            cells[f"Energy / drift, {suite}"] = f"{energy / drift:.2f}"
        rows.append(cells)
    return rows


def lognormality(study: Study) -> str:
    checks = (
        pd.concat(study.table("demands", frame) for frame in PAPER)
        .query("demand == 'energy_damage'")
        .dropna(subset="ks_p")
    )
    own = checks.query("frame == 'bojorquez-f10' and intensity == 12").iloc[0]
    return (
        f"The Kolmogorov-Smirnov check does not reject the lognormal here (distance {own['ks_statistic']:.2f}, p = "
        f"{own['ks_p']:.2f}). Over the four frames it rejects it, at 5%, in {(checks['ks_p'] < 0.05).sum()} of "
        f"{len(checks)} stripes."
    )


def main(study: Study) -> None:
    drawn = [
        {"figure-2": partial(figures.energy_demands, study)},
        {"figure-3": partial(figures.demand_hazard, study, SUITES)},
        {"figure-4": partial(figures.fragility, study, study.equal_rotations("bojorquez-f8")[0])},
    ]
    answer = [
        'Bojórquez, Terán-Gilmore, Ruiz and Reyes-Salazar, "Evaluation of structural reliability of steel frames '
        'considering cumulative damage", find that hysteretic energy governs failure, and more so in taller frames.',
        f"The first part holds. With a rotation capacity θpa of {ROTATION:g}, every frame fails more often by energy "
        "than by drift, under synthetic and recorded motions alike. The second holds in direction only: the θpa at "
        "which the two agree rises with height, but by much less than in the paper, and most of the rise is in F10. "
        "Under the four recordings it is within scatter. Our values are 0.45 to 0.7 times the paper's.",
        "The paper's sections, records, hazard curve and storey factors are not published, so this is a counterpart, "
        "not a reproduction. Only the sections are fitted, to T1 and Cy. The loads are assumed. The 23 records are "
        "synthetic, with a dominant period of 2 s and an assumed significant duration of 60 s. The hazard curve is "
        "illustrative: 0.001 a year at Sa(T1) = 0.5 g, with a slope of 3. The storey factors come from each pushover.",
        "The check is eight horizontal components of four uncorrected lake-zone recordings: SCT in 1985, and UAM "
        "Xochimilco in 2003 and twice in 2017. The weakest are scaled up about 20 times to reach failure.",
        "To make it again: seisrel run bojorquez --records DIR --out FOLDER, and then write_page.py FOLDER.",
    ]
    sections = [
        Section("Cumulative damage on soft soil", answer),
        Section(
            "Table 1: the frames",
            ["Dy is not fitted. It is larger than the paper's in the taller frames."],
            table_1(study),
        ),
        Section(
            "Annual rates of failure",
            [f"With a drift capacity of 3% and θpa = {ROTATION:g}, by the paper's Eq. 3.3."],
            rates(study),
        ),
        Section(
            "Table 2: the θpa at which energy and drift fail equally often",
            ["The 95% intervals resample the recordings. The hazard's slope hardly matters, and its level not at all."],
            table_2(study),
        ),
        Section("Figure 2: energy demands", [lognormality(study)], figures=drawn[0]),
        Section(
            "Figure 3: demand hazard",
            ["As in the paper, drift governs slight damage, and energy governs failure."],
            figures=drawn[1],
        ),
        Section(
            "Figure 4: fragility",
            ["The paper's curves agree at θpa = 0.34. Ours do at half of that."],
            figures=drawn[2],
        ),
    ]
    write_page(HERE, sections)
    for name in ("risk", "fragility"):
        write_csv(pd.read_csv(study.folder / f"{name}.csv"), HERE / f"{name}-by-suite.csv")


if __name__ == "__main__":
    main(Study(Path(sys.argv[1])))
