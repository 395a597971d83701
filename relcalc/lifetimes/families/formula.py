"""What the families with a closed form have in common."""

from collections.abc import Hashable, Sequence
from typing import Self

import numpy as np

from relcalc.lifetimes.base import Lifetime


class Formula(Lifetime):
    """A family whose only state is its constructor's arguments, and whose `at` takes columns of them as well."""

    cheap = True
    parameters: tuple[str, ...]

    @property
    def family(self) -> Hashable:
        return type(self)

    @classmethod
    def stacked(cls, lifetimes: Sequence[Self]) -> Self:
        return cls(*(np.array([getattr(each, name) for each in lifetimes])[:, None] for name in cls.parameters))
