"""What a quadrature must be told about a distribution, read off its table, so that no mass slips between nodes."""

import numpy as np

from relcalc.lifetimes.base import Breaks, merged
from relcalc.lifetimes.tabulation.table import ChebyshevTable
from relcalc.numerics.arrays import TINY, Array, Mask
from relcalc.numerics.quadrature.chebyshev import lobatto
from relcalc.numerics.quadrature.domain import FADED, RULE, Features
from relcalc.numerics.times import Times

# Values of log H that span a peak and both its tails, down to the table's floor.
_LADDER = np.array([-450, -200, -80, -30, -12, -4, -0.37, 1.6, 3.2, 4.6, 6.1])
_CROWDED = 1.2  # in log distance: rungs this close belong to a narrow peak
_THINNING = 3
_STEP = 2.0  # in log distance, between the trials of a plain panel
_UNSEEN = 1e-10  # the share of its mass that a plain panel may miss unawares

Mark = tuple[int, float]  # a ray, and the log distance along it


def features(table: ChebyshevTable, breaks: Breaks) -> Features:
    rays, panels = table.rays, table.fitted
    alive = panels.rate.max(axis=1) > np.log(TINY)
    landmarks: list[Mark] = []
    scales: list[Mark] = []
    for ray in sorted(set(panels.ray[alive].tolist())):
        own, sign = panels.ray == ray, rays.sign[ray]
        low, high = panels.low[own], panels.high[own]
        u = lobatto(panels.height.shape[1]).spread(low, high).ravel()
        rising = np.maximum.accumulate(sign * panels.height[own].ravel())
        mass = -sign * np.expm1(-np.exp(sign * rising))
        middle = float(u[np.argmax(mass >= (mass[0] + mass[-1]) / 2)])  # half of the ray's mass lies nearer than this
        if middle < rays.top[ray] - 3:
            scales.append((ray, middle))
        narrow = (table.levels[own] > 1e-100) & (high - low < np.maximum(0.3, 0.1 * np.abs(low - middle)))
        places = {*_flanks(u, rising, sign), *_thinned(low, high, narrow)}
        landmarks.extend((ray, place) for place in places)
        scales.extend((ray, place) for place in _hidden_scale(table, ray, high[0], min(middle + 3, high[-1])))

    def times(marks: list[Mark]) -> Times:
        return rays.times(np.array([ray for ray, _ in marks], dtype=np.intp), np.array([u for _, u in marks]))

    orders = np.array(list(merged(breaks.items()).values()))
    depths = np.where(orders == np.round(orders), 0.0, FADED / orders)
    live = np.bincount((panels.ray[alive] - 1) // 2, minlength=orders.size) > 0
    return Features(rays.points, depths, live, times(landmarks), times(scales))


def _thinned(low: Array, high: Array, narrow: Mask) -> Array:
    """Fewer panel edges: the ends of each run of narrow panels, and every few between.

    One Gauss panel is as accurate as several panels of a table.
    """
    starts, ends = narrow & ~np.append(False, narrow[:-1]), narrow & ~np.append(narrow[1:], False)
    return np.concatenate([low[starts | (narrow & (np.arange(narrow.size) % _THINNING == 0))], high[ends]])


def _flanks(u: Array, rising: Array, sign: float) -> Array:
    """Points across a narrow peak, which may be a straight line in the table."""
    rungs = np.interp(sign * _LADDER, rising, u, left=np.nan, right=np.nan)
    gaps = np.abs(np.diff(rungs, prepend=np.nan, append=np.nan))
    crowded: Array = rungs[np.fmin(gaps[1:], gaps[:-1]) < _CROWDED]
    return crowded


def _hidden_scale(table: ChebyshevTable, ray: int, nearest: float, farthest: float) -> list[float]:
    """The scale of a bump or dip so near the break that a plain panel would miss it and not know.

    Such panels, from the break out to each of many distances, are tried against a sum of short steps.
    """
    edges = np.arange(farthest, nearest - _STEP, -_STEP)[:200][::-1, None]
    if edges.size < 2:
        return []
    u = np.concatenate([edges + np.log(RULE.nodes), edges - _STEP * RULE.nodes])
    density = table.at(table.rays.times(np.full(len(u), ray), u)).density.reshape(u.shape)
    plain, error_bound = RULE.integrate(density[: edges.size] * np.exp(edges), np.ones(edges.size, dtype=bool))
    steps = (density * np.exp(u))[edges.size :] @ RULE.weights * _STEP
    true = plain[0] + np.cumsum(steps) - steps[0]
    fooled = np.flatnonzero(np.abs(plain - true) > 10 * error_bound + _UNSEEN * true + 1e-100)
    return [float(edges[fooled[0], 0]) - 7] if fooled.size else []  # its first node is at e^-5.7 of its length
