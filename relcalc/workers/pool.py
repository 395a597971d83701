"""Workers on this machine's cores."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any

from relcalc.workers.protocol import Outcome, Task
from relcalc.workers.streaming import WorkerError, stream

_TASKS_PER_JOB = 3  # in flight
_MOST_ON_WINDOWS = 61
_POLL = 0.2  # seconds; on Windows, Ctrl-C cannot interrupt a wait that has no end


class Pool:
    """Processes start when there is work for them. They are spawned, so they behave alike on every platform."""

    def __init__(self, jobs: int) -> None:
        most = _MOST_ON_WINDOWS if sys.platform == "win32" else jobs
        self._jobs = min(jobs, most, max(os.cpu_count() or 1, 2))
        self._executor = ProcessPoolExecutor(self._jobs, multiprocessing.get_context("spawn"), _prepare_worker)
        self._processes: set[multiprocessing.process.BaseProcess] = set()

    def map(self, work: Callable[[Task], Outcome], tasks: Iterable[Task]) -> Iterator[Outcome]:
        try:
            yield from stream(work, tasks, self._submit, _outcome, lambda: _TASKS_PER_JOB * self._jobs)
        except BrokenProcessPool:
            message = "a worker process died, perhaps for lack of memory: try fewer --jobs"
            raise WorkerError(message) from None

    def close(self) -> None:
        """Stop the processes, and abandon any work that is still running."""
        for process in self._processes:
            process.terminate()
        self._executor.shutdown()

    def _submit(self, call: bytes) -> "_Job":
        others = set(multiprocessing.active_children())
        with _interrupts_held():
            future = self._executor.submit(pickle.loads, call)
            self._processes |= set(multiprocessing.active_children()) - others
        return _Job(future)


class _Job:
    def __init__(self, future: Future[Any]) -> None:
        self.future = future

    def cancel(self) -> None:
        """Let the task run: Python's pool reports an error if it loses a process while it holds a cancelled one."""


@contextmanager
def open_pool(jobs: int) -> Iterator[Pool]:
    pool = Pool(jobs)
    try:
        yield pool
    finally:
        pool.close()


def _outcome(job: _Job) -> Any:
    while not job.future.done():
        wait([job.future], _POLL)
    return job.future.result()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process started meanwhile inherits the block, so Ctrl-C cannot catch it before it is prepared."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _prepare_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process, and is the parent's to handle
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
