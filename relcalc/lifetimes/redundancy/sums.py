"""Sums of independent lives: one runs after the other."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TypeVar

import numpy as np

from relcalc import limits
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.families.discrete import Discrete
from relcalc.lifetimes.families.exponential import Exponential
from relcalc.lifetimes.families.fixed import Fixed
from relcalc.lifetimes.families.gamma import Gamma
from relcalc.lifetimes.moments import Moments
from relcalc.lifetimes.redundancy.kinks import kinks, live_breaks, summed
from relcalc.lifetimes.redundancy.operand import Operand, against, normalised
from relcalc.lifetimes.tabulation.tabulated import Tabulated
from relcalc.lifetimes.transforms.shifted import Shifted
from relcalc.numerics.arrays import Array
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times

T = TypeVar("T")


def plus(first: Lifetime, second: Lifetime) -> Lifetime:
    """The sum of two independent lives, in closed form where there is one."""
    for one, other in ((first, second), (second, first)):
        if isinstance(one, Fixed):
            return _delayed(other, one.time)
        if isinstance(one, Shifted):
            return _delayed(plus(one.inner, other), one.delay)
    if isinstance(first, Exponential | Gamma) and isinstance(second, Exponential | Gamma) and first.rate == second.rate:
        return Gamma(getattr(first, "shape", 1.0) + getattr(second, "shape", 1.0), first.rate)
    if first.discrete and second.discrete:
        return _discrete_sum(first, second)
    return Doubled(first) if first is second else Sum(first, second)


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


class Sum(Tabulated):
    """Nothing is integrated until the distribution is asked for: the moments come from the parts'."""

    def __init__(self, first: Lifetime, second: Lifetime) -> None:
        self._parts = first, second

    @cached_property
    def _operands(self) -> list[Operand]:
        # The integral runs over the first one's range, in as many pieces as it has.
        return [Operand(part) for part in sorted(self._parts, key=lambda part: (not part.discrete, len(part.breaks)))]

    def compute(self, times: Times) -> tuple[Tails, Array]:
        first, second = self._operands
        tails, errors = against(first, second, times, times, 1.0)
        return normalised(tails._replace(survival=tails.survival + first.at(times).survival), errors, first, second)

    @cached_property
    def breaks(self) -> Breaks:
        # A sum's own are all live, and asking its table would put off a refusal until that was built.
        first, second = (part.breaks if isinstance(part, Sum) else live_breaks(part) for part in self._parts)
        return kinks(summed(first, second))

    @cached_property
    def moments(self) -> Moments:
        return self._parts[0].moments.plus(self._parts[1].moments)


class Doubled(Sum):
    """Two copies of one life. One of them is the shorter, so symmetry leaves half of the range to integrate."""

    def __init__(self, part: Lifetime) -> None:
        super().__init__(part, part)

    @cached_property
    def _operands(self) -> list[Operand]:
        return [Operand(self._parts[0])] * 2

    def compute(self, times: Times) -> tuple[Tails, Array]:
        part = self._operands[0]
        if len(part.lifetime.breaks) > 1 or part.lifetime.atoms[0].size:
            return super().compute(times)
        halves = Times(times.origin / 2, times.offset / 2)
        (survival, failure, density), errors = against(part, part, halves, times, 1.0)
        alive, dead, _ = part.at(halves)
        # Both ending in the first half is counted twice. It is part of the result, so this loses one bit at most.
        return normalised(Tails(2 * survival + alive**2, 2 * failure - dead**2, 2 * density), 2 * errors, part, part)
