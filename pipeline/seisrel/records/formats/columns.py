"""Plain text: one column of accelerations, or a column of times and one of accelerations."""

import re

import numpy as np
from numpy.typing import NDArray

from seisrel.errors import InputError
from seisrel.records.formats.channel import Channel, check_count, not_acceleration
from seisrel.records.formats.headings import named_quantity, stated_step, stated_units
from seisrel.records.formats.numbers import is_number, to_array, to_float
from seisrel.records.formats.table import Row, Table, find_table

NAME = "text columns"

Array = NDArray[np.float64]


def recognises(lines: list[str]) -> bool:
    """Any other file is tried as columns."""
    return True


def _size_row(rows: list[Row]) -> tuple[int, float] | None:
    """The number of points and the time step, if the first row holds those rather than data."""
    if len(rows) < 3 or len(rows[0][1]) != 2 or not all(map(is_number, (*rows[0][1], rows[1][1][0]))):
        return None
    (count, dt), following = rows[0][1], rows[1][1]
    if not (count.isdigit() and 10 <= float(count) < 1e9 and 0 < to_float(dt) < 1):
        return None
    return (int(count), to_float(dt)) if len(following) != 2 or to_float(following[0]) < int(count) else None


def _without_count(rows: list[Row]) -> list[Row]:
    """The rows without a first one that counts the others. A lone large whole number is never taken as data."""
    (line, first), rest = rows[0], rows[1:]
    if len(first) != 1 or not first[0].isdecimal() or not any("." in fields[-1] for _, fields in rest[:50]):
        return rows
    values = to_array(rest)
    if float(first[0]) in (len(rest), len(values)):
        return rest
    if float(first[0]) > max(10, 3 * np.abs(values).max()):
        raise InputError(
            f"line {line}: {first[0][:20]} is neither like the other values nor their count, {len(rest)}. "
            "If the file is not truncated, delete that line."
        )
    return rows


def _time_step(times: Array, rows: list[Row]) -> float:
    """The step of a column of times, which may be uneven only by the rounding of its digits."""
    dt = (times[-1] - times[0]) / (len(times) - 1)
    # The place of the last digit: a fixed number of decimals, or of significant digits at the largest time.
    late = times[len(times) * 9 // 10 :]
    digit = next((10.0**-n for n in range(12) if np.abs(late - late.round(n)).max() < 1e-3 * 10.0**-n), 0.0)
    allowed = min(max(1.01 * digit, 1e-6 * abs(times[-1])), 0.45 * dt)
    steps = np.diff(times)
    if dt <= 0 or np.abs(times - times[0] - dt * np.arange(len(times))).max() > allowed:
        worst = int(np.abs(steps - np.median(steps)).argmax())
        raise InputError(
            f"line {rows[worst + 1][0]}: the time step is uneven: {steps[worst]:.6g} s here and "
            f"{np.median(steps):.6g} s elsewhere. Restore the missing rows, or resample the record evenly."
        )
    # The shortest decimal that fits the times as well as their digits allow.
    slack = min(allowed, 2 * np.abs(steps - dt).max() + 1e-12) / len(steps)
    return next((short for n in range(1, 12) if abs((short := float(f"{dt:.{n}g}")) - dt) <= slack), float(dt))


def _headings(table: Table, width: int) -> list[str]:
    """A heading for each column, from the last line or two above the numbers, or none."""
    found = []
    for line in table.header[:-3:-1]:
        line = line.strip().lstrip("#%!/").replace('"', "")
        for pattern in (re.escape(table.separator or "\t"), r"\s{2,}", r"\s+(?![(\[])"):
            headings = [heading.strip() for heading in re.split(pattern, line) if heading.strip()]
            if len(headings) == width:
                found.append(headings)
                break
        # A line of units belongs to the names above it.
        if not found or not all(re.fullmatch(r"[(\[].*[)\]]|s|sec|g|gal|\S+/s\S*", h, re.I) for h in found[0]):
            break
    if len(found) == 2:
        return [f"{name} ({unit.strip('()[]')})" for unit, name in zip(*found, strict=True)]
    return found[0] if found else []


def _channel(values: Array, dt: float | None, heading: str, header: str) -> Channel:
    quantity = named_quantity(heading)
    if quantity is None and not re.search(r"\bac[ce]", header, re.IGNORECASE):
        quantity = next((q for q in ("velocity", "displacement") if q in header.lower()), None)
    if quantity not in (None, "acceleration"):
        raise not_acceleration("spectrum" if quantity == "spectrum" else f"{quantity} history")
    units = stated_units(heading) or stated_units(header)
    return Channel(values, dt, units[0] if len(units) == 1 else None)


def read(lines: list[str]) -> list[Channel]:
    table = find_table(lines)
    header = "\n".join(table.header)
    size = _size_row(table.rows)
    rows = table.rows[1:] if size else _without_count(table.rows)
    dt = size[1] if size else stated_step(header)
    width = len(rows[len(rows) // 2][1])
    headings = _headings(table, width) or [""] * width
    if named_quantity(headings[0]) == "spectrum" and width > 1:
        raise not_acceleration("spectrum")
    values = to_array(rows)
    if uneven := next(((number, fields) for number, fields in rows if len(fields) != width), None):
        raise InputError(f"line {uneven[0]}: has {len(uneven[1])} values where others have {width}. Mend that line.")
    if width > 2:
        raise InputError(f"has {width} columns. Keep one of accelerations, with or without one of times before it.")
    columns = values.reshape(-1, width).T
    if size:
        check_count(len(rows), size[0])
    if width == 2 and len(rows) > 1:
        if np.mean(np.diff(columns[0]) >= 0) < 0.9:
            raise InputError("its first column is not time. Put time first, or keep one column of accelerations.")
        in_ms = re.search(r"[(\[_]\s*ms", headings[0], re.IGNORECASE)
        step = _time_step(columns[0], rows) / (1000 if in_ms else 1)
        if step != 1:  # 1 is a count of rows
            if dt is not None and abs(step - dt) > 1e-3 * dt:
                raise InputError(
                    f"its header states a time step of {dt:g} s, but its times go by {step:g} s. Mend one."
                )
            dt = step
    return [_channel(columns[-1], dt, headings[-1], header)]
