"""The options that say how to simulate, and where the work runs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import TYPE_CHECKING, NamedTuple

import click

from relcalc.cli import console
from relcalc.cli.progress import Progress

if TYPE_CHECKING:
    from relcalc.backends.protocol import Sampling
    from relcalc.workers.protocol import Workers


class Simulation(NamedTuple):
    """The options as they were typed; None when one was not."""

    samples: int | None = None
    seed: int | None = None
    jobs: int | None = None
    scheduler: str | None = None

    def sampling(self) -> Sampling:
        from relcalc.backends.protocol import Sampling

        return Sampling(self.samples, Sampling.seed if self.seed is None else self.seed)

    def workers(self) -> AbstractContextManager[Workers | None]:
        if self.jobs is not None and self.scheduler is not None:
            raise click.UsageError("Give --jobs or --scheduler, not both: a cluster's workers set their own number.")
        if self.scheduler is None and self.jobs in (None, 1):
            return nullcontext()
        from relcalc.workers.opening import open_workers

        return open_workers(self.jobs or 1, self.scheduler)

    @contextmanager
    def opened(self, times: Iterable[float] = ()) -> Iterator[Sampling]:
        """The sampling, with its workers and a progress bar. R and F will be asked at `times`."""
        from dataclasses import replace

        with self.workers() as workers, Progress("simulating") as progress:
            yield replace(self.sampling(), times=tuple(times), workers=workers, progress=progress.update)

    def note_if_unused(self, backends: Iterable[str], about: str | None = None) -> None:
        given = [f"--{name}" for name, value in self._asdict().items() if value is not None]
        if given and "montecarlo" not in backends:
            console.warn([f"nothing was simulated, so {' and '.join(given)} had no effect"], about)
