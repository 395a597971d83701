"""A life that follows one of several, drawn at the start."""

from collections.abc import Sequence
from functools import cached_property

from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.moments import Moments, mixed
from relcalc.lifetimes.structures.structured import Structured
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

    @cached_property
    def moments(self) -> Moments:
        return mixed(zip(self.function.weights, (member.moments for member in self.members), strict=True))
