"""What is left of a life that has already lasted some time."""

from functools import cached_property

import numpy as np

from relcalc.errors import HopelessError
from relcalc.lifetimes.base import Breaks, Lifetime, merged
from relcalc.lifetimes.families.exponential import Exponential
from relcalc.lifetimes.families.fixed import Fixed
from relcalc.lifetimes.families.uniform import Uniform
from relcalc.lifetimes.families.weibull import AgedWeibull, Weibull
from relcalc.lifetimes.redundancy.operand import Operand
from relcalc.lifetimes.tabulation.tabulated import Tabulated
from relcalc.numerics.arrays import TINY, Array, quiet
from relcalc.numerics.quadrature.convolution import integrate
from relcalc.numerics.quadrature.domain import Domain, Features
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times, earlier

_LEAST_SURVIVAL = 1e-100
_CANCELLING = 0.05  # a difference this small beside its terms is found by integrating the density instead


def aged(lifetime: Lifetime, age: float) -> Lifetime:
    """The law of T - age, given T > age."""
    if isinstance(lifetime, Exponential):
        return lifetime
    if isinstance(lifetime, Weibull):
        shape, scale, start = lifetime.shape, lifetime.scale, lifetime.location
        return Weibull(shape, scale, start - age) if age <= start else AgedWeibull(shape, scale, age - start)
    with quiet():
        survival = lifetime.at(Times.of(age)).survival[0]
    if survival < _LEAST_SURVIVAL:
        chance = "no chance" if survival == 0 else f"a chance of only {survival:.1e}"
        raise HopelessError(f"it has {chance} of surviving to its age of {age:g}", hint="lower `age`")
    if isinstance(lifetime, Fixed):
        return Fixed(lifetime.time - age)
    if isinstance(lifetime, Uniform):
        return Uniform(max(lifetime.low - age, 0.0), lifetime.high - age)
    return Aged(lifetime, age)


class Aged(Tabulated):
    def __init__(self, inner: Lifetime, age: float) -> None:
        self._inner, self._age = inner, age
        self._points = np.array(sorted(inner.breaks))
        self.discrete = inner.discrete

    def _inner_times(self, times: Times) -> Times:
        return earlier(times, -self._age, self._points)

    def compute(self, times: Times) -> tuple[Tails, Array]:
        start, later = self._inner.error_estimate(self._inner_times(Times.of(0.0))), self._inner_times(times)
        tails, error_bound = self._inner.at(later), self._inner.error_estimate(later).error
        lost = tails.failure - start.failure if start.failure[0] < 0.5 else start.survival - tails.survival
        # Errors of the inner tails are smooth, so even a short stretch of its density has the same relative error.
        error = start.error / np.maximum(start.smaller, TINY) + error_bound / np.maximum(tails.smaller, TINY)
        close = lost < _CANCELLING * start.smaller
        if close.any():
            lost[close], quadrature = self._mass_until(times.take(close))
            error[close] += quadrature / np.maximum(lost[close], TINY)
        total = tails.survival + lost
        return Tails(tails.survival / total, lost / total, tails.density / total), 10 * error

    def _mass_until(self, times: Times) -> tuple[Array, Array]:
        known = np.zeros((1, times.origin.size))
        for time, mass in zip(*self._inner.atoms, strict=True):
            if Times.of(time).since(self._age)[0] > 0:
                known += mass * (times.since(time - self._age) >= 0)
        domain = Domain(times, times, 0.0, self._features, self._features)
        total, error = integrate(
            domain, lambda x, _, dx: self._inner.at(self._inner_times(x)).density[None] * dx, known
        )
        return total[0], error[0]

    @cached_property
    def _features(self) -> Features:
        inner, breaks = Operand(self._inner).features, np.array(list(self.breaks))
        landmarks, scales = (Times(origin - self._age, offset) for origin, offset in (inner.landmarks, inner.scales))
        return Features(breaks, np.zeros(breaks.size), np.ones(breaks.size, dtype=bool), landmarks, scales)

    @cached_property
    def breaks(self) -> Breaks:
        later = [(time, order) for time, order in self._inner.breaks.items() if Times.of(time).since(self._age)[0] > 0]
        return merged([(0.0, 1.0), *((time - self._age, order) for time, order in later)])
