"""Read a study file with its frames and records, and refuse whatever is wrong before any analysis."""

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from seisrel import bundled, schema, units
from seisrel.assessment.levels import DEFAULT_LEVELS, Level
from seisrel.engines.case import DEMANDS
from seisrel.engines.registry import ENGINES
from seisrel.errors import InputError, located, suggestion
from seisrel.records.reading import Stated
from seisrel.records.sources import gather
from seisrel.records.suites import bundled_suite, check_names, pick, with_components
from seisrel.reliability.sampling import SAMPLERS
from seisrel.reliability.surrogate_sampling import evaluation_budget
from seisrel.structure.frame_file import load_frame
from seisrel.structure.gravity import check_gravity
from seisrel.structure.model import build_model
from seisrel.study.file import LevelTable, StudyFile, SuiteTable
from seisrel.study.methods import MethodTable
from seisrel.study.study import Study, StudyFrame, Suite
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
        frame = load_frame(file.frames[index], folder)
        ENGINES[file.engine].check(build_model(frame))
    found = StudyFrame(frame, random_inputs(file.variables, file.correlations, frame))
    if found.at_means != frame:
        with located(f"frames[{index}], at the means under [variables]"):
            check_gravity(found.at_means)
    _check_method(file.method, found.inputs, file.seed)
    return found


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


def _limit(demand: str, given: object, keys: tuple[str, str], collapse: float) -> tuple[str, float]:
    """`keys` are where the demand and the limit stand in the file."""
    if demand not in DEMANDS:
        raise InputError(f'{keys[0]}: "{demand}" is not a demand. {suggestion(demand, DEMANDS)}')
    with located(keys[1]):
        limit = units.to_si(given, DEMANDS[demand])
        if limit <= 0:
            raise InputError("must be positive. Demands are absolute values.")
        if DEMANDS[demand] is units.RATIO and limit > collapse:
            raise InputError(
                f'is a drift of {limit:.1%}, but analyses stop at {collapse:.1%}. Write a drift like 0.025 or "2.5 %", '
                "or raise analysis.collapse_drift."
            )
    return demand, limit


def _level(table: LevelTable, key: str, collapse: float) -> Level:
    if table.limits is None:
        return Level(table.name, (_limit(table.demand, table.limit, (f"{key}.demand", f"{key}.limit"), collapse),))
    limits = (_limit(d, given, (f"{key}.limits", f"{key}.limits.{d}"), collapse) for d, given in table.limits.items())
    return Level(table.name, tuple(limits))


def _levels(file: StudyFile) -> tuple[Level, ...]:
    collapse = file.analysis.collapse_drift
    if file.levels is None and collapse < DEFAULT_LEVELS[-1].limits[0][1]:
        raise InputError(
            "analysis.collapse_drift: is below the default levels. Raise it, or give [[levels]] of your own."
        )
    return tuple(_level(table, f"levels[{i}]", collapse) for i, table in enumerate(file.levels or ())) or DEFAULT_LEVELS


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
