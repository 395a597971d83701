"""The life of a series or parallel group, which may have very many members."""

from collections.abc import Hashable, Iterable
from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.structures.far_field import FEW_MEMBERS, FEW_TIMES, FarField
from relcalc.lifetimes.structures.structured import Copies, Voted
from relcalc.numerics.arrays import Array, Indices
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times
from relcalc.structure.series import Parallel, Series

_WORTH_STACKING = 8
_STACK = 256  # rows at a time: few enough to stay in the processor's cache
_FEWEST_ROWS = 3

Stack = tuple[Lifetime, int | Array]  # with an array of copies, the lifetime has a row for each


class SeriesLifetime(Voted):
    """Many members of one family are evaluated as rows of one array."""

    function: Series

    def _combined(self, times: Times, *, errors: bool) -> Tails:
        if len(self.members) < _WORTH_STACKING:
            return super()._combined(times, errors=errors)
        if times.origin.size <= FEW_TIMES or not self._is_staggered:
            return self._total(self._stacks, times, errors=errors)

        def series_of(numbers: Indices, when: Times) -> Tails:
            return self._total(self._stacked(numbers.tolist()), when, errors=errors)

        return FarField(series_of, *self._break_ranges, errors=errors).at(times)

    def _total(self, stacks: list[Stack], times: Times, *, errors: bool) -> Tails:
        return self.function.total((self._asked(lifetime, times, errors=errors), copies) for lifetime, copies in stacks)

    @cached_property
    def _is_staggered(self) -> bool:
        many = min(len(self.members), len(self.breaks)) > FEW_MEMBERS
        return many and not self.statistical and not isinstance(self.function, Parallel)

    @cached_property
    def _break_ranges(self) -> tuple[Array, Array]:
        breaks = [member.breaks for member in self.members]
        return np.array([*map(min, breaks)]), np.array([*map(max, breaks)])

    @cached_property
    def _families(self) -> list[int | None]:
        """For each member, a number that stands for its family."""
        numbers: dict[Hashable, int | None] = {None: None}
        return [numbers.setdefault(member.family, len(numbers)) for member in self.members]

    @cached_property
    def _stacks(self) -> list[Stack]:
        return self._stacked(range(len(self.members)))

    def _stacked(self, numbers: Iterable[int]) -> list[Stack]:
        families: dict[int | None, list[Copies]] = {}
        for number in numbers:
            pair = self.members[number], self.function.copies[number]
            families.setdefault(self._families[number], []).append(pair)
        stacks: list[Stack] = []
        for family, pairs in families.items():
            if family is None or len(pairs) < _FEWEST_ROWS:
                stacks.extend(pairs)
                continue
            for start in range(0, len(pairs), _STACK):
                lifetimes, copies = zip(*pairs[start : start + _STACK], strict=True)
                stacks.append((type(lifetimes[0]).stacked(lifetimes), np.array(copies, dtype=np.float64)))
        return stacks

    @property
    def family(self) -> Hashable | None:
        return super().family if len(self.members) < _WORTH_STACKING else None
