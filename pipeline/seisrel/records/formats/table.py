"""Find the block of numbers in a text file or a spreadsheet's export, and the lines above it."""

import re
from dataclasses import dataclass

from seisrel.errors import InputError
from seisrel.records.formats.numbers import bad_value, is_number, split_numbers

Row = tuple[int, list[str]]

_COMMENT = ("#", "%", "!", "//", "*")
_NOT_FINITE = re.compile(r"[-+]?(?:nan|inf|infinity)|#n/a|#value!|#div/0!|#ref!|#num!|n/?a|null", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """The lines above the numbers, the field separator (None for blanks), and numbered rows of fields."""

    header: list[str]
    separator: str | None
    rows: list[Row]


def _dialect(lines: list[str]) -> tuple[str | None, bool]:
    """The separator, and whether a comma is the decimal mark, judged by the middle of the file."""
    middle = lines[len(lines) // 2 :][:200]
    sample = "\n".join(line[:1000] for line in middle if re.match(r'[\s",;|]*[-+−]?[\d.,]', line))
    for separator in ";|":
        if separator in sample:
            return separator, "." not in sample
    if re.search(r'"[-+]?\d*,\d+[^",]*"', sample):
        return ",", True
    # With no point anywhere, a comma is a decimal mark if each blank-separated field has at most one.
    if "." not in sample and all(re.fullmatch(r"[^,]*(,\d[^,]*)?", field) for field in sample.split()):
        return None, True
    return ("," if "," in sample else None), False


def _fields(line: str, separator: str | None, decimal_comma: bool) -> list[str]:
    if decimal_comma and separator == ",":
        line = re.sub(r'"([^",]*),([^",]*)"', r"\1.\2", line)
    elif decimal_comma:
        line = line.replace(",", ".")
    line = line.replace('"', "").replace("−", "-")
    if separator is None:
        return split_numbers(line)
    fields = [field.strip() for field in line.split(separator)]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _is_data(fields: list[str]) -> bool:
    """Whether a line is meant as numbers, even if one of them is damaged."""
    filled = [field for field in fields if field]
    if all(is_number(field) or _NOT_FINITE.fullmatch(field) for field in filled):
        return True
    return bool(re.match(r"[-+]?\d*\.\d", filled[0])) and not re.search(r"[^\W\d_]{4}", "".join(filled))


def find_table(lines: list[str]) -> Table:
    """Split a file into its header and its rows. Blank rows, comments and closing words are dropped."""
    separator, decimal_comma = _dialect([line for line in lines if line.strip(" \t,;")])
    header: list[str] = []
    rows: list[Row] = []
    closing: Row | None = None
    for number, line in enumerate(lines, 1):
        fields = _fields(line, separator, decimal_comma)
        if not any(fields):
            continue
        if _is_data(fields):
            if closing:
                raise bad_value(closing[0], " ".join(closing[1]))
            rows.append((number, fields))
        elif len(rows) <= 3 and not any("." in field for _, above in rows[1:] for field in above):
            # A year or a count among the title lines is not yet the data.
            header += [lines[above - 1][:1000] for above, _ in rows] + [line[:1000]]
            rows.clear()
        elif not line.lstrip().startswith(_COMMENT):
            closing = closing or (number, fields)
    if not rows:
        raise InputError("holds no column of numbers. Give a record in a known format, or as columns of text.")
    if closing and len(lines) - closing[0] > 50:
        raise bad_value(closing[0], " ".join(closing[1]))
    while all(not fields[0] for _, fields in rows):  # empty columns on the left
        rows = [(number, fields[1:]) for number, fields in rows]
    return Table(header, separator, rows)
