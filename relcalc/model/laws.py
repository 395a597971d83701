"""The life (or repair time) distributions of components, each in one canonical parametrisation."""

import math
from abc import abstractmethod
from collections.abc import Callable
from types import ModuleType
from typing import Any, NamedTuple

from relcalc.model.body import Body, Data, NumberFormat, present
from relcalc.model.record import record

_LARGEST_EXPONENT = 700  # exp of more than this overflows
_LARGEST_COUNT = 1e9  # of an Erlang law's stages


class Support(NamedTuple):
    """Where a law has probability."""

    below_zero: bool  # which counts as failed from the start
    at_zero: bool
    positive: bool  # at some finite time after zero
    at_infinity: bool  # it may never fail


_POSITIVE = Support(below_zero=False, at_zero=False, positive=True, at_infinity=False)
_WHOLE_LINE = _POSITIVE._replace(below_zero=True)
_NEVER = _POSITIVE._replace(positive=False, at_infinity=True)


class HazardFormulas(NamedTuple):
    """The cumulative hazard H = -ln R at some times, and the times at which it reaches some values."""

    at: Callable[[Any], Any]
    time_of: Callable[[Any], Any]


class Law(Body):
    """A distribution of times. Its formulas are in the module of `lifetimes.families` that its keyword names."""

    @property
    @abstractmethod
    def keyword(self) -> str:
        """Its key in a model file."""

    @property
    @abstractmethod
    def support(self) -> Support: ...

    @abstractmethod
    def parameters(self) -> Data:
        """Its keys in a model file, which read back to the same law."""

    def written(self) -> Data:
        return {self.keyword: self.parameters()}

    def facts(self, number: NumberFormat) -> list[str]:
        return [f"{key} {number(value)}" for key, value in self.parameters().items()]

    def hazard_formulas(self, numpy: ModuleType) -> HazardFormulas | None:
        """For the simulator, which can then draw the law without the exact formulas that it checks."""
        return None

    @property
    def restores_itself(self) -> bool:
        """Whether a component of this law can come up again without `repair`; see `SelfRestoring`."""
        return False

    @property
    def may_start_failed(self) -> bool:
        return self.support.below_zero or self.support.at_zero

    @property
    def may_be_finite(self) -> bool:
        return self.support.positive or self.may_start_failed

    @property
    def may_be_infinite(self) -> bool:
        return self.support.at_infinity


@record
class Exponential(Law):
    rate: float  # 0 never fails

    keyword = "exponential"

    @property
    def support(self) -> Support:
        return _POSITIVE if self.rate else _NEVER

    def signature(self) -> str:
        return f"Exponential{[self.rate]}"

    def parameters(self) -> Data:
        return {"rate": self.rate}

    def facts(self, number: NumberFormat) -> list[str]:
        return [f"mean {number(1 / self.rate)}", f"rate {number(self.rate)}"] if self.rate else ["rate 0"]


@record
class Weibull(Law):
    shape: float
    scale: float
    location: float = 0.0

    keyword = "weibull"
    support = _POSITIVE

    def signature(self) -> str:
        return f"Weibull{[self.shape, self.scale, self.location]}"

    def parameters(self) -> Data:
        return {"shape": self.shape, "scale": self.scale, **present(location=self.location)}


@record
class Normal(Law):
    mean: float
    sd: float

    keyword = "normal"
    support = _WHOLE_LINE

    def signature(self) -> str:
        return f"Normal{[self.mean, self.sd]}"

    def parameters(self) -> Data:
        return {"mean": self.mean, "sd": self.sd}


@record
class Gumbel(Law):
    """Gumbel's distribution of the smallest extreme value."""

    location: float
    scale: float

    keyword = "gumbel"
    support = _WHOLE_LINE

    def signature(self) -> str:
        return f"Gumbel{[self.location, self.scale]}"

    def parameters(self) -> Data:
        return {"location": self.location, "scale": self.scale}

    def hazard_formulas(self, numpy: ModuleType) -> HazardFormulas:
        location, scale = self.location, self.scale
        return HazardFormulas(lambda t: numpy.exp((t - location) / scale), lambda h: location + scale * numpy.log(h))


