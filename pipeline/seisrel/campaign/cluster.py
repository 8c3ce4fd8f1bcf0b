"""A Dask cluster as a joblib backend. Its workers need seisrel, and no file of the study."""

from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path
from typing import Any

from seisrel.campaign.isolation import Lost
from seisrel.errors import EngineError, InputError

try:
    import distributed
    from joblib._dask import DaskDistributedBackend
except ImportError:
    raise InputError('--scheduler: needs Dask. Install seisrel with its extra: pip install ".[dask]"') from None

_CONNECT_SECONDS = 20


class _Backend(DaskDistributedBackend):
    def effective_n_jobs(self, n_jobs: int) -> int:
        """With one, joblib would make the calls itself, and with none it would not wait for workers to start."""
        return 2

    def submit(self, func: Any, callback: Callable[[Any], None]) -> Future[Any]:
        """joblib would wait for ever on a task that Dask gives up, as it does once several workers die holding it."""
        [(_, (number, *_), _)] = func.items

        def given_up(done: Future[Any]) -> None:
            if error := done.exception():
                is_lost = isinstance(error, distributed.KilledWorker)
                callback([(number, Lost("Its Dask workers were lost."))] if is_lost else error)

        future: Future[Any] = super().submit(func, callback)
        future.add_done_callback(given_up)
        return future

    def retrieve_result_callback(self, out: Any) -> Any:
        if isinstance(out, BaseException):
            raise EngineError(
                f"Dask could not run a task ({out!r}). Check that its scheduler runs, and that its workers have "
                "seisrel. "
                "Stored analyses are kept."
            )
        return super().retrieve_result_callback(out)


def _connect(scheduler: str | Path) -> Any:
    is_file = Path(scheduler).is_file()
    if not is_file and ":" not in str(scheduler):
        raise InputError(
            f'--scheduler: "{scheduler}" is neither a scheduler\'s file nor an address like tcp://host:8786.'
        )
    place = {"scheduler_file" if is_file else "address": str(scheduler)}
    try:
        return distributed.Client(**place, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler: cannot connect to {scheduler} ({error}). Check that it runs there.") from None


class Cluster:
    """`scheduler` is an address, a scheduler's file, or a client, which is left open."""

    def __init__(self, scheduler: Any) -> None:
        self._is_own = isinstance(scheduler, str | Path)
        self._client = _connect(scheduler) if self._is_own else scheduler
        self.threads = max(sum(self._client.nthreads().values()), 1)

    def backend(self) -> Any:
        self.threads = max(sum(self._client.nthreads().values()), 1)
        return _Backend(client=self._client)

    def close(self) -> None:
        if self._is_own:
            self._client.close()
