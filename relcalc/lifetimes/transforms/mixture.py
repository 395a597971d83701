"""A life that follows one of several, drawn at the start."""

from collections.abc import Hashable, Sequence
from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.moments import Moments, mixed
from relcalc.lifetimes.structures.structure import Structure
from relcalc.numerics.tails import Tails


def mixture(parts: Sequence[tuple[float, Lifetime]]) -> Lifetime:
    """The weights need only be in proportion."""
    weights: dict[Lifetime, float] = {}
    for weight, lifetime in parts:
        if weight > 0:
            weights[lifetime] = weights.get(lifetime, 0.0) + weight
    if len(weights) == 1:
        return next(iter(weights))
    total = sum(weights.values())
    return Mixture(list(weights), tuple(weight / total for weight in weights.values()))


class Mixture(Structure):
    def __init__(self, members: Sequence[Lifetime], weights: tuple[float, ...]) -> None:
        super().__init__(members)
        self.weights = weights

    def combine(self, tails: list[Tails]) -> Tails:
        total = np.zeros((3, *tails[0].survival.shape))
        for weight, each in zip(self.weights, tails, strict=True):
            total += weight * np.array(each)
        survival, failure, density = total
        # The weights' rounding must not leave a certain outcome short of 1.
        return Tails(survival / (survival + failure), failure / (survival + failure), density)

    @property
    def settings(self) -> Hashable:
        return self.weights

    @cached_property
    def moments(self) -> Moments:
        return mixed(zip(self.weights, (member.moments for member in self.members), strict=True))