@record
class Lognormal(Law):
    mu: float
    sigma: float

    keyword = "lognormal"
    support = _POSITIVE

    def signature(self) -> str:
        return f"Lognormal{[self.mu, self.sigma]}"

    def parameters(self) -> Data:
        return {"mu": self.mu, "sigma": self.sigma}

    def facts(self, number: NumberFormat) -> list[str]:
        """The median comes first, since mu alone says little."""
        median = [f"median {number(math.exp(self.mu))}"] if abs(self.mu) < _LARGEST_EXPONENT else []
        return median + super().facts(number)


@record
class Gamma(Law):
    """Also Erlang, when the shape is whole."""

    shape: float
    rate: float

    keyword = "gamma"
    support = _POSITIVE

    def signature(self) -> str:
        return f"Gamma{[self.shape, self.rate]}"

    def parameters(self) -> Data:
        return {"shape": self.shape, "rate": self.rate}

    def written(self) -> Data:
        whole = float(self.shape).is_integer() and self.shape < _LARGEST_COUNT
        return {"erlang" if whole else self.keyword: self.parameters()}


@record
class Uniform(Law):
    low: float
    high: float

    keyword = "uniform"
    support = _POSITIVE

    def signature(self) -> str:
        return f"Uniform{[self.low, self.high]}"

    def parameters(self) -> Data:
        return {"min": self.low, "max": self.high}


@record
class Fixed(Law):
    time: float

    keyword = "fixed"

    @property
    def support(self) -> Support:
        return Support(False, self.time == 0, 0 < self.time < math.inf, self.time == math.inf)

    def signature(self) -> str:
        return f"Fixed{[self.time]}"

    def parameters(self) -> Data:
        return {"time": self.time}


@record
class Probability(Law):
    """Failed from the start, or never. Both chances are kept, so that a tiny one loses no digits."""

    failure: float
    success: float
    house: bool = False  # a house event: a switch in the logic, which is not ranked and is in no cut set

    keyword = "probability"

    @property
    def support(self) -> Support:
        return Support(False, self.failure > 0, False, self.success > 0)

    def signature(self) -> str:
        return f"Probability{[self.failure, self.success]}"

    def parameters(self) -> Data:
        """The chance of failure, unless only that of success keeps every digit of both."""
        from fractions import Fraction

        by_failure = self.failure <= self.success or float(1 - Fraction(repr(self.failure))) == self.success
        return ({"failure": self.failure} if by_failure else {"success": self.success}) | present(house=self.house)

    def facts(self, number: NumberFormat) -> list[str]:
        if self.house:
            return [f"house event, {'failed' if self.failure else 'working'}"]
        smaller = self.failure <= self.success
        return [f"failure {number(self.failure)}" if smaller else f"success {number(self.success)}"]


@record
class FourMoments(Law):
    """A life known only by its moments; it stands for the Pearson distribution that has them."""

    mean: float
    variance: float
    skewness: float
    kurtosis: float
    times: tuple[float, ...] = ()  # the measured lives that have these moments, if any

    keyword = "moments"
    support = _WHOLE_LINE

    def signature(self) -> str:
        return f"FourMoments{[self.mean, self.variance, self.skewness, self.kurtosis]}"

    def parameters(self) -> Data:
        return {"mean": self.mean, "variance": self.variance, "skewness": self.skewness, "kurtosis": self.kurtosis}

    def written(self) -> Data:
        return {"measured": {"times": self.times}} if self.times else super().written()


@record
class PhaseType(Law):
    """The time to absorption of a Markov chain. What `initial` lacks of 1 is failed from the start."""

    initial: tuple[float, ...]
    generator: tuple[tuple[float, ...], ...]

    keyword = "phase_type"

    @property
    def support(self) -> Support:
        return _POSITIVE._replace(at_zero=math.fsum(self.initial) < 1)

    def signature(self) -> str:
        return f"PhaseType{[self.initial, self.generator]}"

    def parameters(self) -> Data:
        return {"initial": self.initial, "generator": self.generator}

    def facts(self, number: NumberFormat) -> list[str]:
        return [f"{len(self.initial):,} phase{'s' * (len(self.initial) != 1)}"]
