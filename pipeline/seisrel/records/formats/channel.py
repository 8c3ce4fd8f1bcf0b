"""What a reader finds in a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from seisrel.errors import InputError


@dataclass(frozen=True, eq=False)
class Channel:
    """One acceleration series in the file's own unit. What the file does not state is None or empty."""

    values: NDArray[np.float64]
    dt: float | None
    unit: str | None
    component: str = ""
    recording: str = ""
    metadata: Mapping[str, str | int | float] = field(default_factory=dict)


def not_acceleration(quantity: str) -> InputError:
    """The refusal of a file that holds a velocity, a displacement or a spectrum."""
    return InputError(f"holds a {quantity}, not an acceleration history. Use the record's acceleration file.")


def check_count(found: int, stated: int) -> None:
    """Refuse a series that is shorter or longer than its header says."""
    if found < stated:
        raise InputError(
            f"is truncated: its header states {stated} points and it holds {found}. Download or copy it again."
        )
    if found > stated:
        raise InputError(
            f"holds {found} points, but its header states {stated}. Download it again, or mend the header."
        )
