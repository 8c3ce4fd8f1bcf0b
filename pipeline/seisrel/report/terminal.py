"""Tables and summaries for a terminal or a job's log."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.measure import Measurement
from rich.table import Table

from seisrel.hazard.curve import HazardCurve, measure_text
from seisrel.records.intensity import intensity_text
from seisrel.report import wording

if TYPE_CHECKING:
    import pandas as pd


def _console() -> Console:
    """Users' names are printed as they are, never read as markup."""
    return Console(markup=False, highlight=False, emoji=False)


def print_line(text: str = "") -> None:
    _console().print(text, soft_wrap=True)


def print_table(rows: Sequence[Mapping[str, object]], title: str = "") -> None:
    """A table that is never cut short: a terminal folds its cells, and a log gets its whole width."""
    console = _console()
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading in rows[0]:
        table.add_column(heading, overflow="fold")
    for row in rows:
        table.add_row(*map(str, row.values()))
    if not console.is_terminal:
        console.width = Measurement.get(console, console.options.update_width(10_000), table).maximum
    if title:
        console.print(title, style="bold", soft_wrap=True)
    console.print(table)
    console.print()


def print_results(tables: Mapping[str, "pd.DataFrame"], manifest: Mapping[str, Any]) -> None:
    """The answer of a study, frame by frame."""
    print_line()
    for name, frame in manifest["frames"].items():
        print_line(f"{name} (T1 = {frame['periods'][0]:.2f} s). {wording.capacity_sentence(frame)}".strip())
        for title, cells in wording.frame_tables(tables, manifest, name).items():
            print_table(cells, title)
    print_line(wording.meaning_sentence(manifest))
    print_line(wording.endings_sentence(manifest))
    if audit := wording.audit_sentence(manifest):
        print_line(audit)
    print_line("Intervals include the scatter between recordings, so more records narrow them most.")
    for warning in manifest["warnings"]:
        print_line(f"Warning: {warning}")


def print_estimate(plan: Mapping[str, Any], remaining: int, core_seconds: float, jobs: int) -> None:
    """What a valid study holds, and what is left of it to run."""
    from seisrel.reliability.sampling import SAMPLERS

    method, pairs = plan["method"], plan["pairs"]
    first_name, first = next(iter(plan["frames"].items()))
    suites = Counter(record["suite"] for record in plan["records"])
    frames = (f"{name} (T1 = {frame['periods'][0]:.2f} s)" for name, frame in plan["frames"].items())
    levels = (f"{level['name']} ({wording.limits_text(level['limits'])})" for level in first["levels"])
    at_most = (
        "at most " if method["precision"] else "" if method["kind"] in SAMPLERS and not plan["ida"] else "roughly "
    )
    print_line(f"{plan['name']} is valid.")
    print_line(f"Frames:   {', '.join(frames)}")
    print_line(f"Suites:   {', '.join(f'{name} ({count} records)' for name, count in suites.items())}")
    print_line(f"Records:  {plan['scaling']['description']}")
    print_line(f"Levels:   {', '.join(levels)}, for {first_name}")
    print_line(f"          {wording.meaning_sentence(plan)}")
    print_line(f"Method:   {wording.method_text(method)}{', each traced to collapse' if plan['ida'] else ''}")
    if hazard := first["hazard"]:
        print_line(f"Hazard:   {hazard['source']}, over {plan['design_life']:g} years")
    print_line(f"Analyses: {at_most}{remaining:,} still to run, for {len(pairs):,} frame-record pairs")
    print_line(
        f"Time:     about {wording.duration(core_seconds / jobs)} with {jobs} at a time on {plan['engine']} "
        f"({wording.duration(core_seconds)} of one core)"
    )
    for warning in plan["warnings"]:
        print_line(f"Warning: {warning}")


def print_failures(analyses: "pd.DataFrame") -> None:
    for row in analyses.itertuples():
        when = f" at {row.time_reached:.3f} s" if row.time_reached >= 0 else ""
        print_line(f"=== {row.frame}, {row.suite}, {row.record}, sample {row.sample}: {row.status}{when}")
        print_line(row.log or "")
    if analyses.empty:
        print_line("No analysis failed.")


def print_hazard(curves: Sequence[HazardCurve]) -> None:
    for curve in curves:
        rows = [
            {
                "Intensity": intensity_text(curve.measure, x),
                "Annual rate": f"{rate:.3e}",
                "Return period (years)": f"{1 / rate:,.1f}",
            }
            for x, rate in zip(curve.intensities, curve.rates, strict=True)
        ]
        print_table(rows, f"{measure_text(curve.measure, curve.period)}, from {curve.source}")
