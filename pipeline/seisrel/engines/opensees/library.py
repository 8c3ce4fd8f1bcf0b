"""Load OpenSeesPy on a machine with no system libraries, and keep its chatter from the user."""

import atexit
import ctypes
import importlib.util
import io
import os
import socket
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, suppress
from functools import cache
from pathlib import Path
from typing import Any

from seisrel.errors import EngineError

_LOG_TAIL = 4000


def _preload_bundled_libraries() -> None:
    """The Linux wheel of 3.7.1 ships libblas, but its LAPACK does not look for it there."""
    spec = importlib.util.find_spec("openseespylinux") if sys.platform == "linux" else None
    for folder in (spec.submodule_search_locations or []) if spec else []:
        for name in ("libquadmath", "libgfortran", "libblas"):  # each needs the one before
            for library in Path(folder, "lib").glob(f"{name}.so*"):
                with suppress(OSError):  # the import names whatever is still missing
                    ctypes.CDLL(str(library))


def _listeners() -> set[int]:
    """The descriptors on which this process listens, where that can be seen."""
    found = set()
    for path in Path("/proc/self/fd").glob("*"):
        with suppress(OSError), socket.fromfd(int(path.name), socket.AF_INET, socket.SOCK_STREAM) as copy:
            found |= {int(path.name)} if copy.getsockopt(socket.SOL_SOCKET, socket.SO_ACCEPTCONN) else set()
    return found


@contextmanager
def _without_mpi() -> Iterator[None]:
    """The Linux wheels start MPI as they are imported, which seisrel has no use for.

    Under srun or mpirun it would try to join the launcher's job, and end the process. It also listens for peers on
    every interface, so that socket is replaced by one that nothing can reach.
    """
    launcher = {name: os.environ.pop(name) for name in list(os.environ) if name.startswith(("PMI_", "PMIX_"))}
    before = _listeners()
    try:
        yield
    finally:
        os.environ.update(launcher)
        for descriptor in _listeners() - before:
            with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as unreachable:
                os.dup2(unreachable.fileno(), descriptor, inheritable=False)


def _silence_farewell() -> None:
    """OpenSees prints "Process 0 Terminating" from C++, after Python's own exit handlers."""
    with suppress(OSError, ValueError, AttributeError):
        sys.stderr.flush()
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)


@cache
def opensees() -> Any:
    """The module `openseespy.opensees`. It holds one model for the whole process, so never use threads."""
    _preload_bundled_libraries()
    try:
        with _without_mpi():
            import openseespy.opensees as ops
    except (ImportError, RuntimeError) as error:
        cause: BaseException = error
        while cause.__context__ is not None:  # the wheel wraps the true cause in generic errors
            cause = cause.__context__
        raise EngineError(
            f"OpenSeesPy could not be loaded: {cause}. It needs 64-bit Python on x86-64 Linux or Windows, "
            "or on macOS. Try: pip install --force-reinstall openseespy"
        ) from error
    atexit.register(_silence_farewell)
    return ops


@contextmanager
def captured_log(tail: int = _LOG_TAIL) -> Iterator[io.StringIO]:
    """Catch what OpenSees prints, through Python's stderr or the process's. The end of it is there on exit."""
    log, through_python = io.StringIO(), io.StringIO()
    original = os.dup(2)
    with tempfile.TemporaryFile() as direct:
        os.dup2(direct.fileno(), 2)
        try:
            with redirect_stderr(through_python):
                yield log
        finally:
            os.dup2(original, 2)
            os.close(original)
            direct.seek(max(0, direct.seek(0, os.SEEK_END) - tail))
            log.write((direct.read().decode(errors="replace") + through_python.getvalue())[-tail:])
