"""A validated study, and the analyses that follow from it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from seisrel.assessment.levels import Level, timed_limits
from seisrel.assessment.published import PublishedTable
from seisrel.engines.case import Case
from seisrel.engines.properties import FACTORS
from seisrel.records.intensity import trimmed
from seisrel.records.record import Record
from seisrel.records.scaling import Scaling, scale_factors
from seisrel.structure.frame import Frame, Steel
from seisrel.structure.linear import ElasticFrame
from seisrel.structure.model import Model, build_model
from seisrel.study.file import AnalysisTable
from seisrel.study.methods import MethodTable
from seisrel.study.variables import RandomInputs, portable

# With no stated time step, the record's own is divided until it is within both of these.
_STEPS_PER_PERIOD = 120
_LONGEST_STEP = 0.01
_FREE_PERIODS = 10


@dataclass(frozen=True, eq=False)
class StudyFrame:
    """A frame as its file gives it, its random inputs, and the study's levels for it."""

    frame: Frame
    inputs: RandomInputs
    levels: tuple[Level, ...] = ()

    @cached_property
    def model(self) -> Model:
        return build_model(self.frame)

    @cached_property
    def at_means(self) -> Frame:
        """The frame with every variable at its mean."""
        means = dict.fromkeys(FACTORS, 1.0) | {name: variable.mean for name, variable in self.inputs.variables.items()}
        frame = replace(
            self.frame, steel=Steel(means["E"] * means["section"], means["Fy"] * means["section"], means["hardening"])
        )
        dead, live = means["dead"], means["live"]
        loaded = [
            replace(s, dead=dead * s.dead, live=live * s.live, joint_load=dead * s.joint_load) for s in frame.storeys
        ]
        if means["mass"] != 1:
            loaded = [replace(s, mass=means["mass"] * sum(frame.joint_masses(s))) for s in loaded]
        return replace(frame, storeys=tuple(loaded))

    @cached_property
    def period(self) -> float:
        """The first period of the elastic mean frame under gravity, to six digits on any processor."""
        return float(f"{ElasticFrame(build_model(self.at_means), self.at_means.steel.E).modes().periods[0]:.6g}")


@dataclass(frozen=True, eq=False)
class Suite:
    name: str
    records: tuple[Record, ...]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Timing:
    """The time step, and the numbers of steps: in all, and at the end for averaging the residual drift."""

    dt: float
    steps: int
    residual_steps: int


@dataclass(frozen=True, eq=False)
class Study:
    """Everything is in SI, and every record is read."""

    name: str
    path: Path
    seed: int
    engine: str
    audit: int
    frames: tuple[StudyFrame, ...]
    suites: tuple[Suite, ...]
    scaling: Scaling
    analysis: AnalysisTable
    method: MethodTable
    notes: tuple[str, ...]
    published: tuple[PublishedTable, ...]

    def pairs(self) -> Iterator[tuple[StudyFrame, Suite, Record]]:
        """Every frame with every record, in the order of the result tables."""
        return ((frame, suite, record) for frame in self.frames for suite in self.suites for record in suite.records)

    @cached_property
    def scales(self) -> dict[tuple[StudyFrame, Suite, Record], float]:
        """The factor on each record, from the whole of it even if it is trimmed."""
        scales: dict[tuple[StudyFrame, Suite, Record], float] = {}
        for frame in self.frames:
            for suite in self.suites:
                factors = portable(np.array(scale_factors(suite.records, self.scaling, frame.period)), bits=32)
                scales |= {(frame, suite, r): f for r, f in zip(suite.records, factors.tolist(), strict=True)}
        return scales

    def played(self, record: Record) -> Record:
        """The part of a record that is analysed."""
        return trimmed(record, *self.analysis.trim) if self.analysis.trim else record

    def timing(self, frame: StudyFrame, record: Record) -> Timing:
        longest = min(frame.period / _STEPS_PER_PERIOD, _LONGEST_STEP)
        dt = self.analysis.dt or record.dt / math.ceil(record.dt / longest - 1e-9)
        free = self.analysis.free_vibration or 0.0
        if not free and any("residual_drift" in level.demands for level in frame.levels):
            free = _FREE_PERIODS * frame.period
        free_steps = math.ceil(free / dt - 1e-9)
        # A whole period at the end averages out what is left of the vibration.
        return Timing(dt, self.played(record).steps_at(dt) + free_steps, min(free_steps, math.ceil(frame.period / dt)))

    def case(self, frame: StudyFrame, record: Record) -> Case:
        """What an engine needs to analyse a frame under a record."""
        timing = self.timing(frame, record)
        ground = self.played(record).interpolated(timing.dt)
        ground = np.pad(ground, (0, timing.steps + 1 - len(ground)))
        return Case(
            frame.model,
            ground,
            timing.dt,
            self.analysis.collapse_drift,
            timing.residual_steps,
            timed_limits(frame.levels),
        )
