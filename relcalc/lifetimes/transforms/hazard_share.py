"""A life with a fixed share of another's cumulative hazard, as in the beta-factor model."""

from collections.abc import Sequence

import numpy as np

from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.structures.structured import Structured
from relcalc.numerics.tails import Tails
from relcalc.structure.function import StructureFunction


def hazard_share(whole: Lifetime, share: float) -> Lifetime:
    """Survival S^share."""
    return Structured(_Power(share), [whole])


class _Power(StructureFunction):
    def __init__(self, share: float) -> None:
        self._share = share

    def combine(self, members: Sequence[Tails]) -> Tails:
        # Where S has underflowed S^share has not, but the group's survival is at most n S.
        (whole,) = members
        hazard = np.where(whole.survival > 0, whole.density / whole.survival, 0.0)
        return Tails.from_hazard(self._share * whole.cumulative_hazard, self._share * hazard)
