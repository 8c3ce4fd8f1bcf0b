"""Read a record file of any known format, and refuse whatever would be a guess."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path, PurePath
from typing import Annotated

import numpy as np
from pydantic import AfterValidator

from seisrel import units
from seisrel.errors import InputError, located
from seisrel.records.formats import (
    afad,
    bhrc,
    columns,
    cosmos,
    csmip,
    esm,
    geonet,
    itaca,
    knet,
    peer,
    smc,
    unam,
    workbook,
)
from seisrel.records.formats.channel import Channel, NotARecordError, truncated
from seisrel.records.formats.document import Document
from seisrel.records.formats.numbers import ends_within_a_number
from seisrel.records.record import Record
from seisrel.text import decode, read_bytes

MAX_BYTES = 30_000_000
MAX_POINTS = 1_000_000

_MAX_LINES = 1_100_000
_MAX_NUMBERS = 4_000_000

# The first that recognises a file reads it.
_FORMATS = (esm, itaca, afad, knet, cosmos, geonet, csmip, smc, bhrc, unam, peer, columns)
_PLAIN_DIGITS = str.maketrans("−０１２３４５６７８９．，（）", "-0123456789.,()")
_VERTICAL_NAME = re.compile(r"(?:[-_.](?:up|ud\d?|v|z|[bh][nlg]z|vert|vertical)|dwn)$", re.IGNORECASE)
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


def _checked_unit(unit: str) -> str:
    acceleration_factor(unit)
    return unit


AccelerationUnit = Annotated[str, AfterValidator(_checked_unit)]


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
    if len(values) > 20 and (values.min() >= 0 or values.max() < 0):
        raise InputError(
            "never changes sign, so it is a spectrum or has an offset. Give accelerations with their mean removed."
        )


def _check_size(text: str) -> None:
    if text.count("\n") > _MAX_LINES:
        raise InputError(f"has over {_MAX_LINES:,} lines. Cut it to the earthquake.")
    codes = np.frombuffer(text.encode(errors="replace"), np.uint8)
    numeric = (codes >= ord(".")) & (codes <= ord("9"))
    exponents = np.count_nonzero(numeric[:-1] & ((codes[1:] | 32) == ord("e")))
    if np.count_nonzero(numeric[1:] > numeric[:-1]) - exponents > _MAX_NUMBERS:
        raise InputError(f"holds over {_MAX_NUMBERS:,} numbers. Cut it to the earthquake.")


def _channels(text: str) -> tuple[str, list[Channel]]:
    _check_size(text)
    document = Document.of(text.translate(_PLAIN_DIGITS))
    reader = next(reader for reader in _FORMATS if reader.recognises(document))
    with np.errstate(all="ignore"):  # absurd numbers are refused below
        channels: list[Channel] = reader.read(document)
    if ends_within_a_number(text):
        raise truncated("its last number is cut short")
    return reader.NAME, channels


def _workbook_channels(content: bytes) -> tuple[str, list[Channel]]:
    """Sheets of notes or of other quantities are passed over, if any sheet holds a record."""
    found, refusals = {}, []
    for title, text in workbook.sheets(content, _MAX_LINES + 1).items():
        try:
            found[title] = _channels(text)[1]
        except NotARecordError as error:
            refusals.append(NotARecordError(f"sheet {title}: {error}"))
        except InputError as error:
            raise InputError(f"sheet {title}: {error}") from None
    if not found:
        raise refusals[0] if refusals else NotARecordError("has no sheet. Add one that holds the record.")
    return "Excel workbook", [
        replace(c, component=f"{title} {c.component}".strip()) if len(found) > 1 else c
        for title, channels in found.items()
        for c in channels
    ]


def _records(content: bytes, path: PurePath, stated: Stated) -> Iterator[Record]:
    format_name, channels = _workbook_channels(content) if workbook.is_workbook(content) else _channels(decode(content))
    # One dead channel does not spoil the others.
    channels = [channel for channel in channels if channel.values.any()] or channels[:1]
    # PEER names its downloads RSN<record sequence number>_..., one number for each recording.
    sequence = re.match(r"RSN(\d+)_", path.name, re.IGNORECASE)
    # Some endings are part of the name: RIDX201709.081 and .191 are two earthquakes, and .EW and .NS two components.
    name = path.stem if re.fullmatch(r"\.(?!ew|ns|ud)[a-z]\w*", path.suffix.lower()) else path.name
    labels = [channel.component for channel in channels]
    for number, channel in enumerate(channels, 1):
        _check_values(channel.values)
        dt, unit = _time_step(channel, stated), _unit(channel, stated)
        label = channel.component if labels.count(channel.component) == 1 else f"{number} {channel.component}"
        how = {
            "file": str(path),
            "format": format_name,
            "unit": unit,
            "unit_from": "the file" if channel.unit else "the user",
            "dt_from": "the user" if channel.dt is None else "the file",
        }
        yield Record(
            name="_".join([name, *label.split()]) if len(channels) > 1 else name,
            acceleration=channel.values * acceleration_factor(unit),
            dt=dt,
            recording=f"RSN{int(sequence[1])}" if sequence else channel.recording.strip() or name,
            component=channel.component,
            vertical=channel.is_vertical or (not channel.component and _VERTICAL_NAME.search(name) is not None),
            uncorrected=channel.uncorrected,
            metadata=how | ({"treatment": channel.treatment} if channel.treatment else {}),
        )


def parse_records(content: bytes, path: PurePath, stated: Stated) -> list[Record]:
    """Every component in the content of a file, whose format is told by that content alone."""
    with located(path):
        return list(_records(content, path, stated))


def read_content(path: Path) -> bytes:
    with located(path):
        return read_bytes(path, max_bytes=MAX_BYTES)


def read_records(path: Path, stated: Stated) -> list[Record]:
    """Every component in a file."""
    return parse_records(read_content(path), path, stated)
