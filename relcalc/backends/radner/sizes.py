"""The generating function g(z) = E[z^size] of each law of group sizes, in forms that cancel no digits.

z is the chance that a member has some property and w = 1 - z, so g(z) is the chance that the whole group has it.
"""

from abc import ABC, abstractmethod

import numpy as np

from relcalc.model.sizes import GeometricSize, PoissonSize, Size, TableSize
from relcalc.numerics.arrays import TINY, Array


class Generating(ABC):
    mean: float
    single: float  # the chance of size 1
    largest: float  # g is straight over distances far below 1 / largest

    @abstractmethod
    def at(self, z: Array, w: Array) -> tuple[Array, Array, Array]:
        """g(z), 1 - g(z) and g'(z)."""

    @abstractmethod
    def rise(self, z: Array, w: Array, step: Array) -> Array:
        """g(z + step) - g(z)."""

    @abstractmethod
    def scatter(self, z: Array, w: Array) -> Array:
        """g(z²) - g(z)², the variance of z^size."""


class _Poisson(Generating):
    """g(z) = z exp(-m w)."""

    def __init__(self, size: PoissonSize) -> None:
        self.mean = self.largest = size.mean
        self._m = size.mean - 1
        self.single = float(np.exp(-self._m))

    def at(self, z: Array, w: Array) -> tuple[Array, Array, Array]:
        exponent = -self._m * w
        others = np.exp(exponent)
        return z * others, w - z * np.expm1(exponent), others * (1 + self._m * z)

    def rise(self, z: Array, w: Array, step: Array) -> Array:
        return np.exp(self._m * (step - w)) * (step - z * np.expm1(-self._m * step))

    def scatter(self, z: Array, w: Array) -> Array:
        return -z * z * np.exp(-self._m * w * (1 + z)) * np.expm1(-self._m * w * w)


class _Geometric(Generating):
    """g(z) = p z + (1 - p) (1 - r) z / (1 - r z)."""

    def __init__(self, size: GeometricSize) -> None:
        self._p, self._r = p, r = size.p, size.r
        self.mean, self.single, self.largest = p + (1 - p) / (1 - r), p + (1 - p) * (1 - r), 1 / (1 - r)

    def at(self, z: Array, w: Array) -> tuple[Array, Array, Array]:
        p, r = self._p, self._r
        bottom = (1 - r) + r * w
        share = (1 - p) / bottom
        return z * (p + (1 - r) * share), w * (p + share), p + (1 - r) * share / bottom

    def rise(self, z: Array, w: Array, step: Array) -> Array:
        p, r = self._p, self._r
        return step * (p + (1 - p) * (1 - r) / (((1 - r) + r * w) * ((1 - r) + r * (w - step))))

    def scatter(self, z: Array, w: Array) -> Array:
        p, r = self._p, self._r
        return (1 - p) * r * (z * w / ((1 - r) + r * w)) ** 2 * (p * r + (1 - r) / ((1 - r) + r * w * (1 + z)))


class _Table(Generating):
    def __init__(self, size: TableSize) -> None:
        sizes, chances = np.array([row for row in size.rows if row[1] > 0], dtype=np.float64).T
        self._sizes, self._chances, self._weighted = sizes[:, None], chances, chances * sizes
        self.mean, self.largest = float(self._weighted.sum()), float(sizes.max())
        self.single = float(chances[sizes == 1].sum())

    def at(self, z: Array, w: Array) -> tuple[Array, Array, Array]:
        log = _log(z, w)
        others = np.exp((self._sizes - 1) * log)
        rest = self._chances.dot(np.abs(np.expm1(self._sizes * log)))
        return z * self._chances.dot(others), rest, self._weighted.dot(others)

    def rise(self, z: Array, w: Array, step: Array) -> Array:
        shortfall = -np.expm1(-self._sizes * np.log1p(step / np.maximum(z, TINY)))
        rise: Array = self._chances.dot(np.exp(self._sizes * _log(z + step, w - step)) * shortfall)
        return rise

    def scatter(self, z: Array, w: Array) -> Array:
        # Each power is measured from that of the likeliest size, so a nearly fixed size loses nothing.
        log, usual = _log(z, w), self._sizes[self._chances.argmax()]
        gaps = np.exp(np.minimum(self._sizes, usual) * log) * np.expm1(np.abs(self._sizes - usual) * log)
        gaps *= np.sign(self._sizes - usual)
        scatter: Array = self._chances.dot((gaps - self._chances.dot(gaps)) ** 2)
        return scatter


def _log(z: Array, w: Array) -> Array:
    """Finite even at z = 0, where its exponential is still 0."""
    return np.where(w < 0.5, np.log1p(-w), np.maximum(np.log(z), -800.0))


def generating(size: Size) -> Generating:
    if isinstance(size, PoissonSize):
        return _Poisson(size)
    return _Geometric(size) if isinstance(size, GeometricSize) else _Table(size)
