"""Write this folder's page and figure from the studies that run_studies.py left in FOLDER.

The tables are computed. The sentences describe them, so read them again if a table changes.

    python results/haldar/write_page.py FOLDER
"""

import sys
from functools import partial
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

import seisrel
from seisrel.report.figures import colour, legend_above, panels
from seisrel.report.pages import Cells, Section, write_page
from seisrel.report.spreadsheet import write_csv

HERE = Path(__file__).parent
CONNECTIONS, LEVELS = ("rigid", "BWWF-AD", "BWWF"), ("serviceability", "beam", "column")

# The paper's β, for each of CONNECTIONS. Its Table 4 gives row A of Table 5, beside these by simulation.
TABLE_5 = {
    "A": {"serviceability": (0.873, 0.859, 0.292), "beam": (3.736, 3.604, 2.920), "column": (4.361, 4.255, 3.062)},
    "B": {"serviceability": (1.962, 2.001, -0.789), "beam": (4.425, 5.444, 1.681), "column": (4.925, 5.941, 1.708)},
    "C": {"serviceability": (0.932, 0.932, -1.035), "beam": (3.403, 3.432, 1.478), "column": (3.846, 3.673, 1.453)},
}
SIMULATED = {"serviceability": ("illegible",) * 3, "beam": ("3.78", "3.72", "2.81"), "column": ("none", "none", "2.88")}
ANALYSES = (173, 124, 124)
WITH_WALLS = (3.615, 3.552, 3.246)


