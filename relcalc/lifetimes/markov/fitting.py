"""A phase-type law that stands in for another.

Phases in a line, with rising rates and entered anywhere, span every acyclic law (Cumani's form). For given rates the
CDF and the moments are linear in the entry chances, so those come from non-negative least squares; the rates are a
geometric series, whose ratio and scale are searched.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.families.lookup import from_law
from relcalc.lifetimes.markov.absorption import absorption
from relcalc.lifetimes.markov.phases import Phases
from relcalc.lifetimes.transforms.aged import aged
from relcalc.model.laws import Law
from relcalc.numerics.arrays import Array, quiet
from relcalc.numerics.markov.squaring import Squared
from relcalc.numerics.times import Times

_LEVELS = 1 / (1 + np.exp(-np.linspace(-9, 9, 73)))  # of F, where the fit is made
_SPANS = (1.0, 3.0, 10.0, 50.0, 1e3, 1e5, 1e8)  # the fastest rate over the slowest
_STRETCHES = 2 ** np.linspace(0, 7, 22)  # the mean through all the phases over the law's mean
_INSISTENCE = 1e5  # the weight of a moment against a point of the CDF
_FOLLOWED = 0.05  # relative, in a tail
_MATCHED = 1e-6
_PRICE = 2.0  # one more moment is worth this factor on the error of the CDF


class PhaseFit(NamedTuple):
    phases: Phases
    moments_matched: int
    error: float  # the largest of the CDF
    follows_from: float  # between these times, both tails are near the law's in relative terms
    follows_until: float


class _Candidate(NamedTuple):
    score: float
    rates: Array  # in the order passed, for a mean of 1
    entries: Array


@lru_cache(256)
@quiet()
def fit(law: Law, age: float, most_phases: int) -> PhaseFit | None:
    """The phase-type fit, which always keeps the mean; None if the law's mean is 0 or infinite."""
    target = aged(from_law(law), age) if age else from_law(law)
    mean = target.moments.mean
    if not 0 < mean < math.inf:
        return None
    raw = np.array(target.moments.around(0.0)) / mean ** np.arange(1, 5)
    # Erlang's is the narrowest law of its order, and so the best for any that is narrower still.
    best = _Candidate(math.inf, np.full(most_phases, float(most_phases)), np.eye(1, most_phases)[0])
    if most_phases > 1 and raw[1] > 1 + 1 / most_phases:
        times = np.unique(target.quantiles(_LEVELS, _LEVELS[::-1]))
        wanted = target.at(Times.of(times)).failure
        found = [each for span in _SPANS for each in _candidates(span, most_phases, times / mean, wanted, raw)]
        best = min([best, *found], key=lambda candidate: candidate.score)
    used = slice(int(np.flatnonzero(best.entries)[0]), None)
    rates, entries = best.rates[used], best.entries[used] / best.entries.sum()
    rates = rates * (entries @ _raw_moments(rates)[0])
    close = np.abs(_raw_moments(rates) @ entries / raw - 1) < _MATCHED
    phases = Phases.in_line((rates / mean).tolist(), entries.tolist())
    fitted = absorption(*phases.chain())
    return PhaseFit(
        phases, int(np.append(close, False).argmin()), _distance(target, fitted), *_followed(target, fitted)
    )


def _candidates(span: float, count: int, times: Array, wanted: Array, raw: Array) -> list[_Candidate]:
    rates = np.geomspace(1, span, count)
    rates *= (1 / rates).sum()
    # From an entry, the time to the end is that to pass as many phases in reverse order: one chain gives every CDF.
    chain, start = Phases.in_line(rates[::-1].tolist(), [1.0]).chain()
    passed = np.arange(count + 1)[:, None] >= np.arange(count, 0, -1)
    curves = Squared(chain, start, passed.astype(np.float64)).read(np.outer(1 / _STRETCHES, times).ravel())
    found = []
    for stretch, basis in zip(_STRETCHES, curves.reshape(_STRETCHES.size, times.size, count), strict=True):
        moments = np.vstack([np.ones(count), _raw_moments(rates / stretch) / raw[:, None]])
        for kept in (1, 2, 3):
            rows = np.vstack([_INSISTENCE * moments[: kept + 1], basis])
            try:
                entries = nnls(rows, np.concatenate([np.full(kept + 1, _INSISTENCE), wanted]), maxiter=50 * count)[0]
            except (RuntimeError, ValueError, np.linalg.LinAlgError):  # these rates do not serve, and others will
                break
            if not np.abs(moments[: kept + 1] @ entries - 1).max() < _MATCHED / 4:
                break
            found.append(_Candidate(np.abs(basis @ entries - wanted).max() / _PRICE**kept, rates / stretch, entries))
    return found


def _raw_moments(rates: Array) -> Array:
    """The first four, by row, of the time to the end from each phase: m_k = k (-T)^-1 m_(k-1)."""
    rows = [np.ones(rates.size)]
    for order in range(1, 5):
        rows.append(order * np.cumsum((rows[-1] / rates)[::-1])[::-1])
    return np.array(rows[1:])


def _distance(target: Lifetime, fitted: Lifetime) -> float:
    levels = 1 / (1 + np.exp(-np.linspace(-12, 12, 1201)))
    times = np.concatenate([*(each.quantiles(levels, levels[::-1]) for each in (target, fitted)), list(target.breaks)])
    sides = (Times.of(times), Times.just_before(times))
    return max(float(np.abs(target.at(side).failure - fitted.at(side).failure).max()) for side in sides)


def _followed(target: Lifetime, fitted: Lifetime) -> tuple[float, float]:
    """The times around the median between which the fit's smaller tail is near the law's, or just the median."""
    levels = 1 / (1 + np.exp(-np.linspace(-60, 60, 481)))
    times = target.quantiles(levels, levels[::-1])
    true, ours = target.at(Times.of(times)), fitted.at(Times.of(times))
    ratio = np.where(levels < 0.5, ours.failure / true.failure, ours.survival / true.survival)
    astray, middle = np.flatnonzero(~(np.abs(ratio - 1) <= _FOLLOWED)), levels.size // 2
    first, last = astray[astray <= middle].max(initial=-1) + 1, astray[astray >= middle].min(initial=levels.size) - 1
    return float(times[min(first, middle)]), float(times[max(last, middle)])
