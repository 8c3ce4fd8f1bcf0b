"""PEER AT2: some lines of text, a line with NPTS and DT, and then the values, several to a line."""

import re

from seisrel.records.formats.channel import Channel, check_count, not_acceleration
from seisrel.records.formats.headings import stated_units
from seisrel.records.formats.numbers import NUMBER, split_numbers, to_array, to_float

NAME = "PEER AT2"

_SIZE_LINES = (
    re.compile(rf"^\W*NPTS\s*=\s*(\d{{1,9}})\s*[,;]?\s*DT\s*=\s*({NUMBER})", re.IGNORECASE),
    re.compile(rf"^\s*(\d{{1,9}})[\s,;]+({NUMBER})[\s,;]+NPTS\s*[,;]?\s*DT", re.IGNORECASE),
)
_QUANTITY = re.compile(r"^\s*(VELOCITY|DISPLACEMENT)\s+TIME", re.IGNORECASE | re.MULTILINE)


def _size_line(lines: list[str]) -> tuple[int, int, float] | None:
    """The index of the line that gives the number of points and the time step, and those two."""
    for index, line in enumerate(lines[:40]):
        plain = re.sub(r"(?<=[\d= ]),(?=\d)", ".", line[:200]) if "." not in line[:200] else line[:200]
        for pattern in _SIZE_LINES:
            if match := pattern.search(plain):
                return index, int(match[1]), to_float(match[2])
    return None


def recognises(lines: list[str]) -> bool:
    return _size_line(lines) is not None


def _identity(header: list[str]) -> tuple[str, str]:
    """The recording and the component, from the line "earthquake, date, station, component"."""
    titled = [index for index, line in enumerate(header) if re.search(r"STRONG.MOTION", line, re.IGNORECASE)]
    if not titled or titled[0] + 1 == len(header):
        return "", ""
    recording, _, component = re.sub(r"\([^()]*\)\s*$", "", header[titled[0] + 1]).rpartition(",")
    return (" ".join(recording.split()), component.strip()) if recording else ("", "")


def read(lines: list[str]) -> list[Channel]:
    size = _size_line(lines)
    assert size is not None
    start, points, dt = size
    header = [line[:500] for line in lines[:start] if line.strip()]
    if other := _QUANTITY.search("\n".join(header)):
        raise not_acceleration(f"{other[1].lower()} history")

    body = "\n".join(lines[start + 1 :])
    body = body.replace(",", " " if "." in body else ".").replace(";", " ")
    rows = [(n, tokens) for n, line in enumerate(body.split("\n"), start + 2) if (tokens := split_numbers(line))]
    while rows and not re.match(r"[-+.\d]|nan|inf", rows[-1][1][0], re.IGNORECASE):  # closing words
        rows.pop()
    values = to_array(rows)
    # Some writers fill the last line with zeros.
    if points < len(values) < points + len(rows[0][1]) and not values[points:].any():
        values = values[:points]
    check_count(len(values), points)
    units = stated_units("\n".join(header))
    recording, component = _identity(header)
    return [Channel(values, dt, units[0] if len(units) == 1 else None, component, recording)]
