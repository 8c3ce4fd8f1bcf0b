"""CSV files in which users' names stay text."""

from pathlib import Path

import pandas as pd

from seisrel.text import write_text


def _as_text(cell: object) -> object:
    """A spreadsheet would run a cell that starts like a formula, unless an apostrophe comes first."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell


def csv_text(table: pd.DataFrame) -> str:
    return str(table.map(_as_text).to_csv(index=False, lineterminator="\n"))


def write_csv(table: pd.DataFrame, path: Path) -> None:
    write_text(path, csv_text(table))
