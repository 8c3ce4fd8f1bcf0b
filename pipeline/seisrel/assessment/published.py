"""Published values beside those of a study's own tables."""

import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Self

import pandas as pd
from pydantic import Field, model_validator

from seisrel.errors import InputError, located, suggestion
from seisrel.records.formats.numbers import is_number, to_float
from seisrel.schema import Name, Table
from seisrel.text import read_table, read_text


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


def _file_rows(entry: PublishedTable, path: Path) -> Iterator[tuple[Any, ...]]:
    """Rows with no published value are left out."""
    *keys, column = wanted = [name.casefold() for name in (*entry.keys, entry.column)]
    columns, rows = read_table(read_text(path, max_bytes=2_000_000), column) or ([], [])
    if any(columns.count(name) != 1 for name in wanted):
        raise InputError(f"needs one column each called {', '.join(wanted)}. Check its headings.")
    for number, cells in rows:
        if (written := cells.get(column)) is None:
            continue
        if not is_number(written.replace(",", ".")) or not all(key in cells for key in keys):
            raise InputError(f"line {number}: needs a value for each key, and a number or nothing for {column}.")
        yield *(cells[key] for key in keys), to_float(written.replace(",", "."))


def with_rows(published: Sequence[PublishedTable], folder: Path) -> tuple[PublishedTable, ...]:
    """With each file, which is relative to `folder`, read."""
    read = []
    for index, entry in enumerate(published):
        with located(f"published[{index}].file: {entry.file}"):
            rows = tuple(_file_rows(entry, folder / entry.file)) if entry.file else entry.rows
            if not rows:
                raise InputError("holds no published value. Fill it in, or remove the table.")
        read.append(entry.model_copy(update={"rows": rows}))
    return tuple(read)


def _matches(ours: Any, label: Any) -> bool:
    """A label from a file is text, even where ours is a number."""
    if isinstance(label, str) and not isinstance(ours, str):
        return is_number(label) and ours == to_float(label)
    return bool(ours == label)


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
        found = [row[published.column] for row in records if all(_matches(row[key], wanted[key]) for key in wanted)]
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
