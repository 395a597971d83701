"""Lifetimes that are costly to evaluate, and so are tabulated once. The costs of nested ones then only add."""

from abc import abstractmethod
from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.tabulation.table import ChebyshevTable
from relcalc.numerics.arrays import TINY, Array, quiet
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import Times


class Tabulated(Lifetime):
    """A subclass gives `breaks` and `compute`. Its range must not reach below its first break."""

    @abstractmethod
    def compute(self, times: Times) -> tuple[Tails, Array]:
        """The tails at finite times after the first break, and their relative error."""

    @cached_property
    def table(self) -> ChebyshevTable:
        with quiet():
            return ChebyshevTable(self.compute, self.breaks, costly=not isinstance(self, _Copy))

    def at(self, times: Times) -> Tails:
        return self.table.at(times)

    def error_estimate(self, times: Times) -> Estimate:
        return self.table.error_estimate(times)


class _Copy(Tabulated):
    def __init__(self, inner: Lifetime) -> None:
        self._inner = inner

    def compute(self, times: Times) -> tuple[Tails, Array]:
        tails = self._inner.at(times)
        return tails, self._inner.error_estimate(times).error / np.maximum(tails.smaller, TINY)

    @property
    def breaks(self) -> Breaks:
        return self._inner.breaks


def table_of(lifetime: Lifetime) -> ChebyshevTable:
    """The table of any lifetime, made once."""
    if not isinstance(lifetime, Tabulated):
        lifetime = vars(lifetime).setdefault("_tabulated", _Copy(lifetime))
    assert isinstance(lifetime, Tabulated)
    return lifetime.table
