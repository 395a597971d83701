"""Sums of independent lives: one runs after the other."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import TypeVar

import numpy as np

from relcalc import limits
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Breaks, Lifetime, merged
from relcalc.lifetimes.families.discrete import Discrete
from relcalc.lifetimes.families.exponential import Exponential
from relcalc.lifetimes.families.fixed import Fixed
from relcalc.lifetimes.families.gamma import Gamma
from relcalc.lifetimes.moments import Moments
from relcalc.lifetimes.operand import Operand, against, normalised
from relcalc.lifetimes.shifted import Shifted
from relcalc.lifetimes.tabulated import Tabulated
from relcalc.lifetimes.tails import Tails
from relcalc.numerics.arrays import Array
from relcalc.numerics.times import Times

T = TypeVar("T")

_SMOOTH = 4.5  # a kink of higher order costs less to resolve by halving than to treat as a break
_ANCHORS = 8  # the most breaks kept that mark a narrow peak and no kink


def plus(first: Lifetime, second: Lifetime) -> Lifetime:
    """In closed form where there is one."""
    for one, other in ((first, second), (second, first)):
        if isinstance(one, Fixed):
            return _delayed(other, one.time)
        if isinstance(one, Shifted):
            return _delayed(plus(one.inner, other), one.delay)
    if isinstance(first, Exponential | Gamma) and isinstance(second, Exponential | Gamma) and first.rate == second.rate:
        return Gamma(getattr(first, "shape", 1.0) + getattr(second, "shape", 1.0), first.rate)
    if first.discrete and second.discrete:
        return _discrete_sum(first, second)
    return Sum(first, second)


def repeated(item: T, copies: int, join: Callable[[T, T], T]) -> T:
    """Copies (one at least) joined by doubling, in about log2(copies) steps."""
    if copies == 1:
        return item
    half = repeated(item, copies // 2, join)
    double = join(half, half)
    return join(item, double) if copies % 2 else double


def chained(items: Sequence[T], join: Callable[[T, T], T]) -> T:
    """Items joined in order, as a balanced tree, through which errors pass fewest times."""
    middle = len(items) // 2
    return join(chained(items[:middle], join), chained(items[middle:], join)) if middle else items[0]


def _delayed(lifetime: Lifetime, delay: float) -> Lifetime:
    if isinstance(lifetime, Fixed):
        return Fixed(lifetime.time + delay)
    if isinstance(lifetime, Shifted):
        return Shifted(lifetime.inner, lifetime.delay + delay)
    return Shifted(lifetime, delay) if delay else lifetime


def _discrete_sum(first: Lifetime, second: Lifetime) -> Lifetime:
    (times, masses), (other_times, other_masses) = first.atoms, second.atoms
    if times.size * other_times.size <= 1000 * limits.POINT_MASSES:
        never = first.never + second.never * masses.sum()
        total = Discrete(np.add.outer(times, other_times).ravel(), np.outer(masses, other_masses).ravel(), never)
        if len(total.breaks) <= limits.POINT_MASSES:
            return total
    raise UnsolvableError(f"its life can end at too many distinct times (the limit is {limits.POINT_MASSES:,})")


def kinks(candidates: Iterable[tuple[float, float]]) -> Breaks:
    """The breaks of an integral that are worth keeping: the first, the last, and the sharp ones between."""
    every = merged(candidates)
    ends = (min(every), max(every))
    anchors = sum(order == math.inf for order in every.values()) <= _ANCHORS
    kept = {
        time: order
        for time, order in every.items()
        if time in ends or order < _SMOOTH or (anchors and order == math.inf)
    }
    if len(kept) > limits.KINKS:
        raise UnsolvableError(
            f"its distribution has too many kinks and jumps ({len(kept):,}; the limit is {limits.KINKS})"
        )
    return kept


def summed_breaks(first: Breaks, second: Breaks, slope: float = 1.0) -> list[tuple[float, float]]:
    if len(first) * len(second) > 1000 * limits.KINKS:
        raise UnsolvableError(f"its members have too many kinks and jumps (the limit is {limits.KINKS})")
    return [(slope * a + b, p + q) for a, p in first.items() for b, q in second.items()]


class Sum(Tabulated):
    def __init__(self, first: Lifetime, second: Lifetime) -> None:
        if second.discrete or (len(second.breaks) < len(first.breaks) and not first.discrete):
            first, second = second, first
        self._first, self._second = Operand(first), Operand(second)
        self._breaks = kinks(summed_breaks(first.breaks, second.breaks))

    def compute(self, times: Times) -> tuple[Tails, Array]:
        tails, errors = against(self._first, self._second, times, times, 1.0)
        tails = tails._replace(survival=tails.survival + self._first.at(times).survival)
        return normalised(tails, errors, self._first, self._second)

    @property
    def breaks(self) -> Breaks:
        return self._breaks

    @cached_property
    def moments(self) -> Moments:
        return self._first.lifetime.moments.plus(self._second.lifetime.moments)
