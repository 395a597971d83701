"""A life that follows one formula up to a time, and another from then on."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime, merged
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import Times


class Continued(Lifetime):
    """A mission and its next phase. `later` holds all that has failed before `start` too."""

    def __init__(self, earlier: Lifetime, start: float, later: Lifetime, relative_error: float = 0.0) -> None:
        """`relative_error` is what `later` leaves out of its own estimate."""
        self._earlier, self._start, self._later, self.relative_error = earlier, start, later, relative_error
        self._latest: tuple[bytes, Estimate] | None = None

    def at(self, times: Times) -> Tails:
        return Tails(*self._joined(times, lambda life, part: life.at(part)))

    def error_estimate(self, times: Times) -> Estimate:
        # Importance asks the same of every variant of a mission, and they have most of their parts in common.
        key = times.origin.tobytes() + times.offset.tobytes()
        if self._latest is None or self._latest[0] != key:
            found = Estimate(*self._joined(times, lambda life, part: life.error_estimate(part)))
            self._latest = key, found._replace(error=found.error + self.relative_error * found.smaller)
        return self._latest[1]

    def _joined(self, times: Times, ask: Callable[[Lifetime, Times], Tails | Estimate]) -> np.ndarray:
        begun, rows = times.since(self._start) >= 0, np.empty((3, times.origin.size))
        for life, own in ((self._earlier, ~begun), (self._later, begun)):
            if own.any():
                rows[:, own] = ask(life, times.take(own))
        return rows

    @cached_property
    def breaks(self) -> Breaks:
        return merged([*self._earlier.breaks.items(), (self._start, 0.0), *self._later.breaks.items()])
