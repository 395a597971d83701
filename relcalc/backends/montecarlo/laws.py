"""Draws from the law of one component."""

import math
from functools import lru_cache

import numpy as np

from relcalc.backends.montecarlo import chains
from relcalc.backends.montecarlo.source import Source
from relcalc.model import laws
from relcalc.numerics.arrays import Array

_LOGIT_RANGE = 28.0  # a table reaches chances of 1e-12 in both tails
_TABLE_CELLS = 2**14  # straight lines between so many quantiles are right to about 1e-6
_REJECTION_ROUNDS = 12


def draw(source: Source, law: laws.Law, n: int) -> Array:
    """n independent lives. Mass below zero is at zero."""
    source.spend(n * _WORK.get(type(law), 1.0), 3)
    random = source.random
    match law:
        case laws.Exponential(rate):
            return random.exponential(1 / rate, n) if rate else np.full(n, math.inf)
        case laws.Weibull():
            return weibull_at(law, random.standard_exponential(n))
        case laws.Normal(mean, sd):
            lives = random.normal(mean, sd, n)
            lives[lives < 0] = 0.0
            return lives
        case laws.Lognormal(mu, sigma):
            return np.exp(mu + sigma * random.standard_normal(n))
        case laws.Gamma(shape, rate):
            return random.standard_gamma(shape, n) / rate
        case laws.Uniform(low, high):
            return np.maximum(random.uniform(low, high, n), 0.0)
        case laws.Fixed(time):
            return np.full(n, float(time))
        case laws.Probability(failure):
            return np.where(random.random(n) < failure, 0.0, math.inf)
        case laws.PhaseType() if chains.is_short(law):
            return chains.draw(source, law, n)
    if formulas := law.hazard_formulas(np):
        return np.asarray(np.maximum(formulas.time_of(random.standard_exponential(n)), 0.0))
    return _by_inversion(source, law, 0.0, n)


_WORK = {laws.Weibull: 2.0, laws.Normal: 1.7, laws.Lognormal: 2.2, laws.Gamma: 3.0}


def weibull_at(law: laws.Weibull, hazard: Array) -> Array:
    """The time at which the cumulative hazard reaches each value."""
    life: Array = law.scale * hazard ** (1 / law.shape)
    return np.maximum(life + law.location, 0.0) if law.location else life


def draw_aged(source: Source, law: laws.Law, age: float, n: int) -> Array:
    """What is left of n lives that have each outlasted `age`."""
    match law:
        case _ if not age:
            return draw(source, law, n)
        case laws.Exponential():
            return draw(source, law, n)
        case laws.Probability(_, success) if success:
            return np.full(n, math.inf)
        case laws.Uniform(low, high) if age < high:
            return draw(source, laws.Uniform(max(low - age, 0.0), high - age), n)
        case laws.Weibull(shape, scale, location) if age > location:
            source.spend(4 * n, 6)
            used = np.float64((age - location) / scale) ** shape
            if used > 1:  # by subtraction, an old part's short future would lose its digits
                growth = np.log1p(source.random.standard_exponential(n) / used) / shape
                return np.asarray((age - location) * np.expm1(growth))
            return np.maximum(weibull_at(law, used + source.random.standard_exponential(n)) - age, 0.0)
    found, missing = [], n
    for _ in range(_REJECTION_ROUNDS):
        lives = draw(source, law, 2 * missing + 16)
        found.append(lives[lives > age][:missing] - age)
        missing -= len(found[-1])
        if not missing:
            return np.concatenate(found)
        if 16 * len(found[-1]) < len(lives):
            break
    return np.concatenate([*found, _by_inversion(source, law, age, missing)])


def _by_inversion(source: Source, law: laws.Law, age: float, n: int) -> Array:
    source.spend(5 * n, 10)
    at_zero, never, table = _quantile_table(law, age)
    logit = np.clip(source.random.logistic(size=n), -_LOGIT_RANGE, _LOGIT_RANGE - 1e-9)
    place = (logit + _LOGIT_RANGE) * (_TABLE_CELLS / (2 * _LOGIT_RANGE))
    cell = place.astype(np.intp)
    lives: Array = table[cell] + (place - cell) * (table[cell + 1] - table[cell])
    if at_zero or never:
        chance = source.random.random(n)
        lives[chance < at_zero] = 0.0
        lives[chance >= 1 - never] = math.inf
    return lives


@lru_cache(maxsize=256)
def _quantile_table(law: laws.Law, age: float) -> tuple[float, float, Array]:
    """The chances of a life of 0 and of an infinite one, and the quantiles of the rest at even steps of the logit."""
    from relcalc.lifetimes.families.lookup import from_law
    from relcalc.lifetimes.transforms.aged import aged
    from relcalc.numerics.times import Times

    lifetime = aged(from_law(law), age) if age else from_law(law)
    at_zero, never = float(lifetime.at(Times.of(0.0)).failure[0]), lifetime.never
    logit = np.linspace(-_LOGIT_RANGE, _LOGIT_RANGE, _TABLE_CELLS + 1)
    share = max(1 - at_zero - never, 0.0) / (1 + np.exp(-logit))
    table = lifetime.quantiles(at_zero + share, never + share[::-1])
    return at_zero, never, np.maximum.accumulate(np.where(np.isfinite(table), table, 0.0))


def tabulated_hazard(law: laws.Law) -> tuple[Array, Array]:
    """Quantiles of a law that has no sampler of its own, and the cumulative hazard at each."""
    at_zero, _, table = _quantile_table(law, 0.0)
    return table, np.logaddexp(0.0, np.linspace(-_LOGIT_RANGE, _LOGIT_RANGE, _TABLE_CELLS + 1)) - np.log1p(-at_zero)
