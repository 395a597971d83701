"""Series groups, whose cumulative hazards add, and parallel groups, which are their mirror image."""

from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from relcalc.numerics.arrays import TINY, Array
from relcalc.numerics.tails import Tails
from relcalc.structure.function import StructureFunction

Term = tuple[Tails, int | Array]  # with an array of copies, the tails have a row for each


class Series(StructureFunction):
    def __init__(self, copies: tuple[int, ...]) -> None:
        self.copies = copies

    def combine(self, members: Sequence[Tails]) -> Tails:
        return self.total(zip(members, self.copies, strict=True))

    def total(self, terms: Iterable[Term]) -> Tails:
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
        if (failed := survival < 2 * TINY).any():
            survival[failed] = 0.0
            density[failed & (np.abs(density) < TINY)] = 0.0  # what the floor leaves of the other members' slopes
        return Tails(survival, -np.expm1(-cumulative), density)

    @property
    def settings(self) -> Hashable:
        return self.copies


class Parallel(Series):
    def total(self, terms: Iterable[Term]) -> Tails:
        return super().total((tails.mirrored(), copies) for tails, copies in terms).mirrored()
