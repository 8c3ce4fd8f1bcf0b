"""Read a study file with its frames and records, and refuse whatever is wrong before any analysis."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import pandas as pd

from seisrel import bundled, schema
from seisrel.assessment.published import PublishedTable, compare, with_rows
from seisrel.assessment.tables import MAIN_COLUMNS
from seisrel.engines.registry import ENGINES
from seisrel.errors import InputError, located
from seisrel.reliability.sampling import SAMPLERS
from seisrel.reliability.surrogate_sampling import evaluation_budget
from seisrel.structure.frame_file import load_entry
from seisrel.structure.gravity import check_gravity
from seisrel.structure.model import build_model
from seisrel.study.file import StudyFile
from seisrel.study.levels import frame_levels
from seisrel.study.methods import MethodTable
from seisrel.study.study import Study, StudyFrame
from seisrel.study.suites import load_suite
from seisrel.study.variables import RandomInputs, random_inputs

MAX_ANALYSES = 100_000_000
MAX_STEPS = 2_000_000

# Far fewer than the library's own defaults, since each is a time history.
_SAMPLES = dict.fromkeys(SAMPLERS, 100) | {
    "surrogate": 100_000,
    "importance-sampling": 500,
    "subset-simulation": 1000,
    "sobol-indices": 256,
}


def _check_unique(key: str, names: Iterable[str], remedy: str = "Give each its own name.") -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f'{key}: {count} are called "{name}". {remedy}')


def _check_method(method: MethodTable, inputs: RandomInputs, seed: int) -> None:
    joint = inputs.joint()
    if not method.is_plain and not joint.names:
        raise InputError(f"method.kind: {method.kind} needs a random variable. Add one under [variables].")
    if method.kind == "sobol-indices" and not joint.is_independent:
        raise InputError('method.kind: Sobol indices need independent variables. Use kind = "form" for sensitivities.')
    if method.kind == "surrogate":
        with located("method"):
            evaluation_budget(len(joint.names), method.budget)
    inputs.draw(method.kind if method.is_plain else "monte-carlo", method.samples or 1000, seed)


def _frame(file: StudyFile, index: int, folder: Path) -> StudyFrame:
    with located(f"frames[{index}]"):
        frame = load_entry(file.frames[index], folder)
        ENGINES[file.engine].check(build_model(frame))
    found = StudyFrame(frame, random_inputs(file.variables, file.correlations, frame))
    if found.at_means != frame:
        with located(f"frames[{index}], at the means under [variables]"):
            check_gravity(found.at_means)
    _check_method(file.method, found.inputs, file.seed)
    levels = frame_levels(file.levels, len(frame.storeys), found.period, file.analysis.collapse_drift)
    return replace(found, levels=levels)


def _check_time_shares(file: StudyFile) -> None:
    if any(level.probability == "time-share" for level in file.levels or ()):
        if not (file.method.is_plain or file.method.kind == "surrogate"):
            raise InputError(
                f"method.kind: {file.method.kind} cannot average a share of time. Use sampling, or the surrogate."
            )
        demands = {demand for level in file.levels or () for demand in level.limits or [level.demand]}
        if file.analysis.free_vibration or "residual_drift" in demands:
            raise InputError(
                "levels: free vibration would dilute a share of time. Find residual drift in another study."
            )


def _checked_published(file: StudyFile, folder: Path) -> tuple[PublishedTable, ...]:
    published = with_rows(file.published, folder)
    compare(published, {name: pd.DataFrame(columns=columns) for name, columns in MAIN_COLUMNS.items()})
    return published


def _check_size(study: Study) -> None:
    analyses = (
        len(study.frames)
        * sum(len(suite.records) for suite in study.suites)
        * ((study.method.is_plain and study.method.samples) or 1)
    )
    if analyses > MAX_ANALYSES:
        raise InputError(
            f"method.samples: that makes {analyses:,} analyses, over the limit of {MAX_ANALYSES:,}. Use fewer."
        )
    for frame, _, record in study.pairs():
        timing = study.timing(frame, record)
        if timing.steps > MAX_STEPS:
            raise InputError(
                f"analysis.dt: {frame.frame.name} under {record.name} takes {timing.steps:,} steps of {timing.dt:g} s, "
                f"over the limit of {MAX_STEPS:,}. Give a longer step."
            )


def _with_options(file: StudyFile, samples: int | None, **keys: object) -> StudyFile:
    for key, value in keys.items():
        if value is not None:
            with located(f"--{key}"):
                schema.validate_field(StudyFile, key, value)
            file = file.model_copy(update={key: value})
    method = file.method.model_dump(exclude_none=True)
    with located("--samples"):
        given = {"samples": samples} if samples is not None else {}
        if default := _SAMPLES.get(file.method.kind):
            method = {"samples": default} | method
        try:
            return file.model_copy(update={"method": schema.validate(MethodTable, method | given)})
        except InputError as error:
            raise InputError(str(error).removeprefix("samples: ")) from None


def load_study(
    reference: str | Path,
    *,
    engine: str | None = None,
    audit: int | None = None,
    samples: int | None = None,
    records: str | Path | None = None,
) -> Study:
    """The study at a path, or the bundled one of that name. `records` is a folder searched first for files."""
    path = bundled.locate("study", reference)
    file = _with_options(schema.load(StudyFile, path), samples, engine=engine, audit=audit)
    if records is not None and not Path(records).is_dir():
        raise InputError(f"--records: {records} is not a folder. Name the folder that holds the record files.")
    folders = [path.parent] if records is None else [Path(records), path.parent]
    with located(path):
        _check_time_shares(file)
        _check_unique("levels", (level.name for level in file.levels or ()))
        _check_unique("suites", (suite.name for suite in file.suites))
        frames = tuple(_frame(file, index, path.parent) for index in range(len(file.frames)))
        _check_unique("frames", (f.frame.name for f in frames), "List each once, and give each its own name.")
        suites = tuple(load_suite(table, f"suites[{index}]", folders) for index, table in enumerate(file.suites))
        study = Study(
            name=file.name or path.stem,
            path=path,
            seed=file.seed,
            engine=file.engine,
            audit=file.audit,
            frames=frames,
            suites=suites,
            scaling=file.scaling,
            analysis=file.analysis,
            method=file.method,
            notes=file.notes,
            published=_checked_published(file, path.parent),
        )
        _check_size(study)
        with located("scaling"):
            study.scales  # noqa: B018 (computed now, to refuse what cannot be scaled)
    return study
