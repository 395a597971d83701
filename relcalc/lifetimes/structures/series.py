"""Series groups, whose cumulative hazards add, and parallel groups, which are their mirror image."""

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.structures.structure import Copies, Question, Structure
from relcalc.numerics.arrays import TINY, Array
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times

_WORTH_STACKING = 8
_STACK = 256  # rows at a time: few enough to stay in the processor's cache

Term = tuple[Tails, int | Array]  # with an array of copies, the tails have a row for each


class Series(Structure):
    def __init__(self, members: Sequence[Copies]) -> None:
        super().__init__([lifetime for lifetime, _ in members])
        self.copies = tuple([copies for _, copies in members])

    def combine(self, tails: list[Tails]) -> Tails:
        return self._total(zip(tails, self.copies, strict=True))

    def _combined(self, ask: Question) -> Tails:
        if len(self.members) < _WORTH_STACKING:
            return super()._combined(ask)
        return self._total((ask(lifetime), copies) for lifetime, copies in self._stacks)

    def _total(self, terms: Iterable[Term]) -> Tails:
        cumulative = hazard = np.zeros(1)
        for (survival, failure, density), copies in terms:
            # With the floor, a member that is surely failed still passes on its slope: its survival cancels.
            survival = np.maximum(survival, TINY)
            logs, rates = np.log1p(-failure), density / survival
            np.log(survival, out=logs, where=failure > 0.5)
            if isinstance(copies, np.ndarray):
                cumulative, hazard = cumulative - copies @ logs, hazard + copies @ rates
            else:
                cumulative, hazard = cumulative - float(copies) * logs, hazard + float(copies) * rates
        survival = np.exp(-cumulative)
        density = hazard * survival
        density[~np.isfinite(density)] = 0.0
        survival[survival < 2 * TINY] = 0.0
        return Tails(survival, -np.expm1(-cumulative), density)

    @cached_property
    def _stacks(self) -> list[tuple[Lifetime, int | Array]]:
        families: dict[Hashable, list[Copies]] = {}
        for pair in zip(self.members, self.copies, strict=True):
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
    def settings(self) -> Hashable | None:
        return self.copies if len(self.copies) < _WORTH_STACKING else None

    def hazard(self, times: Times) -> Array:
        hazard = super().hazard(times)
        if np.isnan(hazard).any():  # the members' hazards may be known where the survival has underflowed
            rates = [member.hazard(times) for member in self.members]
            hazard = np.where(np.isnan(hazard), np.array(self.copies, dtype=np.float64) @ np.array(rates), hazard)
        return hazard


class Parallel(Series):
    def _total(self, terms: Iterable[Term]) -> Tails:
        return super()._total((tails.mirrored(), copies) for tails, copies in terms).mirrored()

    def hazard(self, times: Times) -> Array:
        return Structure.hazard(self, times)
