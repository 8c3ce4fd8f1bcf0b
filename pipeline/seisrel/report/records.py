"""Records and suites, described."""

from collections.abc import Sequence
from typing import Any

from seisrel.records.record import Record
from seisrel.report.terminal import print_table
from seisrel.units import GRAVITY


def record_json(record: Record) -> dict[str, Any]:
    return {
        "name": record.name,
        "component": record.component,
        "recording": record.recording,
        "points": len(record.acceleration),
        "dt": record.dt,
        "duration": record.duration,
        "pga_g": record.pga / GRAVITY,
        **record.metadata,
    }


def _row(record: Record) -> dict[str, object]:
    about: dict[str, Any] = dict(record.metadata)
    if "earthquake" in about:
        origin = {
            "Earthquake": f"{about['earthquake']} {about['year']}",
            "M": about["magnitude"],
            "Station": about["station"],
            "R (km)": f"{about['distance'] / 1000:.1f}",
            "Vs30 (m/s)": f"{about['vs30']:.0f}",
        }
    else:
        origin = {"Format": about["format"], "Component": record.component, "Unit": about["unit"]}
    size = {
        "Points": len(record.acceleration),
        "dt (s)": f"{record.dt:g}",
        "PGA (g)": f"{record.pga / GRAVITY:.3f}",
    }
    return {"Record": record.name, **origin, **size}


def print_records(records: Sequence[Record]) -> None:
    print_table([_row(record) for record in records])
