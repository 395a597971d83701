"""The choice between this process, local cores and a Dask cluster."""

from contextlib import AbstractContextManager, nullcontext

from relcalc.workers.protocol import Workers


def open_workers(jobs: int = 1, scheduler: str | None = None) -> AbstractContextManager[Workers | None]:
    """The cluster at `scheduler` if one is named, else `jobs` local processes. One job needs none."""
    if scheduler is not None:
        from relcalc.workers.cluster import open_cluster

        return open_cluster(scheduler)
    if jobs > 1:
        from relcalc.workers.pool import open_pool

        return open_pool(jobs)
    return nullcontext()
