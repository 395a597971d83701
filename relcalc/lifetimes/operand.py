"""A lifetime made ready to stand under an integral."""

from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime, merged
from relcalc.lifetimes.table import Table
from relcalc.lifetimes.tabulated import table_of
from relcalc.lifetimes.tails import Tails
from relcalc.numerics.arrays import TINY, Array
from relcalc.numerics.chebyshev import lobatto
from relcalc.numerics.convolution import integrate
from relcalc.numerics.domain import Domain, Features
from relcalc.numerics.times import Times, snapped

# Values of log H that span a peak and both its tails, down to the table's floor.
_LADDER = np.array([-450, -200, -80, -30, -12, -4, -0.37, 1.6, 3.2, 4.6, 6.1])
_FADED = 30.0  # a singularity of order p has shrunk to e^-30 of its mass at depth 30 / p
_CROWDED = 1.2  # in log distance: rungs this close belong to a narrow peak


class Operand:
    def __init__(self, lifetime: Lifetime) -> None:
        self.lifetime = lifetime

    def at(self, times: Times) -> Tails:
        return self.lifetime.at(times) if self.lifetime.cheap else self._table.at(times)

    def error_from(self, probability: Array) -> Array:
        if self.lifetime.cheap:
            return np.full_like(probability, 1e-14)
        return self._table.error_from(probability)

    @cached_property
    def _table(self) -> Table:
        return table_of(self.lifetime)

    @cached_property
    def features(self) -> Features:
        return _features(self._table, merged(self.lifetime.breaks.items()))


def _features(table: Table, breaks: Breaks) -> Features:
    rays, panels = table.rays, table.fitted
    nodes = lobatto(panels.height.shape[1]).spread(panels.low, panels.high)
    landmarks: list[tuple[int, float]] = []
    scales: list[tuple[int, float]] = []
    for ray in sorted(set(panels.ray[np.ptp(panels.height, axis=1) > 1e-12].tolist())):
        own, sign = panels.ray == ray, rays.sign[ray]
        u, rising = nodes[own].ravel(), np.maximum.accumulate(sign * panels.height[own].ravel())
        # The flanks of a narrow peak, which may be a straight line in the table.
        rungs = np.interp(sign * _LADDER, rising, u, left=np.nan, right=np.nan)
        gaps = np.abs(np.diff(rungs, prepend=np.nan, append=np.nan))
        places = set(rungs[np.fmin(gaps[1:], gaps[:-1]) < _CROWDED])
        # Where half of this ray's mass lies nearer to its break.
        mass = -np.expm1(-np.exp(sign * rising))
        middle = np.interp(sign * (mass[0] + mass[-1]) / 2, sign * mass, u)
        if middle < rays.top[ray] - 3:
            scales.append((ray, middle))
        narrow = (
            own
            & (table.levels > 1e-100)
            & (panels.high - panels.low < np.maximum(0.3, 0.1 * np.abs(panels.low - middle)))
        )
        landmarks.extend((ray, place) for place in places.union(panels.low[narrow], panels.high[narrow]))

    def times(marks: list[tuple[int, float]]) -> Times:
        return rays.times(np.array([ray for ray, _ in marks], dtype=np.intp), np.array([u for _, u in marks]))

    orders = np.array(list(breaks.values()))
    depths = np.where(orders == np.round(orders), 0.0, _FADED / orders)
    live = np.bincount((panels.ray[panels.rate.max(axis=1) > np.log(TINY)] - 1) // 2, minlength=orders.size) > 0
    return Features(rays.points, depths, live, times(landmarks), times(scales))


def against(first: Operand, second: Operand, ends: Times, base: Times, slope: float) -> tuple[Tails, Array]:
    """The integrals of the second's S, F and f at y = base - slope × x, over the first's failures at x <= end.

    The second result holds the absolute errors of the three. With base = end and slope 1, this is a convolution.
    """
    known = np.zeros((3, ends.origin.size))
    for time, mass in zip(*first.lifetime.atoms, strict=True):
        y = Times(snapped(base.origin - slope * time, second.features.breaks, ends.origin), base.offset)
        known += np.where(ends.since(time) >= 0, mass * np.array(second.at(y)), 0.0)
    if slope > 0:  # a point mass of the second meets the first's density
        for time, mass in zip(*second.lifetime.atoms, strict=True):
            origin = snapped((base.origin - time) / slope, first.features.breaks, ends.origin)
            inside = slope * ends.value > base.value - time if slope < 1 else True
            known[2] += np.where(inside, mass / slope * first.at(Times(origin, base.offset / slope)).density, 0.0)

    def integrand(x: Times, y: Times, dx: Array) -> Array:
        rows: Array = np.array(second.at(y)) * (first.at(x).density * dx)
        return rows

    if first.lifetime.discrete:
        return Tails(*known), np.zeros_like(known)
    total, error = integrate(Domain(ends, base, slope, first.features, second.features), integrand, known)
    return Tails(*total), error


def normalised(tails: Tails, errors: Array, *operands: Operand) -> tuple[Tails, Array]:
    """Tails scaled to sum to 1, and their relative error: the quadrature's, their operands', and that shortfall."""
    total = tails.survival + tails.failure
    own = np.where(tails.failure < tails.survival, errors[1], errors[0]) / np.maximum(tails.smaller, TINY)
    # The operands' errors are ripples of their tables, which an integral smooths: they add as random ones do.
    inherited = np.sqrt(sum(operand.error_from(tails.smaller) ** 2 for operand in operands))
    return Tails(*(array / total for array in tails)), own + np.maximum(inherited, np.abs(total - 1))
