"""GeoNet V2A and V1A: for each component 16 lines of text, 10 of numbers, and its series in mm/s²."""

from seisrel.records.formats.channel import Channel, check_count
from seisrel.records.formats.document import Document, damaged_header

NAME = "GeoNet V2A"

_START = r"^\s*(un)?corrected accelerogram\s"


def recognises(document: Document) -> bool:
    return document.has(_START, 5) and document.has(r"^\s*Site\s", 6) and document.has(r"^\s*Component\s", 20)


def _channel(block: Document) -> Channel:
    numbers = block[len(block.above(r"^\s*\d++(\s++-?\d++){9}\s*$")) :]
    integers = numbers[:4].values()
    uncorrected = block[:1].has("uncorrected")
    if uncorrected and len(integers) == 40 and not integers[33]:
        integers[33] = integers[30]  # the number of samples as recorded
    if len(integers) != 40 or not (integers[33] > 0 and (abs(integers[33:36]) < 1e9).all()):
        raise damaged_header("the lengths of its series")
    # Acceleration, velocity and displacement follow one another, and each may fill its last line of ten.
    values, lengths = numbers[10:].values(), integers[33:36].astype(int)
    if not lengths.sum() <= len(values) <= (lengths + -lengths % 10).sum():
        check_count(len(values), lengths.sum())
    reals = numbers[6:7].values()  # the sixth is the time step, to more digits than the text gives
    return Channel(
        values[: lengths[0]],
        float(reals[5]) if len(reals) == 10 and reals[5] > 0 else block.number("data at", "the time step", "sec"),
        "mm/s^2",
        component=block.text(r"^\s*Component\s+(\S+)"),
        recording=block.text(r"accelerogram\s+(\S+)"),
        vertical=block.has(r"^\s*Component.*Vertical"),
        uncorrected=uncorrected,
    )


def read(document: Document) -> list[Channel]:
    return [_channel(block) for block in document.parts(_START)]
