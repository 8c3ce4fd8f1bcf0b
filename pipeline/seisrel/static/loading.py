"""Read a static study, and solve it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from seisrel import schema
from seisrel.assessment.published import with_rows
from seisrel.errors import InputError, located, suggestion
from seisrel.reliability import FormResult, Problem
from seisrel.static.base import Answer, StaticFile, margin_problem, result_columns
from seisrel.static.plastic_mechanism import PlasticMechanismFile, PlasticMechanismStudy
from seisrel.static.storey_drift import StoreyDriftFile, StoreyDriftStudy
from seisrel.structure.entries import load_entry
from seisrel.structure.frame import Frame
from seisrel.study.source import Source

KINDS: dict[str, tuple[type[StaticFile], Any]] = {
    "storey-drift": (StoreyDriftFile, StoreyDriftStudy),
    "plastic-mechanism": (PlasticMechanismFile, PlasticMechanismStudy),
}


@dataclass(frozen=True)
class StaticStudy:
    name: str
    path: Path
    file: StaticFile
    frames: list[Frame]
    margins: dict[str, Problem]
    of_kind: StoreyDriftStudy | PlasticMechanismStudy

    def solve(self) -> Answer:
        answer = Answer()
        self.of_kind.solve(answer)
        for name, problem in self.margins.items():
            result = self.file.method.solve(problem, self.file.seed)
            answer.add("margins", "Resistance less load", {"margin": name, **result_columns(result)})
            for number, step in enumerate(result.history if isinstance(result, FormResult) else (), 1):
                answer.add("iterations", "", {"margin": name, "iteration": number, "g": step.g, "beta": step.beta})
        return answer


def load_static(source: Source) -> StaticStudy | None:
    """The study, checked in full, or None if it is not of a static kind."""
    content, path, samples = dict(source.content), source.path, source.samples
    with located(path):
        if (kind := str(content.get("kind", "time-history"))) == "time-history":
            return None
        if kind not in KINDS:
            raise InputError(f'kind: "{kind}" is not a kind of study. {suggestion(kind, ["time-history", *KINDS])}')
        if "sweep" in content:
            raise InputError("sweep: is for time histories. A static study varies its own keys: see the manual.")
        if samples is not None and isinstance(method := content.get("method", {}), dict):
            content["method"] = method | {"samples": samples}
        file, frames = schema.validate(KINDS[kind][0], content), []
        for index, reference in enumerate(file.frames):
            with located(f"frames[{index}]"):
                frames.append(load_entry(reference, path.parent))
        if len({frame.name for frame in frames}) < len(frames):
            raise InputError("frames: two have the same name. List each once, and give each its own name.")
        file = file.model_copy(update={"published": with_rows(file.published, path.parent)})
        margins = {table.name: margin_problem(table, f"margins[{index}]") for index, table in enumerate(file.margins)}
        return StaticStudy(file.name or path.stem, path, file, frames, margins, KINDS[kind][1](file, frames))
