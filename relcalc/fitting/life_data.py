"""Failures and survivors, in the one form that covers every kind of censoring."""

from typing import NamedTuple, Self

import numpy as np

from relcalc.numerics.arrays import Array, Indices, Mask


class LifeData(NamedTuple):
    """Each row is `counts` units that were watched from the age `entry`, and failed after `lower` and by `upper`.

    Equal ends are a failure at a known age, and an infinite `upper` is a suspension.
    """

    lower: Array
    upper: Array
    counts: Array
    entry: Array

    @property
    def failures(self) -> int:
        return round(float(self.counts @ np.isfinite(self.upper)))

    @property
    def suspensions(self) -> int:
        return round(float(self.counts @ np.isinf(self.upper)))

    def rows(self, chosen: Mask | Indices) -> Self:
        return type(self)(*(column[chosen] for column in self))

    def scaled(self, factor: float) -> Self:
        """The same data in another unit of time."""
        return self._replace(lower=self.lower * factor, upper=self.upper * factor, entry=self.entry * factor)
