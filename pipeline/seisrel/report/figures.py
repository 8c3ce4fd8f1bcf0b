"""Figures. They are drawn without pyplot, so they need no screen and leave the user's own plots alone."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import cycle
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator

from seisrel.errors import InputError
from seisrel.records.record import Record
from seisrel.records.spectra import acceleration_spectrum
from seisrel.units import GRAVITY

# The colours of Okabe and Ito, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_STYLE = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#e3e3e3",
    "svg.fonttype": "none",
    "svg.hashsalt": "seisrel",
    "axes.titlesize": "medium",
    "text.parse_math": False,  # a $ in a name is a dollar
}
# How each kind of β is marked: a bound points to where the truth lies.
_MARKERS = {"estimate": "o", "lower bound": "^", "upper bound": "v"}


@contextmanager
def styled() -> Iterator[None]:
    """Draw and save figures inside this."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support|constrained_layout")
        yield


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def panels(
    titles: Sequence[str], x_label: str, y_label: str, *, share_x: bool = True
) -> tuple[Figure, dict[str, Axes]]:
    """Axes for each title, two abreast, with one scale."""
    columns = min(len(titles), 2)
    rows = -(-len(titles) // columns)
    figure = Figure(figsize=(5.6 if columns == 1 else 7.6, 0.6 + 3.0 * rows), layout="constrained")
    grid = figure.subplots(rows, columns, squeeze=False, sharex=share_x, sharey=True)
    for axes in grid.flat[len(titles) :]:
        axes.remove()
    for place, (title, axes) in enumerate(zip(titles, grid.flat, strict=False)):
        axes.set(title=title, xlabel=x_label, ylabel="" if place % columns else y_label)
        axes.tick_params(labelbottom=True)
        axes.grid()
    return figure, dict(zip(titles, grid.flat, strict=False))


def legend_above(figure: Figure) -> Figure:
    """One entry for each label, whichever axes it is on."""
    entries = {label: key for axes in figure.axes for key, label in zip(*axes.get_legend_handles_labels(), strict=True)}
    width = max(map(len, entries), default=0) + 8
    columns = min(max(int(12.5 * figure.get_figwidth() / width), 1), len(entries))
    if entries:
        figure.legend(entries.values(), entries, loc="outside upper center", ncols=columns, frameon=False)
    return figure


def plain_log(axes: Axes) -> None:
    """A logarithmic x axis, labelled in plain numbers."""
    axes.set_xscale("log")
    low, high = axes.get_xlim()
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < 200 else (1,)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("")


def rate_axis(axes: Axes, low: float, high: float) -> None:
    """A logarithmic y axis, labelled like 1e-3."""
    axes.set(yscale="log", ylim=(low, high))
    axes.yaxis.set_major_formatter(lambda rate, _: f"{rate:g}" if rate > 0.005 else f"{rate:.0e}".replace("e-0", "e-"))
    axes.yaxis.set_minor_formatter("")


def as_svg(figure: Figure) -> str:
    text = io.StringIO()
    figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None})
    return text.getvalue()


def check_figure_path(path: Path) -> None:
    if path.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise InputError(f"{path}: is not the name of a figure. End it in .png, .svg or .pdf.")
    if not path.parent.is_dir():
        raise InputError(f"{path}: its folder does not exist. Make it, or choose another.")


def beta_figure(suites: pd.DataFrame) -> Figure:
    """β at each level for the suites of one frame, with intervals. An open end runs off the figure."""
    figure = Figure(figsize=(6.4, 3.4), layout="constrained")
    axes = figure.subplots()
    levels, names = list(suites["level"].unique()), list(suites["suite"].unique())
    finite = np.append(suites[["beta", "beta_low", "beta_high"]].to_numpy(dtype=float), 0.0)
    bottom, top = np.nanmin(finite) - 0.5, np.nanmax(finite) + 0.5
    for row in suites.itertuples():
        if row.beta_is in _MARKERS:
            place = names.index(row.suite)
            x = levels.index(row.level) + 0.5 * ((place + 0.5) / len(names) - 0.5)
            ends = np.nan_to_num(row.beta_low, nan=bottom), np.nan_to_num(row.beta_high, nan=top)
            colour = COLOURS[place % len(COLOURS)]
            axes.plot([x, x], ends, color=colour, linestyle="-" if row.beta_is == "estimate" else ":")
            axes.plot(x, row.beta, _MARKERS[row.beta_is], color=colour)
    axes.set_xticks(range(len(levels)), levels)
    axes.set(
        xlim=(-0.5, len(levels) - 0.5),
        ylim=(bottom, top),
        xlabel="Performance level",
        ylabel="Reliability index β",
    )
    axes.grid(axis="y")
    keys = [Line2D([], [], marker="o", color=COLOURS[place % len(COLOURS)]) for place in range(len(names))]
    figure.legend(keys, names, loc="outside upper center", ncols=min(len(names), 4), frameon=False)
    return figure


