"""The life of a series or parallel group, which may have very many members."""

from collections.abc import Hashable
from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.structures.structured import Copies, Question, Structured
from relcalc.numerics.arrays import Array
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times
from relcalc.structure.series import Parallel, Series

_WORTH_STACKING = 8
_STACK = 256  # rows at a time: few enough to stay in the processor's cache


class SeriesLifetime(Structured):
    """Many members of one family are evaluated as rows of one array."""

    function: Series

    def _combined(self, ask: Question) -> Tails:
        if len(self.members) < _WORTH_STACKING:
            return super()._combined(ask)
        return self.function.total((ask(lifetime), copies) for lifetime, copies in self._stacks)

    @cached_property
    def _stacks(self) -> list[tuple[Lifetime, int | Array]]:
        families: dict[Hashable, list[Copies]] = {}
        for pair in zip(self.members, self.function.copies, strict=True):
            families.setdefault(pair[0].family, []).append(pair)
        stacks: list[tuple[Lifetime, int | Array]] = []
        for family, pairs in families.items():
            if family is None or len(pairs) < _WORTH_STACKING:
                stacks.extend(pairs)
                continue
            for start in range(0, len(pairs), _STACK):
                lifetimes, copies = zip(*pairs[start : start + _STACK], strict=True)
                stacks.append((type(lifetimes[0]).stacked(lifetimes), np.array(copies, dtype=np.float64)))
        return stacks

    @property
    def family(self) -> Hashable | None:
        return super().family if len(self.members) < _WORTH_STACKING else None

    def hazard(self, times: Times) -> Array:
        hazard = super().hazard(times)
        if not isinstance(self.function, Parallel) and np.isnan(hazard).any():
            # The members' hazards may be known where the survival has underflowed.
            rates = np.array([member.hazard(times) for member in self.members])
            hazard = np.where(np.isnan(hazard), np.array(self.function.copies, dtype=np.float64) @ rates, hazard)
        return hazard
