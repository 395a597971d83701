"""The one interface that every back end produces and every analysis consumes."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Self

import numpy as np

from relcalc.errors import UnsolvableError
from relcalc.lifetimes.moments import INFINITE, Moments
from relcalc.lifetimes.tail_quadrature import TailQuadrature
from relcalc.numerics.arrays import EPSILON, TINY, Array, quiet
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import SNAP, Times

# Where a distribution is not smooth: time -> order p, meaning that F gains a term |t - time|^p there.
# A point mass has order 0 and a jump of the density order 1; too low an order costs only time.
Breaks = Mapping[float, float]

# Below this order, F gains mass that matters closer to a break than a float can stand.
_STEEP = 0.15
LEAST_SURVIVAL = 1e-200  # to divide a density by; below it, products of chances may have underflowed


def merged(breaks: Iterable[tuple[float, float]]) -> Breaks:
    """In the order of time, with the lowest order wherever times are the same but for rounding."""
    result: dict[float, float] = {}
    last = -math.inf
    for time, order in sorted(set(breaks)):
        if time - last > SNAP * abs(time):
            last = time
        result[last] = min(order, result.get(last, order))
    return result


class Lifetime(ABC):
    """The distribution of a failure time. A subclass gives `at` and `breaks`; the rest has a general default.

    Callers of `at`, `error_estimate` and `hazard` hold `numerics.arrays.quiet()`.
    """

    statistical = False  # estimated from a sample, so `error_estimate` is the half-width of a 95% interval
    samples = 0  # if so, the size of the smallest sample behind it
    relative_error = 8 * EPSILON  # of either tail, for the default `error_estimate`
    cheap = False  # `at` is quicker than a table would be, so none is made
    discrete = False  # known to be nothing but point masses
    ends: tuple[Lifetime, Lifetime] | None = None  # of a life that is known only as a range: the shortest, the longest

    @abstractmethod
    def at(self, times: Times) -> Tails:
        """Both tails and the density, never NaN, for any times: negative and infinite ones too."""

    @property
    @abstractmethod
    def breaks(self) -> Breaks:
        """The start of the range, a finite end, and every point mass and kink. Never empty, and all finite.

        Integration works in log distance from the nearest break, so a peak narrower than about 1e-4 of its own
        time should have one beside it (of order infinity), and `at` should use `Times.since` on it.
        """

    def error_estimate(self, times: Times) -> Estimate:
        """Both tails, and the absolute error of the smaller."""
        tails = self.at(times)
        smaller = tails.smaller
        # A small probability is an exponential, which multiplies the rounding of its argument.
        rounding = -4 * EPSILON * np.log(np.maximum(smaller, TINY))
        return tails.with_error(smaller * (self.relative_error + rounding))

    def hazard(self, times: Times) -> Array:
        """NaN where it is undefined, or where the survival is too small to divide by and `hazards` cannot tell."""
        survival, _, density = self.at(times)
        known = survival > LEAST_SURVIVAL
        return density / survival if known.all() else np.where(known, density / survival, self.hazards(times)[1])

    def hazards(self, times: Times) -> tuple[Array, Array]:
        """The cumulative hazard and the hazard rate, or NaN. A subclass may give them even where R underflows."""
        tails = self.at(times)
        known = tails.survival > (0 if self.discrete else LEAST_SURVIVAL)
        cumulative = np.where(known, tails.cumulative_hazard, np.inf if self.discrete else np.nan)
        return cumulative, np.where(known, tails.density / tails.survival, np.nan)

    @cached_property
    def moments(self) -> Moments:
        with quiet():
            return INFINITE if self.quadrature.never > 0 else self.quadrature.moments()

    def quantiles(self, failure: Array, survival: Array, *, beyond: bool = False) -> Array:
        """The first times at which F reaches (with `beyond`: exceeds) each level, given by both of its tails."""
        with quiet():
            return self.quadrature.quantiles(failure, survival, beyond)

    def quantile_errors(self, failure: Array, survival: Array) -> Array | None:
        """The quantiles' errors, where they are known better than from `error_estimate` and the density."""
        return None

    @cached_property
    def quadrature(self) -> TailQuadrature:
        with quiet():
            return TailQuadrature(self.at, self.error_estimate, list(self.breaks), rough=self.statistical)

    @cached_property
    def atoms(self) -> tuple[Array, Array]:
        """The finite times that hold point masses, and the masses."""
        times = np.array(sorted(time for time, order in self.breaks.items() if order < _STEEP))
        if not times.size:
            return times, times
        with quiet():
            before, after = self.at(Times.just_before(times)), self.at(Times.just_after(times))
        mass = np.where(after.failure < 0.5, after.failure - before.failure, before.survival - after.survival)
        return times[mass > 0], mass[mass > 0]

    @property
    def never(self) -> float:
        """The chance of never failing."""
        with quiet():
            return float(self.at(Times.of(math.inf)).survival[0])

    @property
    def family(self) -> Hashable | None:
        """A key shared by the lifetimes that can be `stacked` together; None if this one cannot be."""
        return None

    @classmethod
    def stacked(cls, lifetimes: Sequence[Self]) -> Lifetime:
        """One lifetime whose `at` and `error_estimate` give a row for each of these, from one pass of NumPy."""
        raise TypeError(f"{cls.__name__} has no family")


def integrable(lifetime: Lifetime) -> Lifetime:
    """The lifetime, for use under an integral. A simulated one is refused, because of its steps and noise."""
    if lifetime.statistical:
        raise UnsolvableError("it needs an integral over a member that only simulation solves")
    return lifetime
