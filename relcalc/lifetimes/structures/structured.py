"""The life of a structure function over independent lives."""

import copy
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import Self

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime, merged
from relcalc.lifetimes.structures.late_hazard import is_affordable, voted_hazards
from relcalc.numerics.arrays import Array
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import Times
from relcalc.structure.function import StructureFunction, as_linear_term
from relcalc.structure.voting import voting_function

Copies = tuple[Lifetime, int]

_STACKABLE = 64  # the most nodes in a structure that can be stacked with its like
_WALKABLE = 100_000  # nodes


class Structured(Lifetime):
    """It passes each question down to its members, once each, and combines their answers."""

    _parents = 0

    def __init__(self, function: StructureFunction, members: Sequence[Lifetime]) -> None:
        self.function, self.members, self.relative_error = function, members, function.relative_error
        self._size = 1
        self._latest: dict[bool, tuple[Times, Tails]] = {}
        statistical, discrete = False, True
        for member in members:
            statistical |= member.statistical
            discrete &= member.discrete
            if isinstance(member, Structured):
                member._parents += 1
                self._size += member._size
            else:
                self._size += 1
        self.statistical, self.discrete = statistical, discrete
        if statistical:
            self.samples = min((member.samples for member in members if member.samples), default=0)

    def at(self, times: Times) -> Tails:
        return self._once(self._at, times, errors=False)

    def error_estimate(self, times: Times) -> Estimate:
        return Estimate(*self._once(self._with_errors, times, errors=True))

    @property
    def is_small(self) -> bool:
        """Whether it can be walked as a tree, with each block visited once for each of its uses."""
        return self._size <= _WALKABLE

    def _once(self, work: Callable[[Times], Tails], times: Times, *, errors: bool) -> Tails:
        """Compute a block's answer once, though each of its parents asks. Else the cost is exponential in depth."""
        if self._parents < 2 or self._size <= _STACKABLE:
            return work(times)
        if errors not in self._latest or self._latest[errors][0] is not times:
            self._latest[errors] = (times, work(times))
        return self._latest[errors][1]

    def _combined(self, times: Times, *, errors: bool) -> Tails:
        return self.function.combine([self._asked(member, times, errors=errors) for member in self.members])

    def _asked(self, member: Lifetime, times: Times, *, errors: bool) -> Tails:
        if errors:
            return as_linear_term(member.error_estimate(times), statistical=self.statistical)
        return member.at(times)

    def _at(self, times: Times) -> Tails:
        return self._combined(times, errors=False)

    def _with_errors(self, times: Times) -> Tails:
        tails = self._combined(times, errors=True)
        if self.statistical:
            return self.at(times)._replace(density=np.minimum(tails.density, 1.0))
        return tails._replace(density=tails.density + self.relative_error * tails.smaller)

    @cached_property
    def breaks(self) -> Breaks:
        if len(self.members) == 1:
            return self.members[0].breaks
        return merged(item for member in self.members for item in member.breaks.items())

    @property
    def family(self) -> Hashable | None:
        if self._size > _STACKABLE or (settings := self.function.settings) is None:
            return None
        families = tuple([member.family for member in self.members])
        return None if None in families else (type(self.function), settings, families)

    @classmethod
    def stacked(cls, lifetimes: Sequence[Self]) -> Self:
        stack = copy.copy(lifetimes[0])
        columns = zip(*(lifetime.members for lifetime in lifetimes), strict=True)
        stack.members = [type(column[0]).stacked(column) for column in columns]
        return stack


class Voted(Structured):
    """At least k members must work."""

    def __init__(self, k: int, members: Sequence[Copies]) -> None:
        lifetimes, self.copies = zip(*members, strict=True)
        self.k = k
        super().__init__(voting_function(k, self.copies), lifetimes)

    def hazards(self, times: Times) -> tuple[Array, Array]:
        if not self.is_small or not is_affordable(self.k, self.copies, times.origin.size):
            return super().hazards(times)
        return voted_hazards(self.k, [member.hazards(times) for member in self.members], self.copies)
