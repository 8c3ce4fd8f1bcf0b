"""Show how a run is going: a bar on a terminal, and plain lines in a log."""

import time
from datetime import datetime
from pathlib import Path
from typing import Self

from rich import progress as bars
from rich.console import Console

from seisrel.report.wording import duration

_SECONDS_BETWEEN_LINES = 15.0


class Progress:
    """Lines go to the file `log`. If `show`, stderr gets a bar, or the same lines when it is not a terminal."""

    def __init__(self, log: Path, *, show: bool) -> None:
        self._log, self._unit = log, "analyses"
        self._console = Console(stderr=True, quiet=not show, markup=False, highlight=False, emoji=False, soft_wrap=True)
        self._has_bar = show and (self._console.is_interactive or self._console.is_jupyter)
        columns = (bars.BarColumn(), bars.TextColumn("{task.description}", markup=False))
        self._bar = bars.Progress(*columns, console=self._console, disable=not self._has_bar)
        self._task: bars.TaskID | None = None
        self.done = self._expected = self._effort_done = self._effort_expected = 0
        self._started = self._last_line = time.monotonic()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar.live.is_started:
            self._bar.stop()

    def _write(self, line: str) -> None:
        with self._log.open("a", encoding="utf-8") as log:
            log.write(f"{datetime.now():%Y-%m-%d %H:%M:%S} {line}\n")

    def note(self, line: str) -> None:
        self._write(line)
        self._console.print(line)

    def begin(self, line: str, unit: str = "analyses") -> None:
        """Start a stage whose analyses are counted, and timed, apart from those before."""
        self.note(line)
        self._task, self._unit = None, unit
        self.done = self._expected = self._effort_done = self._effort_expected = 0

    def expect(self, analyses: int, effort: int) -> None:
        """Announce more work. Time remaining goes by effort, since analyses differ in length."""
        if self._task is None:
            self._started = self._last_line = time.monotonic()
            self._task = self._bar.add_task("")
            self._bar.start()
        self._expected += analyses
        self._effort_expected += effort
        self._redraw()

    def _redraw(self) -> str:
        elapsed = time.monotonic() - self._started
        line = f"{self.done:,} of {self._expected:,} {self._unit}, {duration(elapsed)} elapsed"
        if 0 < self._effort_done < self._effort_expected:
            line += f", about {duration(elapsed * (self._effort_expected / self._effort_done - 1))} remaining"
        if self._task is not None:
            self._bar.update(self._task, description=line, completed=self._effort_done, total=self._effort_expected)
        return line

    def advance(self, analyses: int, effort: int) -> None:
        self.done += analyses
        self._effort_done += effort
        line = self._redraw()
        if self.done == self._expected or time.monotonic() - self._last_line >= _SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            (self._write if self._has_bar else self.note)(line)
