"""A life that follows one of several, drawn at the start."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.moments import Moments, mixed
from relcalc.lifetimes.structures.late_hazard import either
from relcalc.lifetimes.structures.structured import Structured
from relcalc.numerics.arrays import Array
from relcalc.numerics.times import Times
from relcalc.structure.weighted import Weighted


def mixture(parts: Sequence[tuple[float, Lifetime]]) -> Lifetime:
    """The weights need only be in proportion."""
    weights: dict[Lifetime, float] = {}
    for weight, lifetime in parts:
        if weight > 0:
            weights[lifetime] = weights.get(lifetime, 0.0) + weight
    if len(weights) == 1:
        return next(iter(weights))
    total = sum(weights.values())
    return Mixture(Weighted(tuple(weight / total for weight in weights.values())), list(weights))


class Mixture(Structured):
    function: Weighted

    def hazards(self, times: Times) -> tuple[Array, Array]:
        if not self.is_small:
            return super().hazards(times)
        cumulative, rates = np.array([member.hazards(times) for member in self.members]).transpose(1, 0, 2)
        log_survival, rate = either(np.log(self.function.weights)[:, None] - cumulative, rates)
        return -log_survival, rate

    @cached_property
    def moments(self) -> Moments:
        return mixed(zip(self.function.weights, (member.moments for member in self.members), strict=True))
