"""Published values beside those of a study's own tables."""

import csv
import io
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Self

import pandas as pd
from pydantic import Field, model_validator

from seisrel.errors import InputError, located, suggestion
from seisrel.schema import Name, Table
from seisrel.text import read_text


class PublishedTable(Table):
    """Values for `column` of one of the study's tables, in the rows that match `where`.

    Each of `rows` holds a value for each of `keys`, and then the published one. A CSV `file` with those columns
    may stand for them. Ours are multiplied by `factor`.
    """

    title: Name
    table: str = "reliability"
    column: str = "beta"
    factor: float = 1.0
    where: dict[str, Any] = Field(default_factory=dict)
    keys: tuple[str, ...] = ()
    rows: tuple[tuple[Any, ...], ...] = ()
    file: str | None = None
    note: str = ""

    @model_validator(mode="after")
    def _rows_fit(self) -> Self:
        if not (self.rows or self.file):
            raise InputError("needs rows or a file.")
        for row in self.rows:
            if len(row) != len(self.keys) + 1 or not isinstance(row[-1], int | float):
                raise InputError(f"rows: {list(row)} needs a value for each key, and then the published number.")
        return self


def with_rows(published: Sequence[PublishedTable], folder: Path) -> tuple[PublishedTable, ...]:
    """With each file, which is relative to `folder`, read. Rows with no published value are left out."""
    read = []
    for index, entry in enumerate(published):
        if entry.file:
            with located(f"published[{index}].file: {entry.file}"):
                text = read_text(folder / entry.file, max_bytes=2_000_000)
                try:
                    table = pd.read_csv(io.StringIO(text), sep=None, engine="python", comment="#")
                    rows = table[[*entry.keys, entry.column]].dropna().astype({entry.column: float})
                except (ValueError, KeyError, csv.Error):
                    raise InputError(
                        f"needs the columns {', '.join([*entry.keys, entry.column])}, the last of numbers."
                    ) from None
            entry = entry.model_copy(update={"rows": tuple(rows.itertuples(index=False, name=None))})
        read.append(entry)
    return tuple(read)


def _beside(published: PublishedTable, tables: Mapping[str, pd.DataFrame]) -> list[dict[str, Any]]:
    if published.table not in tables:
        raise InputError(f'table: the study has no "{published.table}". {suggestion(published.table, tables)}')
    table = tables[published.table]
    for name in (published.column, *published.where, *published.keys):
        if name not in table:
            raise InputError(f'{published.table} has no column "{name}". {suggestion(name, table.columns)}')
    records, rows = table.to_dict("records"), []
    for *labels, value in published.rows:
        wanted = published.where | dict(zip(published.keys, labels, strict=True))
        found = [row[published.column] for row in records if all(row[key] == label for key, label in wanted.items())]
        if len(found) > 1:
            raise InputError(f"{len(found)} rows of {published.table} match {wanted}. Add a key that tells them apart.")
        ours = published.factor * found[0] if found else math.nan
        row = {
            "title": published.title,
            "row": ", ".join(f"{key} {label}" for key, label in zip(published.keys, labels, strict=True)),
        }
        rows.append(row | {"published": value, "computed": ours, "difference": ours - value})
    return rows


def compare(published: Sequence[PublishedTable], tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """A row for each published value. One that matches no row of ours has nothing beside it."""
    rows = []
    for index, entry in enumerate(published):
        with located(f"published[{index}]"):
            rows += _beside(entry, tables)
    return pd.DataFrame(rows)
