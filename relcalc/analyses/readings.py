"""Figures read off one lifetime, each with its error."""

import math
from collections.abc import Sequence

import numpy as np

from relcalc.analyses.results import MomentSummary, Point
from relcalc.lifetimes.base import LEAST_SURVIVAL, Lifetime
from relcalc.lifetimes.moments import Moments
from relcalc.lifetimes.tail_quadrature import LEVEL_SLACK
from relcalc.numerics.arrays import EPSILON, TINY, Array, Mask, quiet
from relcalc.numerics.times import Times, snapped

_QUANTILE_ROUNDING = 1e-13  # relative
_ILL_CONDITIONED = 1e-9
_VAGUE = 0.01
_DENSITY_ROUNDING = 1e-9  # relative; a tabulated density is the slope of a table, and loses some of its digits


def moment_summary(moments: Moments) -> MomentSummary:
    raw = tuple(math.inf if math.isnan(value) else value for value in moments.around(0.0))
    return MomentSummary(moments.mean, moments.variance, moments.sd, moments.skewness, moments.kurtosis, raw)


@quiet()
def points(lifetime: Lifetime, times: Sequence[float]) -> list[Point]:
    if not times:
        return []
    when = Times.of(times)
    survival, failure, density = lifetime.at(when)
    error = lifetime.error_estimate(when).error
    if not lifetime.statistical:
        on_break = _on_break(lifetime, when.origin, 1.0)
        # Dividing a time by a scale rounds it, which matters where the distribution is steep.
        error = error + np.where(on_break, 0.0, 2 * EPSILON * when.origin * density)
        if on_break.any():
            density = density.copy()
            density[on_break] = _density_from_the_right(lifetime, when.origin[on_break])
    hazard = density / survival
    if (gone := survival <= LEAST_SURVIVAL).any():
        hazard[gone] = lifetime.hazard(when.take(gone))
    if not lifetime.statistical:  # where hardly a digit of the tails is known, none of their slope is
        vague = error > _VAGUE * np.minimum(survival, failure) + TINY
        density, hazard = np.where(vague, np.nan, density), np.where(vague, np.nan, hazard)
    # A calculated density is about as good as the tails. A sample's has no interval.
    smaller = np.minimum(survival, failure)
    hazard_error = hazard * (_DENSITY_ROUNDING + np.where(smaller > LEAST_SURVIVAL, 10 * error / smaller, 0.0))
    columns = [survival, failure + 0.0, density + 0.0, hazard + 0.0, error, hazard_error]
    rows = [[None if math.isnan(value) else value for value in row] for row in np.array(columns).T.tolist()]
    return [
        Point(time, r, f, slope, rate, off, hazard_error=None if lifetime.statistical else rate_off)
        for time, (r, f, slope, rate, off, rate_off) in zip(when.origin.tolist(), rows, strict=True)
    ]


def _on_break(lifetime: Lifetime, times: Array, looseness: float) -> Mask:
    breaks = np.array(sorted(lifetime.breaks))
    nearest = snapped(times, breaks, looseness * times)
    result: Mask = breaks[np.searchsorted(breaks, nearest).clip(max=breaks.size - 1)] == nearest
    return result


def _density_from_the_right(lifetime: Lifetime, times: Array) -> Array:
    """At a break a formula may give 0 × infinity. Just after it, the density is a power of the distance."""
    near, nearer = (lifetime.at(Times(times, np.full_like(times, step))).density for step in (1e-40, 1e-80))
    return np.where(nearer > near * (1 + 1e-6), np.inf, np.where(nearer < near * (1 - 1e-6), 0.0, nearer))


@quiet()
def quantiles(
    lifetime: Lifetime, levels: Sequence[tuple[float, float]], *, beyond: bool = False
) -> list[tuple[float, float]]:
    """The time and its error for each (failure, survival) level."""
    if not levels:
        return []
    failure, survival = np.array(levels).T
    times = lifetime.quantiles(failure, survival, beyond=beyond)
    errors = lifetime.quantile_errors(failure, survival)
    if errors is None:
        errors = _quantile_errors(lifetime, times, failure, survival)
    return list(zip(times.tolist(), errors.tolist(), strict=True))


def _quantile_errors(lifetime: Lifetime, times: Array, failure: Array, survival: Array) -> Array:
    finite = np.isfinite(times)
    when = Times.of(np.where(finite, times, 0.0))
    error_bound = lifetime.error_estimate(when).error + 4 * LEVEL_SLACK * np.minimum(failure, survival)
    errors = error_bound / lifetime.at(when).density
    unsure = finite & ~(errors < _ILL_CONDITIONED * np.abs(times))
    if unsure.any():
        errors[unsure] = 0.0
        if not lifetime.statistical:  # at a point mass, or at the edge of a gap, the time is the break's own
            unsure &= ~_on_break(lifetime, when.origin, 100.0)
    if unsure.any():  # the density is no guide, so move the level by the error, both ways
        step = np.outer([-1.0, 1.0], error_bound[unsure])
        moved = [np.clip(level, 1e-300, 1.0).ravel() for level in (failure[unsure] + step, survival[unsure] - step)]
        errors[unsure] = np.abs(lifetime.quantiles(*moved).reshape(step.shape) - times[unsure]).max(axis=0)
    return np.where(finite, errors + _QUANTILE_ROUNDING * np.abs(times), 0.0)


def complement(fraction: float, whole: int = 1) -> float:
    """(whole - fraction) / whole of the decimal that the user typed: 0.999999999 leaves 1e-9, not 9.9999997e-10."""
    if fraction < 0.99 * whole:
        return (whole - fraction) / whole
    from decimal import Decimal

    return float((whole - Decimal(repr(fraction))) / whole)