def pushover_figure(name: str, roof_drift: np.ndarray, shear_ratio: np.ndarray) -> Figure:
    figure = Figure(figsize=(6.0, 4.0), layout="constrained")
    axes = figure.subplots()
    axes.plot(100 * roof_drift, shear_ratio, color=COLOURS[0])
    axes.set(title=f"{name}: first-mode pushover", xlabel="Roof drift (%)", ylabel="Base shear / seismic weight")
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=min(0.0, shear_ratio.min()))
    axes.grid()
    return figure


def _draw_spectra(axes: Axes, records: Sequence[Record], damping: float, period: float | None) -> None:
    periods = np.geomspace(0.02, 10, 150)
    spectra = np.array([acceleration_spectrum(record, periods, damping) for record in records]) / GRAVITY
    if len(records) <= len(COLOURS):
        for record, spectrum, colour in zip(records, spectra, COLOURS, strict=False):
            axes.plot(periods, spectrum, color=colour, linewidth=1.2, label=record.name)
    else:
        lines = axes.plot(periods, spectra.T, color="#b0b0b0", linewidth=0.5)
        lines[0].set_label(f"{len(records)} records")
        middle, spread = np.log(spectra).mean(axis=0), np.log(spectra).std(axis=0, ddof=1)
        axes.plot(periods, np.exp(middle), color=COLOURS[0], linewidth=2, label="geometric mean")
        axes.plot(periods, np.exp([middle - spread, middle + spread]).T, "--", color=COLOURS[0])[0].set_label("± 1 σ")
    if period:
        axes.axvline(period, color="black", linestyle=":", label=f"T = {period:g} s")
    axes.set(
        xscale="log", yscale="log", xlim=(0.02, 10), xlabel="Period (s)", ylabel=f"Sa (g), {100 * damping:g}% damped"
    )
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:g}")
    axes.grid()
    axes.legend(frameon=False, loc="lower left")


def records_figure(title: str, records: Sequence[Record], damping: float, period: float | None) -> Figure:
    """The spectra of records together, under their traces if they are the components of one recording."""
    traces = records if len(records) <= 3 and len({record.recording for record in records}) == 1 else ()
    figure = Figure(figsize=(7.5, 4.2 + 1.3 * len(traces)), layout="constrained")
    *panels, spectra = figure.subplots(len(traces) + 1, squeeze=False, height_ratios=[1] * len(traces) + [2.8])[:, 0]
    for axes, record, colour in zip(panels, traces, COLOURS, strict=False):
        times, reach = np.arange(len(record.acceleration)) * record.dt, 1.1 * max(r.pga for r in traces) / GRAVITY
        axes.plot(times, record.acceleration / GRAVITY, color=colour, linewidth=0.5)
        axes.set(
            xlim=(0, max(r.duration for r in traces)), ylim=(-reach, reach), ylabel=f"{record.component or 'a'} (g)"
        )
    if panels:
        panels[-1].set_xlabel("Time (s)")
    _draw_spectra(spectra, records, damping, period)
    figure.suptitle(title)
    return figure


def lines_figure(
    title: str, table: pd.DataFrame, columns: tuple[str, str, str], labels: tuple[str, str], target: float | None
) -> Figure:
    """`columns` name the x, the y and the line of each row."""
    figure = Figure(figsize=(6.4, 3.8), layout="constrained")
    axes = figure.subplots()
    x, y, line = columns
    is_named = table[x].dtype == object
    for (name, rows), colour, marker in zip(
        table.groupby(line, sort=False), cycle(COLOURS), cycle("os^Dv"), strict=False
    ):
        label = f"{name:g} years" if line == "years" else f"{line} {name}"
        axes.plot(
            rows[x], rows[y], marker=marker, markersize=5, linestyle="" if is_named else "-", color=colour, label=label
        )
    if target is not None:
        axes.axhline(target, color="black", linestyle=":", label=f"target {target:g}")
    if is_named:
        axes.tick_params("x", labelrotation=45)
    axes.set(title=title, xlabel=labels[0], ylabel=labels[1])
    axes.grid()
    figure.legend(loc="outside right upper", frameon=False)
    return figure
