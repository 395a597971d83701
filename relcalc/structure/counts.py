"""The distribution of a number of failures, at many times at once, up to a cap. All sums are of positive terms."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relcalc.numerics.arrays import Array
from relcalc.numerics.tails import Tails


class Count(NamedTuple):
    """Rows are indexed by j below the cap; rows of zeros may be left off the end."""

    exactly: Array  # P(N = j)
    capped: Array  # P(N >= cap)
    slope: Array  # d/dt P(N > j)

    @classmethod
    def of_renewals(cls, renewals: Sequence[Tails]) -> "Count":
        """From the distributions of the times of failures 1 to cap."""
        survival, failure, density = np.array(renewals).swapaxes(0, 1)
        # P(N = j) is a difference, but in the smaller tail its rounding is small beside any total that it enters.
        between = np.where(failure[:-1] < 0.5, failure[:-1] - failure[1:], survival[1:] - survival[:-1])
        return cls(np.concatenate([survival[:1], np.maximum(between, 0.0)]), failure[-1], density)

    def plus(self, other: "Count", cap: int) -> "Count":
        """Of the sum of two independent counts."""
        mine, theirs = self.exactly, other.exactly
        if len(mine) < len(theirs):
            return other.plus(self, cap)
        if other is self:
            slope = 2 * _product(self.slope, mine, cap)
        else:
            slope = _product(self.slope, theirs, cap) + _product(mine, other.slope, cap)
        return Count(_product(mine, theirs, cap), self._capped_with(other, cap), slope)

    def outcome_with(self, other: "Count") -> Tails:
        """Whether the sum of two counts with all their rows has reached the cap: `plus`, at far less cost."""
        below = _dot(other.exactly, self.exactly.cumsum(axis=0)[::-1])
        slope = _dot(self.slope, other.exactly[::-1]) + _dot(other.slope, self.exactly[::-1])
        return Tails(below, self._capped_with(other, len(self.exactly)), slope)

    def _capped_with(self, other: "Count", cap: int) -> Array:
        capped: Array = other.capped * (self.capped + self.exactly.sum(axis=0))
        reach = self.capped
        for j, chance in enumerate(other.exactly):
            if cap - j < len(self.exactly):
                reach = reach + self.exactly[cap - j]  # P(this count >= cap - j)
            capped += chance * reach
        return capped

    def times(self, copies: int, cap: int) -> "Count":
        """Of the sum of independent copies (one at least), by doubling."""
        if copies == 1:
            return self
        half = self.times(copies // 2, cap)
        double = half.plus(half, cap)
        return double.plus(self, cap) if copies % 2 else double


def _dot(first: Array, second: Array) -> Array:
    total: Array = np.einsum("j...,j...->...", first, second)
    return total


def _product(long: Array, short: Array, cap: int) -> Array:
    """The first rows of the product of two power series."""
    product = np.zeros((min(cap, len(long) + len(short) - 1), *long.shape[1:]))
    if len(short) < 4:
        for j, row in enumerate(short):
            product[j : j + len(long)] += row * long[: cap - j]
        return product
    for power in range(len(product)):
        first, last = max(power - len(long) + 1, 0), min(power, len(short) - 1)
        product[power] = _dot(short[first : last + 1], long[power - last : power - first + 1][::-1])
    return product
