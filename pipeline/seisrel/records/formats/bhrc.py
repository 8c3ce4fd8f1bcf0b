"""BHRC Volume 1, of Iran's network: for each component a header and raw values, in tenths of g."""

from seisrel.records.formats.channel import Channel, truncated
from seisrel.records.formats.document import Document

NAME = "BHRC V1"

_START, _END, _UNITS = r"^\s*\*\s*VOL1", r"^\s*/&", r"UNITS ARE SECONDS AND\s+(\S+)"
_NUMERIC_HEADER_LINES = 14  # seven of integers, and seven of reals


def recognises(document: Document) -> bool:
    return document.has(_START, 5)


def _channel(block: Document) -> Channel:
    points = block.number(r"NO\. OF POINTS\s*=", "the number of points")
    values = block.below(_UNITS, "its units")[_NUMERIC_HEADER_LINES:].above(_END).series(points)
    dt = float(f"{block.number('DURATION *=', 'the duration') / points:.9g}")
    component, recording = block.text(r"^\s*COMP\s+(\S+)"), block.text(r"FILE\s*:(.*)")
    return Channel(values, dt, block.text(_UNITS).lower(), component, f"BHRC {recording}", uncorrected=True)


def read(document: Document) -> list[Channel]:
    blocks = document.parts(_START)
    channels = [_channel(block) for block in blocks]
    if blocks[-1].index(_END, None) is None:
        raise truncated('its last component does not end with "/&"')
    return channels
