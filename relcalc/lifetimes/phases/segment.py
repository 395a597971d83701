"""An item's life up to the end of one phase, given that it worked when it was last needed."""

from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime, merged
from relcalc.numerics.arrays import EPSILON, TINY, Array, quiet
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import Times, snapped


class Segment(Lifetime):
    """An item's life during one phase, on the mission's clock.

    From `start` to `end` the item ages at `speed`, beginning at `age`; after that its state is frozen. If `survived` is
    given, the item is known to have outlived that age. A failure before `start` appears at `start`. An item works while
    all of its segments do, and they are independent (Esary and Ziehms, 1975).
    """

    def __init__(
        self, life: Lifetime, span: tuple[float, float], age: float, aging: float, survived: float | None
    ) -> None:
        """`aging` is the age that it gains in the span."""
        self._life, (self._start, self._end), self._age = life, span, age
        self._speed = aging / (self._end - self._start)
        self._own_breaks = np.array(sorted(life.breaks))
        self._last_age = self._on_breaks(np.array([age + aging]), self._end)
        self._earlier = Estimate(np.ones(1), np.zeros(1), np.zeros(1))
        if survived is not None:
            with quiet():
                self._earlier = life.error_estimate(Times.of(self._on_breaks(np.array([survived]), 0.0)))

    def _on_breaks(self, ages: Array, times: float | Array) -> Array:
        """An age that misses a break of the life only by its own rounding, or by that of its time, is at the break."""
        return snapped(ages, self._own_breaks, np.maximum(ages, self._speed * times))

    def _ages(self, times: Times) -> tuple[Times, Array]:
        """The item's age at each time, and the speed at which it is aging then."""
        running = times.since(self._end) < 0
        clock = np.minimum(times.origin, 2 * self._end)
        ages = self._age + self._speed * Times.of(clock).since(self._start)
        origin = np.where(running, self._on_breaks(ages, clock), self._last_age)
        return Times(origin, np.where(running, self._speed * times.offset, 0.0)), np.where(running, self._speed, 0.0)

    def at(self, times: Times) -> Tails:
        if self._is_over(times):
            survival, failure, _ = self.final
            return Tails(*np.array([survival, failure, [0.0]]).repeat(times.origin.size, axis=1))
        ages, speed = self._ages(times)
        tails = self._life.at(ages)
        density = np.where(speed > 0, speed * tails.density, 0.0)
        return Tails(*self._conditional(tails.survival, tails.failure, density, times))

    def error_estimate(self, times: Times) -> Estimate:
        if self._is_over(times):
            return Estimate(*np.array(self.final).repeat(times.origin.size, axis=1))
        return self._estimate(times)

    def _is_over(self, times: Times) -> bool:
        return bool((times.since(self._end) >= 0).all())

    @cached_property
    def final(self) -> Estimate:
        """The segment's state at the end of its phase, which it keeps ever after."""
        return self._estimate(Times.of(self._end))

    def _estimate(self, times: Times) -> Estimate:
        ages, _ = self._ages(times)
        survival, failure, error = self._life.error_estimate(ages)
        if self._age:  # the sum that gave the age was rounded
            error = error + np.nan_to_num(2 * EPSILON * ages.origin * self._life.at(ages).density, posinf=0.0)
        share = np.where(failure < 0.5, 1.0, survival / np.maximum(self._earlier.survival, TINY))
        return Estimate(*self._conditional(survival, failure, error + share * self._earlier.error, times))

    def _conditional(self, survival: Array, failure: Array, third: Array, times: Times) -> list[Array]:
        alive, dead, _ = self._earlier
        since = np.maximum(np.where(failure < 0.5, failure - dead, alive - survival), 0.0)
        rows = (
            np.array([np.minimum(survival, alive), since, third]) / alive if alive[0] > TINY else [[0.0], [1.0], [0.0]]
        )
        return list(np.where(times.since(self._start) >= 0, rows, [[1.0], [0.0], [0.0]]))

    @cached_property
    def breaks(self) -> Breaks:
        found = [(self._start, 0.0), (self._end, 1.0)]
        for age, order in self._life.breaks.items():
            if self._age < age <= self._last_age[0] and self._speed:
                found.append(
                    (self._end if age == self._last_age[0] else self._start + (age - self._age) / self._speed, order)
                )
        return merged(found)
