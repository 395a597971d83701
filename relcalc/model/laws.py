"""The life (or repair time) distributions of components, each in one canonical parametrisation."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Exponential:
    rate: float  # 0 never fails


@dataclass(frozen=True)
class Weibull:
    shape: float
    scale: float
    location: float = 0.0


@dataclass(frozen=True)
class Normal:
    mean: float
    sd: float


@dataclass(frozen=True)
class Lognormal:
    mu: float
    sigma: float


@dataclass(frozen=True)
class Gamma:
    """Also Erlang, when the shape is whole."""

    shape: float
    rate: float


@dataclass(frozen=True)
class Uniform:
    low: float
    high: float


@dataclass(frozen=True)
class Fixed:
    time: float


@dataclass(frozen=True)
class Probability:
    """Failed from the start, or never. Both chances are kept, so that a tiny one loses no digits."""

    failure: float
    success: float


@dataclass(frozen=True)
class FourMoments:
    """A life known only by its moments; it stands for the Pearson distribution that has them."""

    mean: float
    variance: float
    skewness: float
    kurtosis: float


@dataclass(frozen=True)
class PhaseType:
    """The time to absorption of a Markov chain. What `initial` lacks of 1 is failed from the start."""

    initial: tuple[float, ...]
    generator: tuple[tuple[float, ...], ...]


Law = Exponential | Weibull | Normal | Lognormal | Gamma | Uniform | Fixed | Probability | FourMoments | PhaseType
