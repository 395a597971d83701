"""What all static structures share: passing questions down to their members, once each."""

import copy
from abc import abstractmethod
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import Self

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime, merged
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times

Copies = tuple[Lifetime, int]
Question = Callable[[Lifetime], Tails]

_STACKABLE = 64  # the most nodes in a structure that can be stacked with its like


class Structure(Lifetime):
    """A subclass gives `combine`, which is pointwise, and linear in the densities."""

    _parents = 0

    def __init__(self, members: Sequence[Lifetime]) -> None:
        self.members = members
        self._size = 1
        self._latest: dict[bool, tuple[Times, Tails]] = {}
        statistical, discrete = False, True
        for member in members:
            statistical |= member.statistical
            discrete &= member.discrete
            if isinstance(member, Structure):
                member._parents += 1
                self._size += member._size
            else:
                self._size += 1
        self.statistical, self.discrete = statistical, discrete
        if statistical:
            self.samples = min((member.samples for member in members if member.samples), default=0)

    @abstractmethod
    def combine(self, tails: list[Tails]) -> Tails: ...

    def at(self, times: Times) -> Tails:
        return self._once(self._at, times, error_estimate=False)

    def error_estimate(self, times: Times) -> Tails:
        return self._once(self._error_estimate, times, error_estimate=True)

    def _once(self, work: Callable[[Times], Tails], times: Times, *, error_estimate: bool) -> Tails:
        """A block with several parents gets the same question from each. Without this, depth would multiply."""
        if self._parents < 2 or self._size <= _STACKABLE:
            return work(times)
        if error_estimate not in self._latest or self._latest[error_estimate][0] is not times:
            self._latest[error_estimate] = (times, work(times))
        return self._latest[error_estimate][1]

    def _combined(self, ask: Question) -> Tails:
        return self.combine([ask(member) for member in self.members])

    def _at(self, times: Times) -> Tails:
        return self._combined(lambda member: member.at(times))

    def _error_estimate(self, times: Times) -> Tails:
        if self.statistical:
            # Where a sample saw nothing, first order would multiply one member's error by another's zero.
            widest = self._combined(lambda member: _widened(member.error_estimate(times))).density
            return self.at(times)._replace(density=np.minimum(widest, 1.0))
        tails = self._combined(lambda member: member.error_estimate(times))
        return Tails(tails.survival, tails.failure, tails.density + self.relative_error * tails.smaller)

    @cached_property
    def breaks(self) -> Breaks:
        if len(self.members) == 1:
            return self.members[0].breaks
        return merged(item for member in self.members for item in member.breaks.items())

    @property
    def settings(self) -> Hashable | None:
        """All that `combine` depends on, if it also takes tails that have rows; else None."""
        return None

    @property
    def family(self) -> Hashable | None:
        if self._size > _STACKABLE or (settings := self.settings) is None:
            return None
        families = tuple([member.family for member in self.members])
        return None if None in families else (type(self), settings, families)

    @classmethod
    def stacked(cls, lifetimes: Sequence[Self]) -> Self:
        stack = copy.copy(lifetimes[0])
        columns = zip(*(lifetime.members for lifetime in lifetimes), strict=True)
        stack.members = [type(column[0]).stacked(column) for column in columns]
        return stack


def _widened(tails: Tails) -> Tails:
    survival, failure, error = tails
    step = np.where(tails.smaller < error, np.minimum(error, 0.5), 0.0) * np.where(failure < survival, 1.0, -1.0)
    return Tails(survival - step, failure + step, error)
