"""The standard laws behind the fitted ones, as logarithms that stay finite far into both tails.

Every method takes the logarithm of the shape, which broadcasts against z. Only the gamma law uses it.
"""

import math
from abc import ABC, abstractmethod

import numpy as np

from relcalc.numerics.arrays import Array
from relcalc.numerics.special import gamma_tails

_LARGEST_EXPONENT = 300.0  # leaves room to multiply by counts, and to square
_NEGLIGIBLE_EXPONENT = -40.0  # below it, 1 - exp(-exp(z)) is exp(z) to the last digit
_UNDERFLOW = 1e-280  # a smaller tail is taken from a series for its logarithm
_USUAL_SPAN = 5.0  # of z, over a sample
_LARGE_SHAPE = 1e5  # past it, SciPy's incomplete gamma function is short of digits


class Standard(ABC):
    """The law of z = slope × (y - location), where y is the age or its logarithm."""

    def slope(self, log_shape: Array) -> Array:
        return np.exp(log_shape)

    def log_shapes(self, span: float, flattest: float, steepest: float) -> tuple[float, float, float]:
        """For data that span so much of y: the least to try, a first guess, and the most."""
        least, start, most = (math.log(width) - math.log(span) for width in (flattest, _USUAL_SPAN, steepest))
        return least, start, most

    @abstractmethod
    def log_density(self, z: Array, log_shape: Array) -> Array: ...

    @abstractmethod
    def log_survival(self, z: Array, log_shape: Array) -> Array: ...

    @abstractmethod
    def log_failure(self, z: Array, log_shape: Array) -> Array: ...

    @abstractmethod
    def quantile(self, failure: float, survival: float, log_shape: Array) -> Array:
        """The z at which the two tails have these values."""


def _exp(z: Array) -> Array:
    """exp(z), continued by its tangent where it would overflow, so that a search can still tell which way to go."""
    if z.max(initial=0.0) <= _LARGEST_EXPONENT:
        return np.exp(z)
    return np.asarray(np.exp(np.minimum(z, _LARGEST_EXPONENT)) * (1 + np.maximum(z - _LARGEST_EXPONENT, 0.0)))


class SmallestExtremeValue(Standard):
    def log_density(self, z: Array, log_shape: Array) -> Array:
        return z - _exp(z)

    def log_survival(self, z: Array, log_shape: Array) -> Array:
        return -_exp(z)

    def log_failure(self, z: Array, log_shape: Array) -> Array:
        hazard = _exp(z)
        early = np.where(z < _NEGLIGIBLE_EXPONENT, z, np.log(-np.expm1(-hazard)))
        return np.where(z < 0, early, np.log1p(-np.exp(-hazard)))

    def quantile(self, failure: float, survival: float, log_shape: Array) -> Array:
        return np.full_like(log_shape, math.log(-math.log1p(-failure) if failure < 0.5 else -math.log(survival)))


class Gaussian(Standard):
    def log_density(self, z: Array, log_shape: Array) -> Array:
        return -(z * z + math.log(2 * math.pi)) / 2

    def log_survival(self, z: Array, log_shape: Array) -> Array:
        return self.log_failure(-z, log_shape)

    def log_failure(self, z: Array, log_shape: Array) -> Array:
        from scipy.special import log_ndtr

        return np.asarray(log_ndtr(z))

    def quantile(self, failure: float, survival: float, log_shape: Array) -> Array:
        from scipy.special import ndtri

        return np.full_like(log_shape, ndtri(failure) if failure < 0.5 else -ndtri(survival))


class LogGamma(Standard):
    """The logarithm of a gamma variable over its mean, stretched to stay about 1 wide however large the shape."""

    def slope(self, log_shape: Array) -> Array:
        return np.asarray(np.sqrt(1 + np.exp(log_shape)))

    def log_shapes(self, span: float, flattest: float, steepest: float) -> tuple[float, float, float]:
        most = math.log(steepest)
        return math.log(flattest / max(span, 1.0)), min(max(2 * math.log(_USUAL_SPAN / span), 0.0), most), most

    def log_density(self, z: Array, log_shape: Array) -> Array:
        slope = self.slope(log_shape)
        return np.asarray(_gamma_kernel(z / slope, np.exp(log_shape)) - np.log(slope))

    def log_survival(self, z: Array, log_shape: Array) -> Array:
        return self._log_tail(z, log_shape, upper=True)

    def log_failure(self, z: Array, log_shape: Array) -> Array:
        return self._log_tail(z, log_shape, upper=False)

    def quantile(self, failure: float, survival: float, log_shape: Array) -> Array:
        from scipy.special import gammainccinv, gammaincinv, gammaln

        shape = np.exp(log_shape)
        x = gammaincinv(shape, failure) if failure < 0.5 else gammainccinv(shape, survival)
        log_x = np.where(x > _UNDERFLOW, np.log(x), (math.log(failure) + gammaln(shape + 1)) / shape)
        return np.asarray((log_x - log_shape) * self.slope(log_shape))

    def _log_tail(self, z: Array, log_shape: Array, *, upper: bool) -> Array:
        log_ratio, shape = np.broadcast_arrays(z / self.slope(log_shape), np.exp(log_shape))
        x = shape * _exp(log_ratio)
        late = x > np.maximum(shape, 0.1)  # the upper tail is the smaller one, or at least not close to 1
        near = np.empty_like(x)
        for side, rows in ((True, late), (False, ~late)):
            near[rows] = _log_gamma_tail(shape[rows], x[rows], log_ratio[rows], upper=side)
        far = np.where(near < -1, np.log1p(-np.exp(near)), np.log(-np.expm1(near)))
        return np.asarray(np.where(late == upper, near, far))


def _gamma_kernel(log_ratio: Array, shape: Array) -> Array:
    """log(x^shape exp(-x) / Γ(shape)) at x = shape × exp(log_ratio), without cancellation at a large shape."""
    from scipy.special import gammaln

    inverse_square = 1 / (shape * shape)
    series = 1 / 12 - inverse_square * (1 / 360 - inverse_square * (1 / 1260 - inverse_square / 1680))
    stirling = np.log(shape / (2 * math.pi)) / 2 - series / shape
    peak = np.where(shape < 30, shape * np.log(shape) - shape - gammaln(shape), stirling)
    excess = np.where(log_ratio < 1, np.expm1(log_ratio), _exp(log_ratio) - 1)
    return np.asarray(peak - shape * (excess - log_ratio))


def _log_gamma_tail(shape: Array, x: Array, log_ratio: Array, *, upper: bool) -> Array:
    from scipy.special import gammainc, gammaincc

    tail = (gammaincc if upper else gammainc)(shape, x)
    for large in np.unique(shape[shape > _LARGE_SHAPE]):
        tail[shape == large] = gamma_tails(large, x[shape == large])[upper]
    logarithm: Array = np.log(tail)
    if (far := (tail < _UNDERFLOW) | (x < _UNDERFLOW)).any():
        shape, x = shape[far], x[far]
        # The continued fractions of DLMF 8.9. So far out in a tail, a few terms give every digit.
        rest = np.zeros_like(x)
        for n in range(8, 0, -1):
            if upper:
                rest = n * (shape - n) / (x - shape + 2 * n + 1 + rest)
            else:
                rest = -(shape + n - 1) * x / (shape + 2 * n - 1 + n * x / (shape + 2 * n + rest))
        denominator = x - shape + 1 + rest if upper else shape + rest
        logarithm[far] = _gamma_kernel(log_ratio[far], shape) - np.log(denominator)
    return logarithm
