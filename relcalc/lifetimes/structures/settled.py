"""A life that is settled at time 0, so that one evaluation of its structure serves for all times."""

from collections.abc import Sequence

import numpy as np

from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.families.probability import Probability
from relcalc.numerics.arrays import quiet
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times
from relcalc.structure.function import StructureFunction


class Settled(Probability):
    """A structure function that takes each member once, over members that are not simulated and never change.

    Either tail is a sum of products with at most one factor from each member, so their relative errors add.
    """

    @quiet()
    def __init__(self, function: StructureFunction, members: Sequence[Lifetime]) -> None:
        start = Times.of(0.0)
        known = {member: member.error_estimate(start) for member in dict.fromkeys(members)}
        survival, failure, error = np.array([known[member] for member in members]).transpose(1, 0, 2)
        tails = function.combine(list(map(Tails, survival, failure, np.zeros_like(error))))
        super().__init__(float(tails.failure[0]), float(tails.survival[0]))
        smaller = np.minimum(survival, failure)
        self.relative_error = function.relative_error + float((error / smaller)[smaller > 0].sum())

    @property
    def family(self) -> None:
        return None
