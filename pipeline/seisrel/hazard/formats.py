"""The curves in a hazard file, as it gives them: OpenQuake's CSV, the USGS's JSON and CSV, or a plain table."""

import csv
import json
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from seisrel.errors import InputError
from seisrel.records.formats.numbers import is_number, to_float

RATE, PROBABILITY, RETURN_PERIOD = "annual-rate", "probability", "return-period"
MAX_POINTS = 10_000

_UNIT = r"[(\[_ ](g|gal|c?m/s(?:\^?2|/s)?|c?m)(?:[)\]]|$)"

_Row = tuple[int, list[str]]


@dataclass(frozen=True)
class Given:
    """One curve. What the file does not state is None. `years` is the time that probabilities are for."""

    format: str
    intensities: list[float]
    values: list[float]
    measure: str | None = None
    period: float | None = None
    unit: str | None = None
    kind: str | None = None
    years: float | None = None
    site: str = ""


def _measure(label: str) -> str | None:
    patterns = {"sa_avg": r"AVG.?SA|SA.?AVG", "sa_t1": r"\bP?SA(?![A-Z])", "pga": "PGA", "pgv": "PGV", "pgd": "PGD"}
    patterns |= {"arias_intensity": r"\bIA\b|ARIAS", "cav": "CAV"}
    return next((name for name, pattern in patterns.items() if re.search(pattern, label.upper())), None)


def _with_measure(curve: Given, label: str) -> Given:
    """From a label like PGA, SA(1.0), SA0P2, Sa(T = 1 s) or AvgSA."""
    text = re.sub(r"(?<=\d)[P,](?=\d)", ".", label.upper())
    period = re.search(r"(?:SA|AVG)[\s(\[_]*(?:T1?\s*=\s*)?(\d+\.?\d*)", text)
    measure = _measure(text)
    return replace(curve, measure=measure, period=float(period[1]) if period and measure else None)


def _named(curve: Given, label: str) -> Given:
    """OpenQuake and the USGS give accelerations in g, and the rest in these units."""
    if (named := _with_measure(curve, label)).measure is None:
        raise InputError(
            f'its intensity measure, "{label[:30]}", is not one that records can be scaled to. Use another.'
        )
    units = {"pgv": "cm/s", "pgd": "cm", "arias_intensity": "m/s", "cav": "g*s"}
    return replace(named, unit=units.get(named.measure or "", "g"))


def _usgs_curves(response: Any) -> Iterator[Given]:
    """The services of three generations differ in their keys."""
    for entry in response["hazardCurves"] if isinstance(response, dict) else response:
        about = entry.get("metadata", entry)
        for data in entry["data"]:
            if data.get("component", "Total") == "Total":
                x = about.get("xvals") or about.get("xvalues") or data["values"]["xs"]
                y = data.get("yvals") or data.get("yvalues") or data["values"]["ys"]
                site = ", ".join(str(data[key]) for key in ("longitude", "latitude") if key in data)
                curve = Given("USGS JSON", list(map(float, x)), list(map(float, y)), kind=RATE, site=site)
                yield _named(curve, str(about["imt"]["value"]))


def _usgs_json(text: str) -> list[Given]:
    try:
        return list(_usgs_curves(json.loads(text)["response"]))
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: is not valid JSON ({error.msg}). Download it again.") from None
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError):
        raise InputError(
            "is not the JSON of a USGS hazard service. Save the curve as a table of two columns."
        ) from None


def _cells(line: str) -> list[str]:
    """Where a comma does not part the cells, it is a decimal point."""
    line = line.strip()
    if separator := next((mark for mark in ";\t|" if mark in line), None):
        cells = next(csv.reader([line], delimiter=separator))
    elif re.fullmatch(r"([-+]?\d+(,\d+)?([eE][-+]?\d+)? +)+[-+]?\d+(,\d+)?([eE][-+]?\d+)?", line) or "," not in line:
        cells = line.split()
    else:
        cells = next(csv.reader([line], skipinitialspace=True))
    cells = [re.sub(r"(?<=\d),(?=\d)", ".", cell.strip('" ')) for cell in cells]
    return cells[: max((place + 1 for place, cell in enumerate(cells) if cell), default=0)]


def _numbers(number: int, cells: list[str], count: int) -> list[float]:
    if len(cells) != count or not all(map(is_number, cells)):
        raise InputError(
            f"line {number}: needs {count} numbers, and has {', '.join(cells)[:60]}. Mend it, or delete it."
        )
    return list(map(to_float, cells))


