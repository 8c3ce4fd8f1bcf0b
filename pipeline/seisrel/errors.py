"""The exceptions that seisrel raises on purpose, and the wording that refusals share."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class SeisrelError(Exception):
    """Something went wrong that the message explains in full."""


class InputError(SeisrelError, ValueError):
    """Bad input. The message says where, what, and what to do."""


class EngineError(SeisrelError, RuntimeError):
    """A solver could not be loaded, or its answers cannot be trusted."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` in front of each line of an InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise type(error)("\n".join(f"{place}: {line}" for line in str(error).splitlines())) from None


def suggestion(name: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest of `choices`, or lists them when none is near."""
    by_folded = {choice.casefold(): choice for choice in choices}
    nearest = difflib.get_close_matches(name.casefold()[:100], by_folded, n=1, cutoff=0.6)
    if nearest:
        return f'Did you mean "{by_folded[nearest[0]]}"?'
    listed = list(by_folded.values())
    if not listed:
        return ""
    return f"Choose from: {', '.join(listed[:12])}{', ...' if len(listed) > 12 else '.'}"
