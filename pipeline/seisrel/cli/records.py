"""The record command."""

import json
from pathlib import Path
from typing import Annotated

import typer


def record(
    file: Annotated[Path, typer.Argument(help="A record file.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    dt: Annotated[
        str | None, typer.Option(metavar="S", help="The time step in seconds, if the file states none.")
    ] = None,
    unit: Annotated[str | None, typer.Option(metavar="U", help="g, cm/s^2, ..., if the file states none.")] = None,
) -> None:
    """Show what is read from a record file."""
    from seisrel.records.reading import read_records, stated_by_flags
    from seisrel.report.records import print_records, record_json

    records = read_records(file, stated_by_flags(dt, unit))
    if as_json:
        print(json.dumps([record_json(record) for record in records], indent=1))
    else:
        print_records(records)
