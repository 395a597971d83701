"""The cumulative hazard H = -ln R of a law, and its inverse, which draw a spell given how long it has lasted."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from relcalc.backends.montecarlo.laws import tabulated_hazard, weibull_at
from relcalc.model import laws
from relcalc.model.state_diagram import StateDiagram
from relcalc.numerics.arrays import Array

# A part that may be failed from the start fails within this time instead, so that two such failures come in some order.
INSTANT = 1e-200
_FEWEST_QUANTILES = 1000  # a law with fewer distinct ones is made of point masses


class CumulativeHazard(NamedTuple):
    at: Callable[[Array], Array]
    time_of: Callable[[Array], Array]
    work: float  # of one value


@lru_cache(maxsize=256)
def cumulative_hazard(law: laws.Law) -> CumulativeHazard | None:
    """None for a law whose spells can only be drawn whole, such as a fixed time."""
    build = _FORMULAS.get(type(law))
    return build(law) if build and law.support.positive else None


def at_the_start(law: laws.Probability) -> CumulativeHazard:
    total = -math.log1p(-law.failure) if law.failure < 0.5 else -math.log(law.success)
    return CumulativeHazard(
        lambda t: total * (np.minimum(t, INSTANT) / INSTANT),
        lambda h: np.where(h < total, INSTANT * (h / total), np.inf),
        0.5,
    )


def _exponential(law: laws.Exponential) -> CumulativeHazard:
    return CumulativeHazard(lambda t: law.rate * t, lambda h: h / law.rate, 0.2)


def _weibull(law: laws.Weibull) -> CumulativeHazard:
    def at(times: Array) -> Array:
        return (np.maximum(times - law.location, 0.0) / law.scale) ** law.shape

    return CumulativeHazard(at, lambda h: weibull_at(law, h), 1.0)


def _normal(law: laws.Normal) -> CumulativeHazard | None:
    from scipy.special import log_ndtr, ndtri_exp

    if not law.sd:
        return None
    return CumulativeHazard(
        lambda t: -log_ndtr((law.mean - t) / law.sd), lambda h: law.mean - law.sd * ndtri_exp(-h), 3.0
    )


def _lognormal(law: laws.Lognormal) -> CumulativeHazard | None:
    if (of_logs := _normal(laws.Normal(law.mu, law.sigma))) is None:
        return None
    at, time_of, work = of_logs
    return CumulativeHazard(lambda t: at(np.log(t)), lambda h: np.exp(time_of(h)), work + 1)


def _gamma(law: laws.Gamma) -> CumulativeHazard:
    from scipy.special import gammainc, gammaincc, gammainccinv, gammaincinv

    def at(times: Array) -> Array:
        found: Array = -np.log1p(-gammainc(law.shape, law.rate * times))
        late = found > 10  # where 1 - F has lost too many digits
        found[late] = -np.log(gammaincc(law.shape, law.rate * times[late]))
        return found

    def time_of(hazards: Array) -> Array:
        found: Array = gammaincinv(law.shape, -np.expm1(-hazards))
        late = hazards > 10
        found[late] = gammainccinv(law.shape, np.exp(-hazards[late]))
        return found / law.rate

    return CumulativeHazard(at, time_of, 10.0)


def _uniform(law: laws.Uniform) -> CumulativeHazard | None:
    if (width := law.high - law.low) <= 0:
        return None
    return CumulativeHazard(
        lambda t: -np.log1p(-np.clip((t - law.low) / width, 0.0, 1.0)), lambda h: law.low - width * np.expm1(-h), 1.5
    )


def _gumbel(law: laws.Gumbel) -> CumulativeHazard:
    return CumulativeHazard(
        lambda t: np.exp((t - law.location) / law.scale), lambda h: law.location + law.scale * np.log(h), 1.0
    )


def _tabulated(law: laws.Law) -> CumulativeHazard | None:
    """Straight lines between quantiles, in the logarithms of both. The first goes on to far earlier times."""
    times, hazards = tabulated_hazard(law)
    kept = (times > 0) & np.append(np.diff(times) > 0, True) & np.append(np.diff(hazards) > 0, True)
    if law.may_be_infinite or np.count_nonzero(kept) < _FEWEST_QUANTILES:
        return None
    x, y = np.log(times[kept]), np.log(hazards[kept])
    early, late = (y[10] - y[0]) / (x[10] - x[0]), (y[-1] - y[-11]) / (x[-1] - x[-11])
    x, y = np.r_[x[0] - 700, x, x[-1] + 50], np.r_[y[0] - 700 * early, y, y[-1] + 50 * late]
    return CumulativeHazard(
        lambda t: np.exp(np.interp(np.log(t), x, y)), lambda h: np.exp(np.interp(np.log(h), y, x)), 10.0
    )


_FORMULAS: dict[type, Callable[[Any], CumulativeHazard | None]] = {
    laws.Exponential: _exponential,
    laws.Weibull: _weibull,
    laws.Normal: _normal,
    laws.Lognormal: _lognormal,
    laws.Gamma: _gamma,
    laws.Uniform: _uniform,
    laws.Gumbel: _gumbel,
    laws.PhaseType: _tabulated,
    laws.FourMoments: _tabulated,
    StateDiagram: _tabulated,
}
