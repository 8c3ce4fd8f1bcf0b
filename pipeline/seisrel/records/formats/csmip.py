"""CSMIP Volume 2: for each channel a header, acceleration, velocity and displacement, and a closing "/&".

Volume 1 is read too where it is evenly sampled, as that of digital recorders is.
"""

from seisrel.records.formats.channel import Channel, check_quantity, truncated
from seisrel.records.formats.document import Document
from seisrel.records.formats.headings import stated_units

NAME = "CSMIP"

_CORRECTED, _RAW = r"points of accel data equally", r"accelerogram points at"
_SERIES = f"{_CORRECTED}|{_RAW}"
_END = r"^\s*/&"


def recognises(document: Document) -> bool:
    first = r"^\s*((un)?corrected accelerogram|response and fourier)"
    return document.has(first, 5) and document.has(r"\bchan\s+\d+\s*:", 15)


def _channel(block: Document) -> Channel:
    check_quantity(block[:2].text("(response and fourier.*)"))
    body = block.below(_SERIES, "an evenly sampled series of accelerations")
    size, raw = block[len(block) - len(body) - 1 :][:1], block.has(_RAW)
    points = size.number("^", "the number of points")
    dt = 1 / size.number(_RAW, "the sampling rate") if raw else size.number("spaced at", "the time step")
    units = stated_units(size.lines[0][:300].replace(", in ", " units "))
    return Channel(
        body.above("points of").series(points),
        dt,
        units[0] if units else None,
        component=block.text(r"^\s*chan\s+\d+\s*:\s*(\S+(?:\s+deg)?)"),
        # The identifier of the accelerogram: station, instrument, and the day and order of the trigger.
        recording=block.text(r"(\w+-\w+-\d+\.\d+)"),
        uncorrected=raw,
    )


def read(document: Document) -> list[Channel]:
    # Each closing line is followed by the next channel, or by nothing of interest.
    closings = document.parts(_END)
    blocks = [document.above(_END), *(part[1:] for part in closings)]
    channels = [_channel(block) for block in blocks if block is blocks[0] or block.has("accelerogram", 5)]
    if not closings or blocks[-1].has("accelerogram", 5):
        raise truncated(f'channel {len(channels)} does not end with "/&"')
    return channels
