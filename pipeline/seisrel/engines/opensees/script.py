"""Run a user's own function to build a model, and make that ready to be shaken."""

import contextlib
import linecache
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from importlib.abc import Loader, MetaPathFinder
from importlib.util import module_from_spec, spec_from_loader
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisrel.engines.case import DISPLACEMENT_TOLERANCE, GRAVITY_STEPS
from seisrel.engines.opensees.library import captured_log, opensees
from seisrel.engines.opensees.rig import NoEquilibriumError, Rig
from seisrel.engines.opensees.stepping import Analysis, Solver, hold_gravity
from seisrel.errors import InputError
from seisrel.structure.modes import UnstableError
from seisrel.structure.script import Script

_RETURN = (
    "It must return the tags of a node at the base and of one on each floor, from the ground up, like [1, 11, 21]."
)


class ScriptError(InputError):
    """The user's code raised an exception, or did not do its part."""


class _Modules(MetaPathFinder, Loader):
    """Imports a script's files from the text that was read, so that an edit during a run changes nothing."""

    def __init__(self, script: Script) -> None:
        self._sources, self._path = dict(script.sources), Path(script.path)

    def find_spec(self, name: str, *_: Any) -> Any:
        return spec_from_loader(name, self) if name in self._sources else None

    def exec_module(self, module: Any) -> None:
        source, module.__file__ = self._sources[module.__name__], str(self._path.with_stem(module.__name__))
        linecache.cache[module.__file__] = (len(source), None, source.splitlines(keepends=True), module.__file__)
        exec(compile(source, module.__file__, "exec"), vars(module))


@contextlib.contextmanager
def _running(script: Script) -> Iterator[_Modules]:
    """In the script's own folder, with its own modules, and with what it prints in the log."""
    modules, folder, names = _Modules(script), Path(script.path).parent, [name for name, _ in script.sources]
    shadowed = {name: sys.modules.pop(name) for name in names if name in sys.modules}
    sys.meta_path.insert(0, modules)
    try:
        with contextlib.chdir(folder if folder.is_dir() else "."), contextlib.redirect_stdout(sys.stderr):
            yield modules
    except (Exception, SystemExit) as error:
        own = [frame for frame in traceback.extract_tb(error.__traceback__) if Path(frame.filename).stem in names]
        places = [f"{frame.filename}: line {frame.lineno}, in {frame.name}: {frame.line}" for frame in own[-3:]]
        raise ScriptError("\n".join([*(places or [script.path]), f"{type(error).__name__}: {error}"])) from None
    finally:
        sys.meta_path.remove(modules)
        for name in names:
            sys.modules.pop(name, None)
        sys.modules.update(shadowed)


@lru_cache(maxsize=8)
def _function(script: Script) -> Callable[..., Any]:
    with _running(script) as modules:
        name = script.sources[0][0]
        sys.modules[name] = module = module_from_spec(modules.find_spec(name))
        modules.exec_module(module)
        function: Callable[..., Any] = getattr(module, script.function)
        return function


def _levels(script: Script, returned: Any) -> tuple[list[list[int]], NDArray[np.float64]]:
    """The nodes of the base and of each floor, and the storeys' heights."""
    ops, place = opensees(), f"{script.path}: {script.function}()"
    given = returned if isinstance(returned, Mapping) else {"floors": returned}
    try:
        nodes = [[int(tag) for tag in np.atleast_1d(floor)] for floor in given["floors"]]
        heights = np.array(given.get("storey_heights", ()), dtype=float)
    except (TypeError, ValueError, KeyError):
        raise ScriptError(f"{place} returned {repr(returned)[:60]}. {_RETURN}") from None
    are_its_own = all(floor and set(floor) <= set(ops.getNodeTags()) for floor in nodes)
    if len(nodes) < 2 or not are_its_own or nodes[0][0] not in ops.getFixedNodes():
        raise ScriptError(f"{place} returned {given['floors']}, which are not a fixed node and then others. {_RETURN}")
    if not heights.size:
        rises = np.diff([[*ops.nodeCoord(floor[0]), 0.0][1:] for floor in nodes], axis=0)
        heights = rises[:, np.abs(rises).sum(axis=0).argmax()]
    if heights.shape != (len(nodes) - 1,) or not (heights > 0).all():
        raise ScriptError(
            f"{place} returned floors that do not rise one above another. Put them in order from the ground up, or "
            'return {"floors": [...], "storey_heights": [...]}.'
        )
    if script.storeys not in (0, len(heights)):
        raise ScriptError(f"{place} returned {len(heights)} storeys, and {script.storeys} at the means. Keep to one.")
    return nodes, heights


