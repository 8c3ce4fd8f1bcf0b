"""What a reader finds in a file."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seisrel.errors import InputError

# UP, DWN, U-D, +V, V2, Z, vertical, and channel codes like HNZ.
_VERTICAL = re.compile(
    r"(?<![a-z])(?:up|dwn|dn|down|u-?d|v|z|ver|vrt|vert[a-z]*|[bhesc][nlghj]z)\d?(?![a-z/])", re.IGNORECASE
)


@dataclass(frozen=True, eq=False)
class Channel:
    """One acceleration series in the file's own unit. What the file does not state is None or empty.

    `vertical` is for files that say so other than by the name of the component. `treatment` says what
    the reader did to the numbers, beyond reading them.
    """

    values: NDArray[np.float64]
    dt: float | None
    unit: str | None
    component: str = ""
    recording: str = ""
    vertical: bool = False
    uncorrected: bool = False
    treatment: str = ""

    @property
    def is_vertical(self) -> bool:
        return self.vertical or _VERTICAL.search(self.component) is not None


class NotARecordError(InputError):
    """A sound file of another kind, such as those that lie beside records in a folder."""


def not_acceleration(quantity: str) -> NotARecordError:
    """The refusal of a file that holds a velocity, a displacement or a spectrum."""
    return NotARecordError(f"holds a {quantity}, not an acceleration history. Use the record's acceleration file.")


def check_quantity(label: str) -> None:
    """Refuse a file whose own label for its data names a spectrum, a velocity or a displacement."""
    for word, quantity in (("spectr", "spectrum"), ("veloc", "velocity history"), ("displ", "displacement history")):
        if word in label.lower():
            raise not_acceleration(quantity)


def truncated(evidence: str) -> InputError:
    return InputError(f"is truncated: {evidence}. Download or copy it again.")


def check_count(found: int, stated: int) -> None:
    """Refuse a series that is shorter or longer than its header says."""
    if found < stated:
        raise truncated(f"its header states {stated} points and it holds {found}")
    if found > stated:
        raise InputError(
            f"holds {found} points, but its header states {stated}. Download it again, or mend the header."
        )
