"""Workers on a Dask cluster. Dask runs a task again if its worker dies."""

import logging
import pickle
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from relcalc.errors import InputError, Problem
from relcalc.workers.protocol import Outcome, Task
from relcalc.workers.streaming import WorkerError, stream

CONNECT_SECONDS = 3.0
PATIENCE_SECONDS = 30.0  # with a cluster that has no worker
_POLL_SECONDS = 1.0
_TASKS_PER_THREAD = 3  # in flight


class Cluster:
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._threads, self._counted_at = 0, -_POLL_SECONDS

    def map(self, work: Callable[[Task], Outcome], tasks: Iterable[Task]) -> Iterator[Outcome]:
        from distributed import KilledWorker

        try:
            yield from stream(work, tasks, self._submit, self._outcome, self._in_flight)
        except KilledWorker:
            raise WorkerError(
                "one task has killed several of the cluster's workers, perhaps for lack of memory"
            ) from None
        except ImportError as error:
            raise WorkerError(f"a worker of the cluster lacks a package ({error}): install relcalc on each") from None
        except (OSError, CancelledError):
            raise self._lost() from None

    def _lost(self) -> WorkerError:
        return WorkerError(f"the connection to the Dask scheduler at {self._address} was lost")

    def _submit(self, call: bytes) -> Any:
        if self._client.status != "running":
            raise self._lost()
        return self._client.submit(pickle.loads, call, pure=False)

    def _in_flight(self) -> int:
        return _TASKS_PER_THREAD * max(self._count_threads(), 1)

    def _count_threads(self) -> int:
        """Workers come and go, so the scheduler is asked again now and then."""
        if time.monotonic() >= self._counted_at + _POLL_SECONDS:
            if self._client.status != "running":
                raise self._lost()
            self._threads, self._counted_at = sum(self._client.nthreads().values()), time.monotonic()
        return self._threads

    def _outcome(self, future: Any) -> Any:
        staffed_at = time.monotonic()
        while True:
            try:
                return future.result(timeout=_POLL_SECONDS)
            except TimeoutError:
                if self._count_threads():
                    staffed_at = time.monotonic()
            if time.monotonic() > staffed_at + PATIENCE_SECONDS:
                raise WorkerError(
                    f"the Dask scheduler at {self._address} has had no worker for {PATIENCE_SECONDS:g} seconds: "
                    f"start one with `dask worker {self._address}`"
                )


@contextmanager
def open_cluster(address: str) -> Iterator[Cluster]:
    try:
        from distributed import Client
    except ImportError:
        problem = Problem("--scheduler needs Dask, which is not installed", hint="pip install 'relcalc[cluster]'")
        raise InputError([problem]) from None
    hint = "give the address that `dask scheduler` prints, such as tcp://HOST:8786"
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError([Problem("the address of the Dask scheduler is empty", hint=hint)])
    with _quiet_logs():
        try:
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
        except (OSError, ValueError, TypeError, RuntimeError):
            raise InputError([Problem(f"cannot reach a Dask scheduler at {address}", hint=hint)]) from None
        try:
            yield Cluster(client, address)
        finally:
            client.close(timeout=CONNECT_SECONDS)  # type: ignore[no-untyped-call]


@contextmanager
def _quiet_logs() -> Iterator[None]:
    """Dask logs tracebacks for what relcalc reports in a line."""
    before = logging.root.manager.disable
    logging.disable()
    try:
        yield
    finally:
        logging.disable(before)
