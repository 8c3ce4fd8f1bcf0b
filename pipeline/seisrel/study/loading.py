"""Read a study file with its frames and records, and refuse whatever is wrong before any analysis."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from seisrel import bundled, schema, units
from seisrel.assessment.levels import DEFAULT_LEVELS, Level
from seisrel.engines.case import DEMANDS
from seisrel.engines.registry import ENGINES
from seisrel.errors import InputError, located, suggestion
from seisrel.records.reading import Stated
from seisrel.records.sources import gather
from seisrel.records.suites import bundled_suite, check_names, pick, with_components
from seisrel.structure.frame import Steel
from seisrel.structure.frame_file import load_frame
from seisrel.structure.gravity import check_gravity
from seisrel.structure.model import build_model
from seisrel.study.file import LevelTable, MethodTable, StudyFile, SuiteTable
from seisrel.study.study import Study, StudyFrame, Suite
from seisrel.study.variables import draw, resolve_variables

MAX_ANALYSES = 100_000_000
MAX_STEPS = 2_000_000


def _check_unique(key: str, names: Iterable[str], remedy: str = "Give each its own name.") -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f'{key}: {count} are called "{name}". {remedy}')


def _frame(file: StudyFile, index: int, folder: Path) -> StudyFrame:
    with located(f"frames[{index}]"):
        frame = load_frame(file.frames[index], folder)
        ENGINES[file.engine].check(build_model(frame))
    variables = resolve_variables(file.variables, frame.steel)
    at_means = replace(frame, steel=Steel(**{name: variable.mean for name, variable in variables.items()}))
    if at_means != frame:
        with located(f"frames[{index}], at the means under [variables]"):
            check_gravity(at_means)
    draw(variables, file.method, file.seed)
    return StudyFrame(at_means, variables)


def _suite(table: SuiteTable, key: str, folders: Sequence[Path]) -> Suite:
    notes: list[str] = []
    if table.source is not None:
        with located(f"{key}.source"):
            records = bundled_suite(table.source)
    else:
        with located(f"{key}.files"):
            found = gather(table.files or (), folders, Stated(table.dt, table.unit))
        records, notes = found.records, found.notes
    with located(f"{key}.components"):
        records = with_components(records, table.components)
    with located(f"{key}.files"):
        check_names(records)
    if table.records:
        with located(f"{key}.records"):
            records = pick(records, table.records)
    if table.first and table.first > len(records):
        raise InputError(f"{key}.first: the suite has only {len(records)} records. Ask for no more than that.")
    return Suite(table.name, tuple(records[: table.first]), tuple(notes))


def _level(table: LevelTable, key: str) -> Level:
    if table.demand not in DEMANDS:
        raise InputError(f'{key}.demand: "{table.demand}" is not a demand. {suggestion(table.demand, DEMANDS)}')
    with located(f"{key}.limit"):
        limit = units.to_si(table.limit, DEMANDS[table.demand])
        if limit <= 0:
            raise InputError("must be positive. Demands are absolute values.")
    return Level(table.name, table.demand, limit)


def _levels(file: StudyFile) -> tuple[Level, ...]:
    levels = tuple(_level(table, f"levels[{i}]") for i, table in enumerate(file.levels or ())) or DEFAULT_LEVELS
    collapse = file.analysis.collapse_drift
    for index, level in enumerate(levels):
        if DEMANDS[level.demand] is units.RATIO and level.limit > collapse:
            raise InputError(
                f'levels[{index}].limit: "{level.name}" is a drift of {level.limit:.1%}, but analyses stop at '
                f'{collapse:.1%}. Write a drift like 0.025 or "2.5 %", or raise analysis.collapse_drift.'
            )
    return levels


def _check_size(study: Study) -> None:
    analyses = len(study.frames) * sum(len(suite.records) for suite in study.suites) * study.method.samples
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
    if samples is not None:
        with located("--samples"):
            schema.validate_field(MethodTable, "samples", samples)
        file = file.model_copy(update={"method": file.method.model_copy(update={"samples": samples})})
    return file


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
        levels = _levels(file)
        _check_unique("levels", (level.name for level in levels))
        _check_unique("suites", (suite.name for suite in file.suites))
        frames = tuple(_frame(file, index, path.parent) for index in range(len(file.frames)))
        _check_unique("frames", (f.frame.name for f in frames), "List each once, and give each its own name.")
        suites = tuple(_suite(table, f"suites[{index}]", folders) for index, table in enumerate(file.suites))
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
            levels=levels,
        )
        _check_size(study)
        with located("scaling"):
            study.scales  # noqa: B018 (computed now, to refuse what cannot be scaled)
    return study
