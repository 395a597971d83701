"""Where independent pieces of work run: in this process, on local cores or on a Dask cluster."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import Protocol, TypeVar

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


class Workers(Protocol):
    def map(self, work: Callable[[Task], Outcome], tasks: Iterable[Task]) -> Iterator[Outcome]:
        """The outcomes in the order of the tasks, streamed. The work, tasks and outcomes must pickle."""


def open_workers(jobs: int = 1, scheduler: str | None = None) -> AbstractContextManager[Workers | None]:
    """The cluster at `scheduler` if one is named, else `jobs` local processes. One job needs none."""
    if scheduler is not None:
        from relcalc.workers.cluster import open_cluster

        return open_cluster(scheduler)
    if jobs > 1:
        from relcalc.workers.pool import open_pool

        return open_pool(jobs)
    return nullcontext()
