"""A life that is known only to lie among several."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime, merged
from relcalc.lifetimes.moments import Moments
from relcalc.lifetimes.transforms.mixture import mixture
from relcalc.numerics.arrays import TINY, Array, quiet
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import Times


class Bracketed(Lifetime):
    """Half-way between the first two lives, with errors that reach every one of them.

    With `ordered` there are just two, and the first is at every time the likelier to have failed.
    """

    def __init__(self, lives: Sequence[Lifetime], *, ordered: bool = False) -> None:
        self._lives, self._middle = lives, mixture([(0.5, life) for life in lives[:2]])
        self.discrete = all(life.discrete for life in lives)
        self.statistical, self.samples = lives[0].statistical, lives[0].samples
        self.ends = (lives[0], lives[1]) if ordered else (_Envelope(lives, 1), _Envelope(lives, -1))

    def at(self, times: Times) -> Tails:
        return self._middle.at(times)

    @cached_property
    def breaks(self) -> Breaks:
        return _all_breaks(self._lives)

    def error_estimate(self, times: Times) -> Estimate:
        middle = self.at(times)
        early = middle.failure < middle.survival
        ends = [life.error_estimate(times) for life in self._lives]
        gaps = [np.abs(np.where(early, end.failure, end.survival) - middle.smaller) + end.error for end in ends]
        return middle.with_error(np.max(gaps, axis=0))

    def quantile_errors(self, failure: Array, survival: Array) -> Array:
        middle = self.quantiles(failure, survival)
        ends = np.concatenate([_quantile_ranges(life, failure, survival) for life in self._lives])
        gaps: Array = np.abs(np.subtract(ends, middle, out=np.zeros_like(ends), where=ends != middle)).max(axis=0)
        return gaps

    @cached_property
    def moments(self) -> Moments:
        middle, ends = self._middle.moments, [life.moments for life in self._lives]
        if math.isinf(middle.mean):
            return middle._replace(mean_error=math.inf) if any(end.mean < math.inf for end in ends) else middle
        spread = max(abs(end.fourth / middle.fourth - 1) for end in ends) if 0 < middle.fourth < math.inf else 0.0
        return middle._replace(
            mean_error=max(abs(end.mean - middle.mean) + end.mean_error for end in ends),
            spread_error=middle.spread_error + spread,
        )


class _Envelope(Lifetime):
    """At each time, that one of the lives whose F is the greatest (`sign` 1) or the least (-1). They may cross."""

    def __init__(self, lives: Sequence[Lifetime], sign: int) -> None:
        self._lives, self._sign = lives, sign
        self.discrete = all(life.discrete for life in lives)

    def at(self, times: Times) -> Tails:
        return Tails(*self._outermost(np.array([life.at(times) for life in self._lives])))

    def error_estimate(self, times: Times) -> Estimate:
        return Estimate(*self._outermost(np.array([life.error_estimate(times) for life in self._lives])))

    @cached_property
    def breaks(self) -> Breaks:
        return _all_breaks(self._lives)

    def _outermost(self, values: Array) -> Array:
        log_odds = np.log(values[:, 1]) - np.log(values[:, 0])  # which keeps the digits of both tails
        return np.take_along_axis(values, (self._sign * log_odds).argmax(axis=0)[None, None], axis=0).squeeze(0)


def _all_breaks(lives: Sequence[Lifetime]) -> Breaks:
    return merged(item for life in lives for item in life.breaks.items())


@quiet()
def _quantile_ranges(life: Lifetime, failure: Array, survival: Array) -> Array:
    """A row of quantiles or, for a sample, a row for either end of their intervals."""
    times = life.quantiles(failure, survival)
    if not life.statistical:
        return times[None]
    error = life.error_estimate(Times.of(times)).error
    moved = (np.clip([failure + step, survival - step], TINY, 1.0) for step in (-error, error))
    return np.array([life.quantiles(*levels) for levels in moved])
