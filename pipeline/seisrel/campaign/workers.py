"""Worker processes. OpenSees holds one model a process and can end it, so it never runs in the caller's."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import Any, TypeVar

import joblib
from joblib.externals import loky
from joblib.externals.loky.process_executor import TerminatedWorkerError

from seisrel.errors import EngineError, InputError

T = TypeVar("T")
R = TypeVar("R")
Call = Callable[[], R]

MAX_JOBS = 1024

# Where Slurm, PBS, Torque, Grid Engine and LSF state a job's cores.
_ALLOCATIONS = (
    "SLURM_CPUS_PER_TASK",
    "SLURM_CPUS_ON_NODE",
    "NCPUS",
    "PBS_NUM_PPN",
    "NSLOTS",
    "LSB_DJOB_NUMPROC",
)
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def allowed_cores() -> int:
    """The cores that this job may use: the least of its affinity, its container's quota and its allocation."""
    stated = (os.environ.get(name, "") for name in _ALLOCATIONS)
    return int(min([joblib.cpu_count(), *(int(text) for text in stated if text.isdecimal() and int(text) > 0)]))


def _start_worker(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.getpid() != parent:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        if os.name == "posix":
            threading.Thread(target=watch, daemon=True).start()


def _numbered(number: int, call: Call[R]) -> tuple[int, R]:
    return number, call()


def _alone(call: Call[R]) -> R | None:
    """Make a call in a process of its own. None if that process dies."""
    with loky.ProcessPoolExecutor(1, env=_ONE_THREAD, initializer=_start_worker, initargs=(os.getpid(),)) as executor:
        try:
            result: R = executor.submit(call).result()
        except TerminatedWorkerError:
            return None
    return result


class Workers:
    """Up to `jobs` calls at once. None, or -1 as in joblib, stands for all the allowed cores."""

    def __init__(self, jobs: int | None = None) -> None:
        self.jobs = allowed_cores() if jobs is None or jobs == -1 else jobs
        if not isinstance(self.jobs, int) or not 1 <= self.jobs <= MAX_JOBS:
            raise InputError(
                f"--jobs: must be from 1 to {MAX_JOBS}, not {jobs}. Leave it out to use every allowed core."
            )

    def _in_pool(self, calls: Iterator[Any]) -> Iterator[tuple[int, Any]]:
        # joblib would run a single job in this process, so one job is two workers with one call out at a time.
        with joblib.parallel_config(
            "loky", inner_max_num_threads=1, initializer=_start_worker, initargs=(os.getpid(),)
        ):
            parallel = joblib.Parallel(
                n_jobs=max(self.jobs, 2),
                pre_dispatch=2 * self.jobs if self.jobs > 1 else 1,
                batch_size=1,
                max_nbytes=None,
                return_as="generator_unordered",
            )
        return parallel(calls)

    def map(self, tasks: Sequence[T], prepare: Callable[[T], Call[R]]) -> Iterator[tuple[T, R | None]]:
        """Each task with its result, as they finish. The result is None if the task kills its process.

        `prepare` makes a task's call only when a worker is about to need it. A dead worker takes the pool
        down, so the calls that were out are made again, each alone, to find the one at fault.
        """
        waiting = dict(enumerate(tasks))
        out: set[int] = set()

        def calls(numbers: list[int]) -> Iterator[Any]:
            for number in numbers:
                out.add(number)
                yield joblib.delayed(_numbered)(number, prepare(tasks[number]))

        while waiting:
            try:
                for number, result in self._in_pool(calls(list(waiting))):
                    yield waiting.pop(number), result
            except TerminatedWorkerError:
                with ThreadPoolExecutor(self.jobs) as threads:
                    suspects = {threads.submit(_alone, prepare(tasks[n])): n for n in sorted(out & set(waiting))}
                    for future in as_completed(suspects):
                        yield waiting.pop(suspects[future]), future.result()

    def call_all(self, calls: Sequence[Call[R]]) -> list[R]:
        """The results of calls that must not die, in their order."""
        results = dict(self.map(range(len(calls)), calls.__getitem__))
        if any(result is None for result in results.values()):
            raise EngineError("A solver's process died. Check the memory available, and that OpenSeesPy imports.")
        return [result for number in range(len(calls)) if (result := results[number]) is not None]

    def call(self, call: Call[R]) -> R:
        return self.call_all([call])[0]
