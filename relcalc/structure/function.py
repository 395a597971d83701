"""The interface of a structure function over independent members."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence

import numpy as np

from relcalc.numerics.arrays import EPSILON
from relcalc.numerics.tails import Estimate, Tails


class StructureFunction(ABC):
    """The chances that a group works and that it is failed, from its members' chances at the same time.

    `combine` also maps a third quantity linearly: the sum of Birnbaum importance × each member's value. That is the
    rule for a density, for a failure frequency and, to first order, for an absolute error.
    """

    relative_error = 8 * EPSILON  # that `combine` adds to the smaller tail
    coherent = True  # if not, a member's repair can fail the group, and the linear rule gives no failure intensity

    @abstractmethod
    def combine(self, members: Sequence[Tails]) -> Tails: ...

    @property
    def settings(self) -> Hashable | None:
        """All that `combine` depends on, if it also takes tails that have rows; else None."""
        return None


def as_linear_term(estimate: Estimate, *, statistical: bool) -> Tails:
    """An estimate in the form that carries its error through `combine`.

    Where a sample saw nothing, first order would multiply one member's error by another's zero. So the tails of a
    statistical estimate are first moved out to its error.
    """
    survival, failure, error = estimate
    if not statistical:
        return Tails(survival, failure, error)
    step = np.where(estimate.smaller < error, np.minimum(error, 0.5), 0.0) * np.where(failure < survival, 1.0, -1.0)
    return Tails(survival - step, failure + step, error)