def _by_site(text: str, heading: _Row, rows: list[_Row]) -> list[Given]:
    """A row for each site, under a heading of intensities."""
    names = [cell.lower() for cell in heading[1]]
    first = next(place for place, name in enumerate(names) if is_number(name.removeprefix("poe-")))
    intensities = _numbers(heading[0], [name.removeprefix("poe-") for name in names[first:]], len(names) - first)
    years = re.search(r"investigation_time\s*=\s*(\d+[.,]?\d*)", text, re.IGNORECASE)
    if years or names[first].startswith("poe-"):
        time = to_float(years[1].replace(",", ".").rstrip(".")) if years else None
        curve = Given("OpenQuake CSV", intensities, [], kind=PROBABILITY, years=time)
        if label := re.search(r"imt\s*=\s*['\"]+([^'\"]+)", text, re.IGNORECASE):
            curve = _named(curve, label[1])
    else:
        curve = Given("USGS CSV", intensities, [], kind=RATE)
    named = next((names.index(name) for name in ("name", "custom_site_id") if name in names), None)
    return [
        replace(
            curve,
            values=_numbers(number, cells[first:], len(intensities)),
            site=", ".join(cells[:2]) if named is None else cells[named],
        )
        for number, cells in rows
    ]


def _kind(heading: str) -> tuple[str | None, float | None]:
    years = re.search(r"(\d+\.?\d*)[ _-]*(?:y|a\b)", heading)
    if "return" in heading:
        return RETURN_PERIOD, None
    if re.search(r"\brate|_rate|freq|\bma[fr]e?\b|lambda|λ", heading):
        return RATE, None
    if re.search(r"prob|poe", heading) and "%" not in heading:
        return PROBABILITY, float(years[1]) if years else 1.0 if "annual" in heading else None
    return None, None


def _without_remarks(cells: list[str]) -> list[str]:
    return cells if any(map(is_number, cells[2:])) else cells[:2]


def _is_comment(cells: list[str]) -> bool:
    """A spreadsheet's errors, like #N/A and #REF!, are not comments."""
    return cells[0].startswith("#") and not re.fullmatch(r"#N/A|#[A-Z/0]+[!?]", cells[0])


def _is_point(cells: list[str]) -> bool:
    return len(cells) > 1 and all(map(is_number, _without_remarks(cells)))


def _is_spoilt_point(cells: list[str]) -> bool:
    """A point with a slip in it, as against a heading or a title like "Site 12"."""
    if len(cells) == 1:
        return is_number(cells[0]) and not cells[0].isdigit()
    if _is_comment(cells):
        return False
    is_title = len(cells) > 2 or (cells[0].istitle() and cells[1].isdigit())
    return is_number(cells[0]) or (is_number(cells[1]) and not is_title)


def _heading(above: list[list[str]], width: int) -> list[str]:
    """The last of the lines above a table, or the last two if that one holds only units."""
    lines = [[], [], *above]
    names, last = (cells[:2] if len(cells) == width else cells for cells in lines[-2:])
    if len(names) == len(last) == 2 and not _measure(" ".join(last)) and _measure(" ".join(names)):
        return [f"{name} ({unit})" for name, unit in zip(names, last, strict=True)]
    return last


def _plain_table(rows: list[_Row]) -> Given:
    """Intensities, and their rates, probabilities or return periods, under any lines of text."""
    start = next((place for place, (_, cells) in enumerate(rows) if _is_point(cells)), None)
    if start is None:
        raise InputError(
            "holds no hazard curve. Give OpenQuake's CSV, the USGS's JSON or CSV, or two columns of numbers."
        )
    while start and _is_spoilt_point(rows[start - 1][1]):
        start -= 1
    body = [(number, cells) for number, cells in rows[start:] if not _is_comment(cells)]
    columns = list(zip(*(_numbers(number, _without_remarks(cells), 2) for number, cells in body), strict=True))
    heading = _heading([cells for _, cells in rows[:start]], max(len(cells) for _, cells in body))
    if len(heading) == 2 and _kind(heading[0].lower())[0]:
        heading, columns = heading[::-1], columns[::-1]
    label = " ".join(heading).lower()
    unit = re.search(_UNIT, heading[0].lower() if len(heading) == 2 else label)
    kind, years = _kind(label)
    curve = Given("table", list(columns[0]), list(columns[1]), unit=unit[1] if unit else None, kind=kind, years=years)
    return _with_measure(curve, label)


def curves_in(text: str) -> list[Given]:
    text = unicodedata.normalize("NFKC", text)  # full-width digits and brackets, and s²
    if text.lstrip().startswith("{"):
        return _usgs_json(text)
    try:
        rows = [(number, cells) for number, line in enumerate(text.split("\n"), 1) if (cells := _cells(line))]
    except csv.Error as error:
        raise InputError(f"is not a table ({error}). Check that it is the right file.") from None
    for place, (_, cells) in enumerate(rows[:20]):
        names = [cell.lower() for cell in cells]
        if {"lon", "lat"} <= set(names) and is_number(names[-1].removeprefix("poe-")):
            return _by_site(text[:20_000], rows[place], rows[place + 1 :])
    return [_plain_table(rows)]
