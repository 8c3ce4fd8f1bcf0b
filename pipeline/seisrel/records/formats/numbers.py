"""Numbers as Fortran, spreadsheets and people write them."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from seisrel.errors import InputError

NUMBER = r"[-+]?(?:\d++\.?+\d*+|\.\d++)(?:[EeDd][-+]?\d++)?+"
_IS_NUMBER = re.compile(NUMBER, re.ASCII).fullmatch
# A minus sign straight after a digit starts the next of two fixed-width numbers that have run together.
_RUN_TOGETHER = re.compile(r"(?<=\d)-(?=\d*+\.)")
_FORTRAN = str.maketrans("Dd", "ee")


def is_number(token: str) -> bool:
    return _IS_NUMBER(token) is not None


def to_float(token: str) -> float:
    return float(token.translate(_FORTRAN))


def split_numbers(line: str) -> list[str]:
    """The blank-separated fields of a line, with those that have run together parted."""
    return _RUN_TOGETHER.sub(" -", line.replace("−", "-")).split()


def bad_value(line_number: int, token: str) -> InputError:
    """The refusal of a field that should be a number."""
    what = f'"{token[:30]}" is not a number' if token else "a value is missing"
    return InputError(f"line {line_number}: {what}. Mend that line, or download the record again.")


def to_array(rows: Sequence[tuple[int, Sequence[str]]]) -> NDArray[np.float64]:
    """All the fields of numbered lines, in reading order."""
    for line_number, tokens in rows:
        if not all(map(_IS_NUMBER, tokens)):
            raise bad_value(line_number, next(token for token in tokens if not is_number(token)))
    return np.array(" ".join(" ".join(tokens) for _, tokens in rows).translate(_FORTRAN).split(), dtype=float)
