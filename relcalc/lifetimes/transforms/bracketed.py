"""A life that is known only to lie among several."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime, merged
from relcalc.lifetimes.moments import Moments
from relcalc.lifetimes.transforms.mixture import mixture
from relcalc.numerics.arrays import Array
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import Times


class Bracketed(Lifetime):
    """Half-way between the first two lives, with errors that reach every one of them."""

    def __init__(self, lives: Sequence[Lifetime]) -> None:
        self._lives, self._middle = lives, mixture([(0.5, life) for life in lives[:2]])
        self.discrete = all(life.discrete for life in lives)

    def at(self, times: Times) -> Tails:
        return self._middle.at(times)

    @cached_property
    def breaks(self) -> Breaks:
        return merged(item for life in self._lives for item in life.breaks.items())

    def error_estimate(self, times: Times) -> Estimate:
        middle = self.at(times)
        early = middle.failure < middle.survival
        ends = [life.error_estimate(times) for life in self._lives]
        gaps = [np.abs(np.where(early, end.failure, end.survival) - middle.smaller) + end.error for end in ends]
        return middle.with_error(np.max(gaps, axis=0))

    def quantile_errors(self, failure: Array, survival: Array) -> Array:
        middle = self.quantiles(failure, survival)
        ends = np.array([life.quantiles(failure, survival) for life in self._lives])
        gaps: Array = np.abs(np.subtract(ends, middle, out=np.zeros_like(ends), where=ends != middle)).max(axis=0)
        return gaps

    @cached_property
    def moments(self) -> Moments:
        middle, ends = self._middle.moments, [life.moments for life in self._lives]
        if not np.isfinite(middle.fourth):
            return middle
        spread = max(abs(end.fourth / middle.fourth - 1) for end in ends) if middle.fourth else 0.0
        return middle._replace(
            mean_error=max(abs(end.mean - middle.mean) + end.mean_error for end in ends),
            spread_error=middle.spread_error + spread,
        )
