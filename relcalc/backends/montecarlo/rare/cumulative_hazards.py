"""The cumulative hazard H = -ln R of a law, and its inverse, which draw a spell given how long it has lasted."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from relcalc.backends.montecarlo.laws import tabulated_hazard, weibull_at
from relcalc.model import laws
from relcalc.model.state_diagram import StateDiagram
from relcalc.numerics.arrays import Array, quiet

# A part that may be failed from the start fails within this time instead, so that two such failures come in some order.
INSTANT = 1e-200
_CELLS = 2**15  # of a table: its hazard rate is then right to about 1e-3 at any time, and its H to 1e-6
_FEWEST_QUANTILES = 1000  # a law with fewer distinct ones is made of point masses


class CumulativeHazard(NamedTuple):
    at: Callable[[Array], Array]
    time_of: Callable[[Array], Array]
    work: float  # of one value

    @property
    def is_long_tailed(self) -> bool:
        """Whether its tail is clearly longer than an exponential one, for which this ratio is 4."""
        usual, long = self.time_of(np.array([3.0, 12.0]))
        return bool(long > 4.2 * usual)


@lru_cache(maxsize=256)
@quiet()
def cumulative_hazard(law: laws.Law) -> CumulativeHazard | None:
    """None for a law whose spells can only be drawn whole, such as a fixed time."""
    if formulas := law.hazard_formulas(np):
        return CumulativeHazard(*formulas, 1.0)
    build = _FORMULAS.get(type(law))
    return build(law) if build and law.support.positive else None


def at_the_start(law: laws.Probability) -> CumulativeHazard:
    total = -math.log1p(-law.failure) if law.failure < 0.5 else -math.log(law.success)
    return CumulativeHazard(
        lambda t: total * (np.minimum(t, INSTANT) / INSTANT),
        lambda h: np.where(h < total, INSTANT * (h / total), np.inf),
        0.5,
    )


def with_spread_start(hazard: CumulativeHazard) -> CumulativeHazard:
    """The same, but a law's mass at time 0 lies within the first instant, where it can be forced."""
    first = float(hazard.at(np.zeros(1))[0])
    return CumulativeHazard(
        lambda t: np.where(t < INSTANT, first * (np.minimum(t, INSTANT) / INSTANT), hazard.at(t)),
        lambda h: np.where(h < first, INSTANT * (h / first), np.maximum(hazard.time_of(h), INSTANT)),
        hazard.work + 1,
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

    if law.shape == 1:
        return _exponential(laws.Exponential(law.rate))
    first, last = max(gammaincinv(law.shape, 1e-40), 1e-300), gammainccinv(law.shape, 1e-200)
    logs = np.linspace(math.log(first), math.log(last), _CELLS + 1)
    failure, survival = gammainc(law.shape, np.exp(logs)), gammaincc(law.shape, np.exp(logs))
    return _interpolated(
        logs - math.log(law.rate), np.log(np.where(failure < 0.5, -np.log1p(-failure), -np.log(survival)))
    )


def _uniform(law: laws.Uniform) -> CumulativeHazard | None:
    if (width := law.high - law.low) <= 0:
        return None
    return CumulativeHazard(
        lambda t: -np.log1p(-np.clip((t - law.low) / width, 0.0, 1.0)), lambda h: law.low - width * np.expm1(-h), 1.5
    )


def _tabulated(law: laws.Law) -> CumulativeHazard | None:
    times, hazards = tabulated_hazard(law)
    kept = (times > 0) & np.append(np.diff(times) > 0, True) & np.append(np.diff(hazards) > 0, True)
    if law.may_be_infinite or np.count_nonzero(kept) < _FEWEST_QUANTILES:
        return None
    x, y = np.log(times[kept]), np.log(hazards[kept])
    logs = np.linspace(x[0], x[-1], _CELLS + 1)
    return _interpolated(logs, np.interp(logs, x, y))


def _interpolated(x: Array, y: Array) -> CumulativeHazard:
    """Straight lines through ln H at even steps of ln t. The first and the last go on without end."""
    step, rises = (x[-1] - x[0]) / _CELLS, np.diff(y)

    def at(times: Array) -> Array:
        place = (np.log(np.maximum(times, 1e-300)) - x[0]) / step
        cell = np.clip(place, 0, _CELLS - 1).astype(np.intp)
        return np.asarray(np.exp(y[cell] + (place - cell) * rises[cell]))

    def time_of(hazards: Array) -> Array:
        logs = np.log(hazards)
        cell = np.searchsorted(y[1:-1], logs)
        return np.asarray(np.exp(x[0] + step * (cell + (logs - y[cell]) / rises[cell])))

    return CumulativeHazard(at, time_of, 3.0)


_FORMULAS: dict[type, Callable[[Any], CumulativeHazard | None]] = {
    laws.Exponential: _exponential,
    laws.Weibull: _weibull,
    laws.Normal: _normal,
    laws.Lognormal: _lognormal,
    laws.Gamma: _gamma,
    laws.Uniform: _uniform,
    laws.PhaseType: _tabulated,
    laws.FourMoments: _tabulated,
    StateDiagram: _tabulated,
}
