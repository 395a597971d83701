"""The distribution of a number of failures, at many times at once, up to a cap. All sums are of positive terms."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relcalc.lifetimes.tails import Tails
from relcalc.numerics.arrays import Array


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
        exactly = np.zeros((min(cap, len(mine) + len(theirs) - 1), *mine.shape[1:]))
        slope = np.zeros_like(exactly)
        reach = self.capped  # P(this count >= cap - j)
        capped = other.capped * (self.capped + mine.sum(axis=0))
        for j, chance in enumerate(theirs):
            rows = min(len(mine), cap - j)
            exactly[j : j + rows] += chance * mine[:rows]
            slope[j : j + rows] += chance * self.slope[:rows] + other.slope[j] * mine[:rows]
            if rows < len(mine):
                reach = reach + mine[rows]
            capped += chance * reach
        return Count(exactly, capped, slope)

    def times(self, copies: int, cap: int) -> "Count":
        """Of the sum of independent copies (one at least), by doubling."""
        if copies == 1:
            return self
        half = self.times(copies // 2, cap)
        double = half.plus(half, cap)
        return double.plus(self, cap) if copies % 2 else double
