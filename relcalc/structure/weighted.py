"""One member is drawn at the start, each with its own chance."""

from collections.abc import Hashable, Sequence

import numpy as np

from relcalc.numerics.tails import Tails
from relcalc.structure.function import StructureFunction


class Weighted(StructureFunction):
    def __init__(self, weights: tuple[float, ...]) -> None:
        self.weights = weights

    def combine(self, members: Sequence[Tails]) -> Tails:
        total = np.zeros((3, *members[0].survival.shape))
        for weight, each in zip(self.weights, members, strict=True):
            total += weight * np.array(each)
        survival, failure, density = total
        # The weights' rounding must not leave a certain outcome short of 1.
        return Tails(survival / (survival + failure), failure / (survival + failure), density)

    @property
    def settings(self) -> Hashable:
        return self.weights