def _frequencies(script: Script, solver: Solver, storeys: int) -> NDArray[np.float64]:
    """ARPACK fails on models with few masses, which LAPACK solves at once."""
    ops, needed = opensees(), max(script.damping.modes) if script.damping and storeys > 1 else 1
    wanted = max(needed, min(storeys, 3))
    for method in ("-genBandArpack", "-fullGenLapack")[len(ops.getNodeTags()) < 40 :]:
        Analysis(solver)
        with contextlib.suppress(ops.OpenSeesError):
            values = np.array(ops.eigen(method, wanted))
            if np.count_nonzero(real := np.abs(values) < 1e20) >= needed:  # a mode without mass is all but infinite
                if values[real].min() <= 0:
                    raise UnstableError
                return np.sqrt(values[real])
    raise ScriptError(
        f"{script.path}: OpenSees finds no mode {needed}. Check the masses, the supports and damping.modes."
    )


def _base_shear_reader() -> Callable[[], float]:
    """From the reactions of fixed nodes, and of those at the same place, which may be tied to them."""
    ops = opensees()
    supports = {tuple(ops.nodeCoord(tag)) for tag in ops.getFixedNodes() if 1 in ops.getFixedDOFs(tag)}
    tied = (tag for tag in ops.getConstrainedNodes() if tuple(ops.nodeCoord(tag)) in supports)
    feet = {*(tag for tag in ops.getFixedNodes() if 1 in ops.getFixedDOFs(tag)), *tied}

    def base_shear() -> float:
        ops.reactions()
        return -float(sum([ops.nodeReaction(tag, 1) for tag in feet]))

    return base_shear


def define(script: Script, values: Mapping[str, float], *, afresh: bool = False) -> Any:
    """Call the function with the variables, which are in SI. Its file is run once, unless wanted `afresh`."""
    function = (_function.__wrapped__ if afresh else _function)(script)
    opensees().wipe()
    with _running(script):
        return function(**{name: values[name] / unit for name, unit in script.arguments})


def script_rig(script: Script, values: Mapping[str, float]) -> Rig:
    """Raises ScriptError, NoEquilibriumError or UnstableError."""
    ops = opensees()
    nodes, heights = _levels(script, define(script, values))
    tolerance = DISPLACEMENT_TOLERANCE / min(script.length, 1)
    solver = Solver("NormDispIncr", tolerance, tolerance, "Transformation", "RCM")
    if ops.getTime():  # it has applied the gravity load itself
        ops.loadConst("-time", 0.0)
    elif not hold_gravity(solver, GRAVITY_STEPS):
        raise NoEquilibriumError
    frequencies = _frequencies(script, solver, len(heights))
    rayleigh: tuple[float, ...] = ()
    if damping := script.damping:
        damping = replace(damping, ratio=values.get("damping", damping.ratio))
        both = (float(frequencies[min(mode, len(frequencies)) - 1]) for mode in damping.modes)
        on_mass, on_stiffness = damping.coefficients(next(both), next(both))
        ops.rayleigh(*(rayleigh := (on_mass, 0.0, on_stiffness, 0.0)))
    counts = np.array([len(floor) for floor in nodes[1:]])
    return Rig(
        2 * np.pi / frequencies,
        [tag for floor in nodes[1:] for tag in floor],
        np.repeat(np.diag(1 / counts), counts, axis=1),
        heights,
        solver,
        _base_shear_reader(),
        rayleigh,
        length=script.length,
        force=script.force,
    )


def survey(script: Script, means: Mapping[str, float]) -> dict[str, Any]:
    """The periods, storey heights and number of elements of a model at the means of its variables."""
    try:
        with captured_log() as log:
            rig = script_rig(script, means)
    except ScriptError as error:
        said = [line for line in log.getvalue().splitlines() if line.strip()][-5:]
        raise InputError("\n".join([str(error), *said])) from None
    except (NoEquilibriumError, UnstableError):
        raise InputError(
            f"{script.path}: the model has no stable equilibrium under its loads. Check them, and its supports."
        ) from None
    heights = (rig.storey_heights * script.length).tolist()
    return {"periods": rig.periods.tolist(), "storey_heights": heights, "elements": len(opensees().getEleTags())}
