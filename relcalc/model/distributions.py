"""The distributions that an uncertain parameter may have. SciPy is loaded only when one is drawn from."""

import math
from typing import NamedTuple


def normal_quantile(level: float) -> float:
    from statistics import NormalDist

    return NormalDist().inv_cdf(level)


class Normal(NamedTuple):
    mean: float
    sd: float

    def quantile(self, level: float) -> float:
        return self.mean + self.sd * normal_quantile(level)


class Lognormal(NamedTuple):
    mu: float
    sigma: float

    @property
    def mean(self) -> float:
        return math.exp(self.mu + self.sigma**2 / 2)

    def quantile(self, level: float) -> float:
        return math.exp(self.mu + self.sigma * normal_quantile(level))


class Uniform(NamedTuple):
    low: float
    high: float

    @property
    def mean(self) -> float:
        return (self.low + self.high) / 2

    def quantile(self, level: float) -> float:
        return self.low + (self.high - self.low) * level


class Triangular(NamedTuple):
    low: float
    mode: float
    high: float

    @property
    def mean(self) -> float:
        return (self.low + self.mode + self.high) / 3

    def quantile(self, level: float) -> float:
        width = self.high - self.low
        rising = (self.mode - self.low) / width
        if level < rising:
            return self.low + width * math.sqrt(level * rising)
        return self.high - width * math.sqrt((1 - level) * (1 - rising))


class Gamma(NamedTuple):
    shape: float
    scale: float

    @property
    def mean(self) -> float:
        return self.shape * self.scale

    def quantile(self, level: float) -> float:
        from scipy.special import gammaincinv

        return self.scale * float(gammaincinv(self.shape, level))


class Beta(NamedTuple):
    alpha: float
    beta: float

    @property
    def mean(self) -> float:
        return self.alpha / (self.alpha + self.beta)

    def quantile(self, level: float) -> float:
        from scipy.special import betaincinv

        return float(betaincinv(self.alpha, self.beta, level))


Distribution = Normal | Lognormal | Uniform | Triangular | Gamma | Beta
