"""The six laws, each as a standard law that is moved by a location and stretched by a shape.

A figure of a law is a function of the location and of the logarithm of the shape. One that must be positive is
given by its logarithm, so that it neither overflows nor rounds to 0 while its bounds are sought.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from relcalc.fitting.standard import Gaussian, LogGamma, SmallestExtremeValue, Standard
from relcalc.model import laws
from relcalc.numerics.arrays import Array

Function = Callable[[Array, Array], Array]

_FAR_FROM_ZERO = 40  # scales, past which a Gumbel law's mass below zero is lost in rounding


class Figure(NamedTuple):
    function: Function
    logarithmic: bool = True  # the function gives the figure's logarithm


class Family(NamedTuple):
    name: str
    standard: Standard
    in_log_time: bool
    parameters: dict[str, Figure]  # named as in a model file
    mean: Figure  # with any mass below zero failed at 0, as in a model
    law: Callable[..., laws.Law]  # from the parameters
    fixed_shape: float | None = None

    @property
    def free_parameters(self) -> int:
        return 2 if self.fixed_shape is None else 1

    def percentile(self, failure: float, survival: float) -> Figure:
        def function(location: Array, log_shape: Array) -> Array:
            time = location + self.standard.quantile(failure, survival, log_shape) / self.standard.slope(log_shape)
            return time if self.in_log_time else np.maximum(time, 0.0)

        return Figure(function, self.in_log_time)

    def odds_of_failure(self, time: float) -> Figure:
        """F(t) / R(t), from which both follow without loss."""
        y = (math.log(time) if time else -math.inf) if self.in_log_time else time

        def function(location: Array, log_shape: Array) -> Array:
            if y == -math.inf:
                return np.full_like(location, -math.inf)
            z = self.standard.slope(log_shape) * (y - location)
            return self.standard.log_failure(z, log_shape) - self.standard.log_survival(z, log_shape)

        return Figure(function)


def _weibull_log_mean(location: Array, log_shape: Array) -> Array:
    return np.asarray(location + np.vectorize(math.lgamma)(1 + np.exp(-log_shape)))


def _normal_mean(location: Array, log_shape: Array) -> Array:
    from scipy.special import ndtr

    z = location * np.exp(log_shape)
    return np.asarray(location * ndtr(z) + np.exp(-log_shape - z * z / 2) / math.sqrt(2 * math.pi))


def _gumbel_mean(location: Array, log_shape: Array) -> Array:
    from scipy.special import exp1

    z = location * np.exp(log_shape)
    return np.asarray(np.exp(-log_shape) * np.where(z > _FAR_FROM_ZERO, z - np.euler_gamma, exp1(np.exp(-z))))


_LOCATION = Figure(lambda location, log_shape: location, logarithmic=False)
_SCALE = Figure(lambda location, log_shape: location)
_SHAPE = Figure(lambda location, log_shape: log_shape)
_SPREAD = Figure(lambda location, log_shape: -log_shape)
_EXTREME, _GAUSSIAN = SmallestExtremeValue(), Gaussian()

_ALL = (
    Family("exponential", _EXTREME, True, {"mean": _SCALE}, _SCALE, lambda mean: laws.Exponential(1 / mean), 1.0),
    Family("weibull", _EXTREME, True, {"shape": _SHAPE, "scale": _SCALE}, Figure(_weibull_log_mean), laws.Weibull),
    Family(
        "lognormal",
        _GAUSSIAN,
        True,
        {"mu": _LOCATION, "sigma": _SPREAD},
        Figure(lambda location, log_shape: location + np.exp(-2 * log_shape) / 2),
        laws.Lognormal,
    ),
    Family("normal", _GAUSSIAN, False, {"mean": _LOCATION, "sd": _SPREAD}, Figure(_normal_mean, False), laws.Normal),
    Family(
        "gamma",
        LogGamma(),
        True,
        {"shape": _SHAPE, "rate": Figure(lambda location, log_shape: log_shape - location)},
        _SCALE,
        laws.Gamma,
    ),
    Family(
        "gumbel", _EXTREME, False, {"location": _LOCATION, "scale": _SPREAD}, Figure(_gumbel_mean, False), laws.Gumbel
    ),
)
_BY_NAME = {each.name: each for each in _ALL}


def family(name: str, weibull_shape: float | None = None) -> Family:
    found = _BY_NAME[name]
    return found._replace(fixed_shape=weibull_shape) if name == "weibull" else found
