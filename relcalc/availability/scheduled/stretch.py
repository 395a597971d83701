"""A tested component from a fresh start up to its first hidden failure. Until then the calendar plays no part."""

from functools import cached_property

import numpy as np

from relcalc.availability.renewal.episodes import Episodes
from relcalc.availability.renewal.kernel import Kernel, time_to_survival, typical
from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.families.probability import Probability
from relcalc.lifetimes.transforms.mixture import mixture
from relcalc.numerics.arrays import Array
from relcalc.numerics.periodic.pieces import Values
from relcalc.numerics.periodic.table import Table
from relcalc.numerics.times import Times

_LEFT_OUT = 1e-14  # the chance that a stretch outlasts its `reach`
_TABULATED = 1e-10  # the relative error of a sum of two laws


class Stretch:
    """`first` is the time to the first failure. A detected one is followed by a `cycle` of `repair` and life."""

    def __init__(self, first: Lifetime, cycle: Lifetime, repair: Lifetime, detected: float) -> None:
        self._first, self._cycle, self._repair, self._detected = first, cycle, repair, detected

    @cached_property
    def reach(self) -> float:
        cycles = np.log(_LEFT_OUT) / np.log(self._detected) if self._detected else 0.0
        longest = max(time_to_survival(each, _LEFT_OUT * (1 - self._detected)) for each in (self._first, self._cycle))
        return float(longest + 2 * cycles * self._cycle.moments.mean)

    @property
    def error(self) -> float:
        """Relative."""
        return _TABULATED + (self._later.error if self._detected else 0.0)

    def over(self, start: Array, span: Array) -> Array:
        """Rows: the chance of the hidden failure in each span; the intensity and chance of repair at its end."""
        starts, which = np.unique(start, return_inverse=True)
        before, after = np.array(self._first.at(Times.of(starts)))[:, which], self._first.at(Times(start, span))
        failures = np.where(after.failure < 0.5, after.failure - before[1], before[0] - after.survival)
        rows = np.array([np.maximum(failures, 0.0), after.density, np.zeros_like(failures)])
        if self._detected:
            rows += self._later.over(start, span)
        rows[0] *= 1 - self._detected
        return rows

    @cached_property
    def _later(self) -> Table:
        """The intensity of the failures after the first, and the chance of being in repair after a detected one."""
        onward = mixture([(self._detected, self._cycle), (1 - self._detected, Probability(0.0, 1.0))])
        repairs = Episodes(self._first, Kernel(onward), Kernel(self._repair))

        def functions(times: Array) -> Values:
            (rate, rate_error), (chance, error) = repairs.intensity(times), self._detected * repairs.chance(times)
            later = rate - self._first.at(Times.of(times)).density
            return Values(np.array([later, chance]), np.array([rate_error, error]))

        shortest = min(typical(each) or np.inf for each in (self._first, self._repair))
        marks = np.geomspace(shortest / 8, self.reach, max(int(np.log(8 * self.reach / shortest)), 2))
        breaks = [
            one + other for one in self._first.breaks for other in (0.0, *self._repair.breaks, *self._cycle.breaks)
        ]
        return Table(functions, np.unique([0.0, *marks, *(time for time in breaks if 0 < time < self.reach)]))
