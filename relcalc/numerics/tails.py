"""A probability and its complement, with their rate of change or their error."""

from typing import NamedTuple

import numpy as np

from relcalc.numerics.arrays import Array


class Tails(NamedTuple):
    """P(T > t), P(T <= t), and the density of the continuous part.

    Each tail is right to its own last digits, so neither is ever formed as 1 minus the other.
    """

    survival: Array
    failure: Array
    density: Array

    @classmethod
    def from_hazard(cls, cumulative: Array, hazard: Array) -> "Tails":
        survival = np.exp(-cumulative)
        return cls(survival, -np.expm1(-cumulative), np.where(survival > 0, hazard * survival, 0.0))

    @property
    def cumulative_hazard(self) -> Array:
        return np.where(self.failure < 0.5, -np.log1p(-self.failure), -np.log(self.survival))

    @property
    def smaller(self) -> Array:
        return np.minimum(self.survival, self.failure)

    @property
    def level(self) -> Array:
        """For rows of neighbouring times: the smaller tail, but 1/2 beside a median that lies between two of them."""
        late = self.failure > 0.5
        crossing = late[..., 1:] != late[..., :-1]
        level = self.smaller
        level[..., 1:][crossing] = level[..., :-1][crossing] = 0.5
        return level

    def with_error(self, error: Array) -> "Estimate":
        return Estimate(self.survival, self.failure, error)

    def mirrored(self) -> "Tails":
        """Working and failed exchanged, which turns a series formula into a parallel one."""
        return Tails(self.failure, self.survival, self.density)


class Estimate(NamedTuple):
    """Both tails, and the absolute error of the smaller."""

    survival: Array
    failure: Array
    error: Array

    @property
    def smaller(self) -> Array:
        return np.minimum(self.survival, self.failure)
