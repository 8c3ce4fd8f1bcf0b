"""What free text above the numbers states: the quantity, its unit and the time step."""

import re

from seisrel.records.formats.numbers import NUMBER, to_float

_PER_SECOND_SQUARED = r"(?:[/_]\s?(?:s|sec)\s?(?:\^?2|²|\*\*2|/\s?(?:sec|s))|[ .·]s\^?-2)"
_UNIT = rf"(?:(?:mm|cm|m|inch|in|ft)\s?{_PER_SECOND_SQUARED}|gals?|%\s?g|mg|g(?:/10)?)(?![\w/])"
# A unit counts when it stands in brackets, follows "unit" or "values in", or ends a heading like "acc_g".
_STATED_UNIT = re.compile(
    rf"[(\[]\s*({_UNIT})\s*[)\]]"
    rf"|\b(?:units?\s*(?:of|are|is|in|[:=,;])?|(?:values|data|series|history) in\b)\s*({_UNIT})"
    rf"|\bacc[a-z.]*(?:_|\s+in\s+|\s+)({_UNIT})",
    re.IGNORECASE,
)
# A peak is often quoted in another unit than the values.
_BRACKETS = r"(?: ?[(\[][^)\]\n]{0,20}[)\]])?"
_PEAK = re.compile(rf"\b(?:pga|peak|max)[a-z. ]{{0,30}}{_BRACKETS}[ \t:=,;]*+{NUMBER}{_BRACKETS}", re.IGNORECASE)
_MULTIPLIER = re.compile(r"(?:(?<![a-z])x|[×*])\s*(?:10+|0?\.0*1|1e[-+]?\d+)(?![\d.])", re.IGNORECASE)
_MILLISECONDS = r"(?:ms|msecs?|millisec\w*)\b"
_STATED_STEP = re.compile(
    r"(?:\bdt|\btime[ _]?(?:step|increment)|\bdelta[ _]?t|\bsampl(?:e|ing)[ _](?:interval|period))"
    rf"\s*(?:[(\[](m?s)(?:ec)?[)\]])?\s*[:=,;]?\s*({NUMBER})(?:/([1-9]\d*))?\s*({_MILLISECONDS})?",
    re.IGNORECASE,
)
_STATED_RATE = re.compile(rf"\bsampl\w*[ _](?:rate|freq\w*)\s*(?:\(hz\))?\s*[:=]?\s*({NUMBER})\s*(?!k)", re.IGNORECASE)
_STATED_COUNT = re.compile(
    r"(?:\bnpts|\b(?:number|no\.?) of (?:data )?(?:points|samples))\s*[:=]\s*(\d{1,9})\b", re.IGNORECASE
)
_COMPONENT = re.compile(
    r"(?:(?<![a-z/^])|(?<=\ba)(?=[xyz])|(?<=\bacc)|(?<=\baccel))"
    r"(n-?s|e-?w|u-?d|up|dwn|h[12]|[xyz]|[bh][nlg][enz12]|vert(?:ical)?|north|east|[ns]\d\d[ew])"
    r"(?![a-z/])",
    re.IGNORECASE,
)
# Letters and short words that are a direction only as the whole of a name.
_LETTER = re.compile(r"(?:acc[a-z.]* )?([enlvt]|long|trans?|down|[0-3]\d\d)\s*(?:[(\[].*)?", re.IGNORECASE)
_STATED_COMPONENT = re.compile(r"\b(?:component|direction|orientation)\s*[:=]\s*([-+\w]+)", re.IGNORECASE)
_QUANTITIES = {
    "time": r"^\W*(?:t|times?|tiempo|temps|zeit|sec\w*)\b(?!.*\b(?:ac[ce]|series|hist))",
    "spectrum": r"^\W*(?:period|freq|tn\b)|\bp?s[avd]\b",
    "acceleration": r"\bac[ce]|\bag?\s?[(\[]|^a[gxyz]?$",
    "velocity": r"\bvel|[(\[]\s*(?:[cm]?m|in|ft)/s(?:ec)?\s*[)\]]",
    "displacement": r"\bdisp|\bdespl|[(\[]\s*(?:[cm]?m|in|ft)\s*[)\]]",
}


def plain_unit(unit: str) -> str:
    """A unit as `seisrel.units` reads it, from a spelling like "CM/SEC/SEC"."""
    return re.sub(_PER_SECOND_SQUARED, "/s^2", unit.lower()).replace(" ", "").replace("gals", "gal")


def stated_units(text: str) -> list[str]:
    """The different units of acceleration that a text names."""
    return sorted({plain_unit("".join(groups)) for groups in _STATED_UNIT.findall(_PEAK.sub("", text))})


def stated_multiplier(text: str) -> str:
    """A power of ten on the line of a unit, as in "acc x 1000 (g)", or nothing."""
    return next(
        (match[0] for line in text.split("\n") if stated_units(line) and (match := _MULTIPLIER.search(line))), ""
    )


def in_milliseconds(heading: str) -> bool:
    return re.search(rf"(?<![a-z]){_MILLISECONDS}", heading, re.IGNORECASE) is not None


def stated_step(text: str) -> float | None:
    """The one time step in seconds that a text states, as in "dt = 0.01 s" or "sampling rate: 100 Hz"."""
    text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    steps = {
        to_float(number) / float(divisor or 1) / (1000 if after or before.lower() == "ms" else 1)
        for before, number, divisor, after in _STATED_STEP.findall(text)
    } or {1 / to_float(rate) for rate in _STATED_RATE.findall(text) if to_float(rate) > 0}
    return steps.pop() if len(steps) == 1 else None


def stated_count(text: str) -> int | None:
    """The number of points that a text states, as in "NPTS = 2000"."""
    return int(match[1]) if (match := _STATED_COUNT.search(text)) else None


def stated_component(text: str) -> str:
    """The direction that a text states, as in "Component: UP", or nothing."""
    return match[1] if (match := _STATED_COMPONENT.search(text)) else ""


def component_name(heading: str) -> str:
    """The direction that a heading names, like NS or X, or nothing."""
    spaced = heading.replace("_", " ")
    return match[1] if (match := _COMPONENT.search(spaced) or _LETTER.fullmatch(spaced)) else ""


def named_quantity(heading: str) -> str | None:
    """Whether a heading names a time, a spectrum, an acceleration, a velocity or a displacement."""
    spaced = heading.replace("_", " ")
    return next((name for name, pattern in _QUANTITIES.items() if re.search(pattern, spaced, re.IGNORECASE)), None)
