"""Read a record file of any known format, and refuse whatever would be a guess."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seisrel import units
from seisrel.errors import InputError, located
from seisrel.records.formats import columns, peer
from seisrel.records.formats.channel import Channel, not_acceleration
from seisrel.records.formats.numbers import is_number
from seisrel.records.record import Record
from seisrel.text import read_text

MAX_BYTES = 50_000_000
MAX_POINTS = 1_000_000

_FORMATS = (peer, columns)
_FRACTIONS_OF_G = {"g/10": 0.1, "%g": 0.01, "mg": 0.001}


@dataclass(frozen=True)
class Stated:
    """The time step and unit that the user gives for files that state none, and how the user gives them."""

    dt: float | None = None
    unit: str | None = None
    how_to_give_dt: str = 'Add dt = "0.01 s", with its true value, to this suite.'
    how_to_give_unit: str = 'Add unit = "g", or its true unit, to this suite.'


def acceleration_factor(unit: str) -> float:
    """The size in m/s² of a unit in which records come."""
    fraction = _FRACTIONS_OF_G.get(unit.lower().replace(" ", ""))
    return fraction * units.GRAVITY if fraction else units.unit_factor(unit, units.ACCELERATION)


def stated_by_flags(dt: str | None, unit: str | None) -> Stated:
    """What --dt, in seconds unless it has a unit, and --unit state."""
    with located("--dt"):
        step = None if dt is None else units.to_si(f"{dt} s" if is_number(dt.strip()) else dt, units.TIME)
    if unit is not None:
        with located("--unit"):
            acceleration_factor(unit)
    return Stated(step, unit, "Give it in seconds with --dt.", "Give it with --unit, as g or cm/s^2 for example.")


def _time_step(channel: Channel, stated: Stated) -> float:
    dt = stated.dt if channel.dt is None else channel.dt
    if dt is None:
        raise InputError(f"states no time step. {stated.how_to_give_dt}")
    if stated.dt is not None and abs(dt - stated.dt) > 1e-3 * stated.dt:
        raise InputError(
            f"has a time step of {dt:g} s, which contradicts the {stated.dt:g} s given for it. "
            "Give a time step only for files that state none."
        )
    if not 1e-5 <= dt <= 0.5:
        raise InputError(f"has a time step of {dt:g} s, outside 0.00001 s to 0.5 s. Check it and its unit.")
    return dt


def _unit(channel: Channel, stated: Stated) -> str:
    unit = channel.unit or stated.unit
    if unit is None:
        raise InputError(f"states no unit. {stated.how_to_give_unit}")
    if stated.unit and abs(acceleration_factor(unit) / acceleration_factor(stated.unit) - 1) > 1e-9:
        raise InputError(
            f'is in {unit}, which contradicts the "{stated.unit}" given for it. '
            "Give a unit only for files that state none."
        )
    return unit


def _check_values(values: np.ndarray) -> None:
    if len(values) < 2:
        raise InputError("holds fewer than two points. Download or copy it again.")
    if len(values) > MAX_POINTS:
        raise InputError(f"holds {len(values):,} points, over the limit of {MAX_POINTS:,}. Cut it to the earthquake.")
    if not (np.abs(values) < 1e100).all():
        raise InputError(f"point {np.argmin(np.abs(values) < 1e100) + 1} is not a finite number. Mend that value.")
    if not values.any():
        raise InputError("holds only zeros. Check that it is the right file.")
    if len(values) > 20 and values.min() > 0:
        raise not_acceleration("spectrum or another series that never reaches zero")


def _record(channel: Channel, path: Path, format_name: str, stated: Stated) -> Record:
    _check_values(channel.values)
    dt, unit = _time_step(channel, stated), _unit(channel, stated)
    # PEER names its downloads RSN<record sequence number>_..., one number for each recording.
    sequence = re.match(r"RSN(\d+)_", path.name, re.IGNORECASE)
    # A numeric ending is part of the name: RIDX201709.081 and RIDX201709.191 are different earthquakes.
    name = path.stem if re.fullmatch(r"\.[A-Za-z]\w*", path.suffix) else path.name
    return Record(
        name=name,
        acceleration=channel.values * acceleration_factor(unit),
        dt=dt,
        recording=f"RSN{int(sequence[1])}" if sequence else channel.recording or name,
        component=channel.component,
        metadata={"file": str(path), "format": format_name, "unit": unit, **channel.metadata},
    )


def read_records(path: Path, stated: Stated) -> list[Record]:
    """Every component in a file, whose format is told by its content."""
    with located(path):
        lines = read_text(path, max_bytes=MAX_BYTES).split("\n")
        reader = next(reader for reader in _FORMATS if reader.recognises(lines))
        return [_record(channel, path, reader.NAME, stated) for channel in reader.read(lines)]
