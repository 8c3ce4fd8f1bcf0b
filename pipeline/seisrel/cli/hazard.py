"""The hazard command."""

import json
from dataclasses import asdict
from typing import Annotated, Any

import typer


def _key(help: str) -> Any:
    return typer.Option(metavar="VALUE", help=help)


def hazard(
    file: Annotated[str, typer.Argument(help="A hazard curve: OpenQuake's CSV, the USGS's JSON or CSV, or a table.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, in SI.")] = False,
    measure: Annotated[str | None, _key("pga, pgv, sa_t1, sa_avg, ..., if the file states none.")] = None,
    period: Annotated[str | None, _key('That of a spectral measure, like "1 s".')] = None,
    unit: Annotated[str | None, _key("That of the intensities, like g.")] = None,
    values: Annotated[str | None, _key("annual-rate, probability or return-period.")] = None,
    investigation_time: Annotated[str | None, _key('The time that probabilities are for, like "50 years".')] = None,
    site: Annotated[str | None, _key("Its name or row, if the file has several.")] = None,
) -> None:
    """Show what is read from a hazard curve."""
    given = {key: value for key, value in locals().items() if value is not None and key != "as_json"}

    from seisrel import schema
    from seisrel.hazard.reading import HazardTable, read_hazard
    from seisrel.report.terminal import print_hazard

    curves = read_hazard(schema.validate(HazardTable, given))
    if as_json:
        print(json.dumps(list(map(asdict, curves)), indent=1))
    else:
        print_hazard(curves)
