"""What free text above the numbers states: the quantity, its unit and the time step."""

import re

from seisrel.records.formats.numbers import NUMBER, to_float

_PER_SECOND_SQUARED = r"/\s?(?:s|sec)\s?(?:\^?2|²|\*\*2|/\s?(?:sec|s))"
_UNIT = rf"(?:(?:mm|cm|m|in|ft)\s?{_PER_SECOND_SQUARED}|gals?|%\s?g|mg|g(?:/10)?)(?![\w/])"
# A unit counts when it stands in brackets, follows "unit", or ends a heading like "acc_g".
_STATED_UNIT = re.compile(
    rf"[(\[]\s*({_UNIT})\s*[)\]]|\bunits?\s*(?:of|are|is|in|[:=])?\s*({_UNIT})|\bacc[a-z.]*(?:_|\s+in\s+|\s+)({_UNIT})",
    re.IGNORECASE,
)
_STATED_STEP = re.compile(
    rf"(?:\bdt|\btime[ _]?step|\bdelta[ _]?t|\bsampling[ _](?:interval|period))\s*(?:[(\[](m?s)(?:ec)?[)\]])?"
    rf"\s*[:=]?\s*({NUMBER})\s*(ms|msec)?",
    re.IGNORECASE,
)
_STATED_RATE = re.compile(rf"\bsampl\w*[ _](?:rate|freq\w*)\s*(?:\(hz\))?\s*[:=]?\s*({NUMBER})\s*(?!k)", re.IGNORECASE)
_STATED_COUNT = re.compile(
    r"(?:\bnpts|\b(?:number|no\.?) of (?:data )?(?:points|samples))\s*[:=]\s*(\d{1,9})\b", re.IGNORECASE
)
_COMPONENT = re.compile(
    r"(?<![a-z/^])(n-?s|e-?w|u-?d|up|h[12]|[xyz]|[bh][nlg][enz12]|vertical|north|east|n\d\d[ew])(?![a-z/])",
    re.IGNORECASE,
)
_QUANTITIES = {
    "time": r"^\W*(?:t|times?|tiempo|temps|zeit|sec\w*)\b(?!.*\b(?:ac[ce]|series|hist))",
    "spectrum": r"^\W*(?:period|freq|tn\b)|\bp?s[avd]\b",
    "acceleration": r"\bac[ce]|\bag?\s?[(\[]",
    "velocity": r"\bvel|[(\[]\s*(?:[cm]?m|in|ft)/s(?:ec)?\s*[)\]]",
    "displacement": r"\bdisp|\bdespl|[(\[]\s*(?:[cm]?m|in|ft)\s*[)\]]",
}


def plain_unit(unit: str) -> str:
    """A unit as `seisrel.units` reads it, from a spelling like "CM/SEC/SEC"."""
    return re.sub(_PER_SECOND_SQUARED, "/s^2", unit.lower()).replace(" ", "").replace("gals", "gal")


def stated_units(text: str) -> list[str]:
    """The different units of acceleration that a text names."""
    return sorted({plain_unit("".join(groups)) for groups in _STATED_UNIT.findall(text)})


def stated_step(text: str) -> float | None:
    """The time step in seconds that a text states, as in "dt = 0.01 s" or "sampling rate: 100 Hz"."""
    match = _STATED_STEP.search(re.sub(r"(?<=\d),(?=\d)", ".", text))
    if not match:
        rate = _STATED_RATE.search(text)
        return 1 / to_float(rate[1]) if rate and to_float(rate[1]) > 0 else None
    return to_float(match[2]) / (1000 if match[3] or (match[1] or "").lower() == "ms" else 1)


def stated_count(text: str) -> int | None:
    """The number of points that a text states, as in "NPTS = 2000"."""
    return int(match[1]) if (match := _STATED_COUNT.search(text)) else None


def component_name(heading: str) -> str:
    """The direction that a heading names, like NS or X, or nothing."""
    return match[1] if (match := _COMPONENT.search(heading.replace("_", " "))) else ""


def named_quantity(heading: str) -> str | None:
    """Whether a heading names a time, a spectrum, an acceleration, a velocity or a displacement."""
    spaced = heading.replace("_", " ")
    return next((name for name, pattern in _QUANTITIES.items() if re.search(pattern, spaced, re.IGNORECASE)), None)
