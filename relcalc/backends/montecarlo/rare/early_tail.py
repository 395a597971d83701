"""A simulated life whose early tail, where that is known too roughly, comes from a rare-event simulation."""

from collections.abc import Sequence

import numpy as np

from relcalc.backends.montecarlo.rare.hazard_curve import Hazards
from relcalc.backends.montecarlo.rare.stretches import Stretch
from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.moments import Moments
from relcalc.numerics.arrays import Array, quiet
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import Times


class WithEarlyTail(Lifetime):
    """Moments and quantiles are those of the life as it was."""

    statistical = True

    def __init__(self, sampled: Lifetime, stretches: Sequence[Stretch]) -> None:
        self._sampled, self._hazards, self.samples = sampled, Hazards(stretches), sampled.samples

    @quiet()
    def at(self, times: Times) -> Tails:
        values, rates, _ = self._hazards.at(times.value)
        early, late = Tails.from_hazard(values, rates), self._sampled.at(times)
        is_early = self._is_early(times, early.failure, late.failure)
        return Tails(*(np.where(is_early, first, second) for first, second in zip(early, late, strict=True)))

    @quiet()
    def error_estimate(self, times: Times) -> Estimate:
        values, _, errors = self._hazards.at(times.value)
        tails, late = self.at(times), self._sampled.error_estimate(times)
        is_inside = (times.value >= 0) & (times.value <= self._hazards.times[-1])
        return tails.with_error(np.where(is_inside, np.exp(-values) * errors, late.error))

    def _is_early(self, times: Times, early: Array, late: Array) -> Array:
        """Also past the last stretch, until the sample has caught up, so that F never falls."""
        return np.asarray((times.value >= 0) & ((times.value <= self._hazards.times[-1]) | (late < early)))

    @property
    def breaks(self) -> Breaks:
        return self._sampled.breaks

    @property
    def moments(self) -> Moments:
        return self._sampled.moments

    def quantiles(self, failure: Array, survival: Array, *, beyond: bool = False) -> Array:
        return self._sampled.quantiles(failure, survival, beyond=beyond)

    def quantile_errors(self, failure: Array, survival: Array) -> Array | None:
        return self._sampled.quantile_errors(failure, survival)
