"""k-out-of-n groups of identical members, at a cost that is free of n."""

import math
from collections.abc import Hashable, Sequence

import numpy as np

from relcalc.numerics.arrays import Array
from relcalc.numerics.special import beta_tails, binomial_term
from relcalc.numerics.tails import Tails
from relcalc.structure.function import StructureFunction

_SUMMED = 12  # up to this n, the binomial terms are quicker than the incomplete beta function


class OrderStatistic(StructureFunction):
    """The time of failure number `failures`, when `needed` = n - failures + 1 members were still working.

    Its F is the incomplete beta function I_F(failures, needed), which also has a meaning when `needed` is not whole.
    """

    def __init__(self, failures: int, needed: float) -> None:
        self.failures, self.needed = failures, needed
        self._summed = isinstance(needed, int) and failures + needed - 1 <= _SUMMED
        if not self._summed:
            self.relative_error = 1e-13

    def combine(self, members: Sequence[Tails]) -> Tails:
        survival, failure, density = members[0]
        if self._summed:
            works, failed, slope = _binomial_sums(self.failures, int(self.needed), survival, failure)
        else:
            failed, works = beta_tails(self.failures, self.needed, failure, survival)
            n = self.failures + self.needed - 1
            slope = n * binomial_term(self.failures - 1, self.needed - 1, failure, survival)
        slope *= density
        slope[np.isnan(slope)] = 0.0
        return Tails(works, failed, slope)

    @property
    def settings(self) -> Hashable:
        return self.failures, self.needed


def _binomial_sums(failures: int, needed: int, survival: Array, failure: Array) -> tuple[Array, Array, Array]:
    """S, F and dF/dF_member, from the negative binomial form, which needs only k and n - k + 1 terms."""
    alive, dead = _power(survival, needed - 1), _power(failure, failures - 1)
    works = _rising_series(needed, failures, failure)
    works *= alive
    works *= survival
    failed = _rising_series(failures, needed, survival)
    failed *= dead
    failed *= failure
    slope = alive * dead
    slope *= failures * math.comb(failures + needed - 1, failures)
    return np.minimum(works, 1.0, out=works), np.minimum(failed, 1.0, out=failed), slope


def _rising_series(order: int, terms: int, x: Array) -> Array:
    """The first terms of the power series of (1 - x)^-order."""
    if terms == 1:
        return np.ones_like(x)
    total = x * math.comb(order + terms - 2, terms - 1)
    for j in range(terms - 2, 0, -1):
        total += math.comb(order + j - 1, j)
        total *= x
    total += 1
    return total


def _power(x: Array, exponent: int) -> Array:
    result = x if exponent else np.ones_like(x)
    for _ in range(exponent - 1):
        result = result * x
    return result