def by_assembly(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(assembly=table["frames.frame"].str[-1].str.upper())


def beta(row: pd.Series) -> str:
    return f"> {row['beta']:.3g}" if row["beta_is"] == "lower bound" else f"{row['beta']:z.2f}"


def table_4(ours: pd.DataFrame, simulations: list[pd.DataFrame]) -> Cells:
    checks = pd.concat(simulations).drop_duplicates(["frame", "level"], keep="last").set_index(["frame", "level"])
    rows = []
    for level in LEVELS:
        for place, frame in enumerate(CONNECTIONS):
            schemes, check = [ours.loc["A", scheme, frame, level] for scheme in (1, 2)], checks.loc[frame, level]
            interval = f", {check['beta_low']:z.2f} to {check['beta_high']:.2f}" * (check["beta_is"] == "estimate")
            rows.append(
                {"Level": level, "Connection": frame}
                | {"Paper: surface": f"{TABLE_5['A'][level][place]:.2f} ({ANALYSES[place]})"}
                | {"Paper: simulation (50,000)": SIMULATED[level][place]}
                | {f"Scheme {n}": f"{beta(row)} ({row['evaluations']})" for n, row in enumerate(schemes, 1)}
                | {"Simulation, with 95% interval": f"{beta(check)}{interval} ({check['analyses']:,})"}
            )
    return rows


def table_5(ours: pd.DataFrame) -> Cells:
    return [
        {"Level": level, "Assembly": assembly}
        | {
            f"{frame}: ours, paper": f"{beta(ours.loc[assembly, 1, frame, level])}, {theirs:.2f}"
            for frame, theirs in zip(CONNECTIONS, TABLE_5[assembly][level], strict=True)
        }
        for level in LEVELS
        for assembly in TABLE_5
    ]


def table_7(ours: pd.DataFrame) -> Cells:
    published = {"": TABLE_5["A"]["serviceability"], " with walls": WITH_WALLS}
    return [
        {"Walls": "with" if walls else "without"}
        | {
            f"{frame}: ours, paper": f"{beta(ours.loc['A', 1, frame + walls, 'serviceability'])}, {theirs:.2f}"
            for frame, theirs in zip(CONNECTIONS, betas, strict=True)
        }
        for walls, betas in published.items()
    ]


def counts(ours: pd.DataFrame) -> str:
    found = ours.query("beta_is == 'estimate'")
    one, two = (found.xs(scheme, level="method.scheme") for scheme in (1, 2))
    return (
        f"Over all {len(one)} values of β that were found, scheme 1 took {one['evaluations'].min()} to "
        f"{one['evaluations'].max()} analyses, and scheme 2 took {two['evaluations'].min()} to "
        f"{two['evaluations'].max()}, with {(two['evaluations'] >= 200).sum()} at 200 or more. The schemes differ by "
        f"{(one['beta'] - two['beta']).abs().max():.2f} at most."
    )


def time_step(analyses: pd.DataFrame) -> str:
    demands = ["peak_roof_displacement", "peak_interaction_beam_1_1", "peak_interaction_column_1_2"]
    fine, coarse = (own.set_index(["frames.frame", "frame"])[demands] for _, own in analyses.groupby("analysis.dt"))
    return (
        "The time step is the record's 0.01 s. For the mean frames without walls, a quarter of it changes the three "
        f"demands by {(fine / coarse - 1).abs().max().max():.1%} at most."
    )


def figure(ours: pd.DataFrame) -> Figure:
    drawn, axes = panels([level.capitalize() for level in LEVELS], "Assembly", "β", abreast=3)
    for level, panel in zip(LEVELS, axes.values(), strict=True):
        for place, frame in enumerate(CONNECTIONS):
            for number, assembly in enumerate(TABLE_5):
                row, theirs = ours.loc[assembly, 1, frame, level], TABLE_5[assembly][level][place]
                x, is_bound = number + 0.22 * (place - 1), row["beta_is"] != "estimate"
                panel.plot([x, x], [row["beta"], theirs], color=colour(place), linewidth=0.7)
                panel.plot(x, theirs, "o", color=colour(place), markerfacecolor="white")
                label = None if is_bound else frame
                panel.plot(x, row["beta"], "^" if is_bound else "o", color=colour(place), label=label)
        panel.set_xticks(range(len(TABLE_5)), list(TABLE_5))
    panel.plot([], [], "o", color="black", markerfacecolor="white", label="the paper")
    return legend_above(drawn)


def main(folder: Path) -> None:
    table = by_assembly(seisrel.load(folder / "haldar").reliability)
    ours = table.set_index(["assembly", "method.scheme", "frame", "level"]).sort_index()
    simulations = [seisrel.load(folder / name).reliability for name in ("monte-carlo", "importance-sampling")]
    factors = ", ".join(f"{factor:g}" for factor in table["scaling.factor"].unique())
    findings = {
        "BWWF-AD acts like rigid": "Holds. Their β differ by about 0.1 at most, at every level.",
        "BWWF is much worse": "Holds for serviceability, where β falls by 0.7 to 2.3. Not for strength: the "
        "connection yields first and protects the beam, and only assembly C's column is clearly worse.",
        "Walls restore serviceability": "Holds, and by more than in the paper.",
        "Under 200 analyses give the simulation's β": "Holds with scheme 1, to about 0.1, in the five cases that "
        "simulation can check. Three of them lie outside its 95% interval. Scheme 2 can need more than 200.",
    }
    sections = [
        Section(
            "Flexible connections and shear walls",
            [
                'Haldar et al., "Time-domain seismic reliability of nonlinear structures", shake a two-storey frame '
                "with 15 s of Northridge 1994 at Canoga Park. Its connections are rigid, pre-Northridge (BWWF) or "
                "slotted (BWWF-AD). Three of their four findings hold here, and the other holds in part.",
            ],
            [{"Finding": finding, "Here": verdict} for finding, verdict in findings.items()],
        ),
        Section(
            "Table 5: the three assemblies",
            [
                "By scheme 1. Only the rigid frames' serviceability is fitted. Filled marks are ours, and a triangle "
                "is a lower bound."
            ],
            table_5(ours),
            {"table-5": partial(figure, ours)},
        ),
        Section(
            "Table 4: response surfaces against simulation",
            [
                "Assembly A, with the number of analyses in brackets. Simulation is on our own model: importance "
                "sampling for the rigid and BWWF-AD beams, and Monte Carlo otherwise. Where no sample fails it gives "
                "only a bound, so no β above 5 is checked.",
                counts(ours),
            ],
            table_4(ours, simulations),
        ),
        Section(
            "Table 7: serviceability with walls",
            [
                "Assembly A. Walls that fill the assumed bay shorten T1 from 0.27 s to 0.06 s, and no search finds "
                "failure within β = 6, in any assembly."
            ],
            table_7(ours),
        ),
        Section(
            "Assumptions",
            [
                "The paper's Table 2 and its figures were not available. Assumed in their place: one bay of 30 ft, "
                "equal storeys, elastic members, and the first-storey beam and column as those that are checked. The "
                "assumed COVs are 0.06 for E, 0.05 for the sections, 0.10 for Fy, 0.15 for damping and 0.20 for the "
                "amplitude. So the β of strength can be compared with the paper's only roughly.",
                f"The record's factor is fitted: {factors} for A, B and C. fit_amplitudes.py finds each from 65,536 "
                "samples, to give the rigid frame the paper's serviceability β. So where that β differs from the "
                "paper's above, by up to 0.16, it shows the error of the response surface.",
                "kp of BWWF in assembly C is Table 3's 1.14e6 kN cm/rad, not Table 1's 1.14e5. Table 4 was read from "
                "an inverted scan, and its simulated β are given only where they agree with its printed errors.",
                time_step(seisrel.load(folder / "time-step").analyses),
                "To make it again: run_studies.py RECORDS FOLDER, and then write_page.py FOLDER. The study alone is "
                "seisrel run haldar --records RECORDS.",
            ],
        ),
    ]
    write_page(HERE, sections)
    columns = ["assembly", "method.scheme", "frame", "level", "pf", "beta", "beta_is", "evaluations"]
    write_csv(table[columns], HERE / "betas.csv")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
