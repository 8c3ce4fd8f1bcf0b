"""USGS SMC: eleven lines of text, 48 integers, 50 reals, comments, and the values in cm/s²."""

from seisrel.errors import InputError
from seisrel.records.formats.channel import Channel, check_quantity
from seisrel.records.formats.document import Document, damaged_header

NAME = "USGS SMC"

_KIND = r"^\s*([1-6] (?:(?:UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTR|FOURIER).*)"
_UNDEFINED_REAL = 1e38


def recognises(document: Document) -> bool:
    return document.has(_KIND, 5) and document.has(r"^\s*station\s*=|-32768", 20)


def read(document: Document) -> list[Channel]:
    kind = document.text(_KIND)
    check_quantity("spectrum" if "fourier" in kind.lower() else kind)
    text = document.above(r"^(\s++-?\d++){8}\s*$|^-?\d++(\s++-?\d++){7}\s*$")
    numbers = document[len(text) :]
    integers, reals = numbers[:6].values(), numbers[6:16].values()
    if (len(integers), len(reals)) != (48, 50) or not 0 <= integers[15] < 1e6 or not 0 < integers[16] < 1e9:
        raise damaged_header("its 48 integers and 50 reals")
    if not 0 < reals[1] < _UNDEFINED_REAL:
        raise InputError("has uneven time steps, as digitised film does. Use the corrected file of this record.")
    body = numbers[16:]
    return [
        Channel(
            body[len(body.above(r"^(?!\s*\|)")) :].series(integers[16]),
            1 / float(reals[1]),
            "cm/s^2",
            component=text.text(r"component\s*=(.*)"),
            recording=f"{text.text(r'^ *([0-9]{4} +[0-9].*)')} {text.text('station *=(.*?)(?:component|$)')}",
            vertical=integers[12] in (0, 180),  # the angle from up
            uncorrected=kind.startswith("1"),
        )
    ]
