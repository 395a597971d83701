"""Moments and quantiles of any distribution, found from its two tails alone."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from relcalc.lifetimes.moments import Moments
from relcalc.numerics.arrays import EPSILON, TINY, Array, Indices, Mask
from relcalc.numerics.quadrature.chebyshev import lobatto, subdivided
from relcalc.numerics.rays import FARTHEST, NEAREST, Rays
from relcalc.numerics.roots import bracketed_newton
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import Times

# The first look along an endless ray, in u = log distance. On others it is at the two ends.
_OUTER = [30, 40, 60, 100, 200, 400, FARTHEST]
_ENDLESS = np.array([*(-u for u in reversed(_OUTER)), *range(-24, 25, 2), *_OUTER])
_BOUNDED = -np.array([2 * FARTHEST, 128, 36, 10, 3, 0])  # back from the far end, where one plain panel will not do
_BLOCK = 4096  # the most times in one call of `at`; a stack of members multiplies the memory

_POINTS = 25
_TOLERANCE = 2e-11  # on the last Chebyshev coefficients; the integral itself is about 1e3 times better
_MARGIN = 4  # across a step too small to chase, the integral is no better than those coefficients
_ROUGH_TOLERANCE = 1e-5
_MAX_PANELS = 1500  # beyond the first look
_NARROWEST = 1e-13
LEVEL_SLACK = 64 * EPSILON  # a plateau that misses a level only by rounding has reached it

Values = TypeVar("Values", Tails, Estimate)


class _Panels(NamedTuple):
    """Stretches of rays, in the order of time, and the distribution at their nodes (also in that order)."""

    ray: Indices
    first: Array  # u at the earlier end
    last: Array
    values: Array  # [survival / failure / density, panel, node]
    sampled: Mask  # if not, only the two ends are known
    plain: Mask  # a whole ray between two breaks, with nodes even in time and not in u

    def nodes(self) -> tuple[Array, Array]:
        """u at each node, and |dt| for each unit of the rule's own variable."""
        rule = lobatto(_POINTS)
        u = rule.spread(self.first, self.last)
        if self.plain.any():
            first, last = self.first[self.plain, None], self.last[self.plain, None]
            along = np.where(first < last, rule.nodes, rule.nodes[::-1])
            u[self.plain] = np.maximum(np.maximum(first, last) + np.log(along), NEAREST)
        width, length = np.abs(self.last - self.first), np.exp(np.maximum(self.first, self.last))
        return u, np.where(self.plain[:, None], length[:, None], np.exp(u) * width[:, None])


class TailQuadrature:
    """A coarse look at a distribution over all scales, refined where its moments need it."""

    def __init__(
        self,
        at: Callable[[Times], Tails],
        error_estimate: Callable[[Times], Estimate],
        breaks: Sequence[float],
        *,
        rough: bool,
    ) -> None:
        self._at, self._error_estimate = partial(_in_blocks, at), partial(_in_blocks, error_estimate)
        self._tolerance = _ROUGH_TOLERANCE if rough else _TOLERANCE
        self._rays = rays = Rays(breaks)
        # Left of the first break there is usually nothing, and one point shows it.
        ray, u = self._first_look(np.array([NEAREST]))
        times = rays.times(ray, u)
        times.offset[-1] = np.inf
        values = np.array(self._at(times))
        if values[1, 0] > 0:
            ray, u = self._first_look(_ENDLESS)
            left = np.array(self._at(rays.times(ray[: _ENDLESS.size], u[: _ENDLESS.size])))
            values = np.concatenate([left, values[:, 1:]], axis=1)
        self.never = float(values[0, -1])
        self._ray, self._u, self._values = self._look = ray, u, values

    def _first_look(self, left: Array) -> tuple[Indices, Array]:
        rays = self._rays
        inner = np.maximum(rays.top[1:-1, None] + _BOUNDED[[0, -1]], NEAREST)
        inner[1::2] = inner[1::2, ::-1]
        ray = np.arange(rays.count).repeat([left.size, *[2] * (rays.count - 2), _ENDLESS.size])
        return ray, np.concatenate([left[::-1], inner.ravel(), _ENDLESS])

    def moments(self) -> Moments:
        """The moments, by parts: E[(T - c)^k] is the integral of S d(t - c)^k after c, less that of F before it.

        That needs no density and allows for point masses. With c near the median, no digits cancel.
        """
        ray, u, seen = self._look
        cell = np.flatnonzero((ray[1:] == ray[:-1]) & (u[1:] != u[:-1]))
        values = seen[:, cell, None].repeat(_POINTS, axis=2)
        values[:, :, -1] = seen[:, cell + 1]
        ray = ray[cell]
        bounded = (ray > 0) & (ray < self._rays.count - 1)
        panels = _Panels(ray, u[cell], u[cell + 1], values, np.zeros(cell.size, dtype=bool), bounded)
        while True:
            sums = _Sums(self._rays, panels)
            excess = np.fmax.reduce(sums.errors / (self._tolerance * sums.sizes[:, None] + TINY))  # a row may overflow
            excess[~panels.sampled] *= 100  # there the estimate is the error itself
            rough = (excess > 1) & (np.abs(panels.last - panels.first) > _NARROWEST)
            if not rough.any() or panels.ray.size > 8 * cell.size + _MAX_PANELS:
                break
            panels = self._refined(panels, rough, np.where(rough & panels.sampled, np.where(excess > 1e4, 4, 2), 1))
        self._keep(panels)
        errors = _MARGIN * sums.errors.sum(axis=1) + sums.inherited(self._error_estimate) + 16 * EPSILON * sums.sizes
        spread_error = float((errors / (sums.sizes + TINY)).max())
        mean_error = float(errors[0]) + 16 * EPSILON * abs(sums.centre)
        moments = Moments.about(sums.centre, sums.integrals.tolist(), mean_error, spread_error)
        # Breaks are rounded sums, and where two bound a narrow peak, their rounding is in its width.
        if np.count_nonzero(np.abs(self._rays.points - moments.mean) < 100 * moments.sd) > 1:
            return moments._replace(spread_error=spread_error + 4 * EPSILON * abs(moments.mean) / moments.sd)
        return moments

    def _refined(self, panels: _Panels, rough: Mask, parts: Indices) -> _Panels:
        opened = rough & panels.plain & panels.sampled
        parent, first, last = subdivided(panels.first, panels.last, np.where(opened, _BOUNDED.size - 1, parts))
        if opened.any():
            ray = panels.ray[opened]
            edges = np.maximum(self._rays.top[ray, None] + _BOUNDED, NEAREST)
            edges = np.where(self._rays.sign[ray, None] > 0, edges, edges[:, ::-1])
            first[opened[parent]], last[opened[parent]] = edges[:, :-1].ravel(), edges[:, 1:].ravel()
        fresh, plain = rough[parent], (panels.plain & ~opened)[parent]
        refined = _Panels(
            panels.ray[parent], first, last, panels.values[:, parent], panels.sampled[parent] | fresh, plain
        )
        tails = self._at(self._rays.times(refined.ray[fresh], refined.nodes()[0][fresh]))
        refined.values[:, fresh] = np.array(tails).reshape(3, -1, _POINTS)
        return refined

    def _keep(self, panels: _Panels) -> None:
        """Store the refined panels, whose nodes give close brackets for any quantile."""
        known = np.repeat(panels.sampled[:, None], _POINTS, axis=1)
        known[:, 0] = known[:, -1] = True
        self._ray = panels.ray.repeat(known.sum(axis=1))
        self._u = panels.nodes()[0][known]
        self._values = panels.values[:, known]

    def quantiles(self, failure: Array, survival: Array, beyond: bool) -> Array:
        """The quantiles, solved in log H against u, where a Weibull law is a straight line."""
        level = np.log(Tails(survival, failure, failure).cumulative_hazard) + (LEVEL_SLACK if beyond else -LEVEL_SLACK)
        heights = np.log(Tails(*self._values).cumulative_hazard)
        after = np.searchsorted(np.maximum.accumulate(heights), level)
        after[(survival == 0) & (failure > 0) & (self.never > 0)] = heights.size
        found = np.minimum(after, heights.size - 1)
        before = np.maximum(found - 1, 0)
        ray, u = self._ray[found], self._u[found]
        inside = np.flatnonzero((after < heights.size) & (self._ray[before] == ray) & (found > 0))
        if inside.size:
            u[inside] = self._crossings(before[inside], heights, level[inside])
        origin, offset = self._rays.times(ray, u)
        return np.where(after < heights.size, origin + np.where(u > NEAREST + 1, offset, 0.0), np.inf)

    def _crossings(self, before: Indices, heights: Array, level: Array) -> Array:
        ray, ends = self._ray[before], np.array([before, before + 1])
        (early, late), (low, high) = self._u[ends], heights[ends]
        slopes = _log_hazard_slope(Tails(*self._values[:, ends]), self._rays.sign[ray] * np.exp(self._u[ends]))[1]
        # Cubic Hermite interpolation of u against log H.
        s = (level - low) / (high - low)
        bend = (high - low) / (late - early) / slopes - 1
        share = s + s * (1 - s) * ((1 - s) * bend[0] - s * bend[1])
        share = np.where((share >= 0) & (share <= 1), share, np.where((s > 0) & (s < 1), s, 0.5))

        def residual(which: Indices, u: Array) -> tuple[Array, Array]:
            times = self._rays.times(ray[which], u)
            height, slope = _log_hazard_slope(self._at(times), times.offset)
            return height - level[which], slope

        return bracketed_newton(residual, early, late, early + share * (late - early))


def _in_blocks(ask: Callable[[Times], Values], times: Times) -> Values:
    if times.origin.size <= _BLOCK:
        return ask(times)
    starts = range(0, times.origin.size, _BLOCK)
    blocks = [ask(times.take(slice(start, start + _BLOCK))) for start in starts]
    return type(blocks[0])(*np.concatenate(blocks, axis=1))


def _log_hazard_slope(tails: Tails, offset: Array) -> tuple[Array, Array]:
    """log H, and its derivative along the ray."""
    cumulative = tails.cumulative_hazard
    return np.log(cumulative), tails.density * offset / tails.survival / cumulative


class _Sums:
    """The four integrals over given panels, about the panel edge nearest to the median."""

    def __init__(self, rays: Rays, panels: _Panels) -> None:
        rule = lobatto(_POINTS)
        survival, failure, _ = panels.values
        self._panels, self._origin = panels, rays.origin[panels.ray]
        u, self._dt = panels.nodes()
        self._offset = offset = rays.sign[panels.ray, None] * np.exp(u)
        crossing = min(int(np.count_nonzero(failure[:, -1] < 0.5)), panels.ray.size - 1)
        late = survival[crossing, -1] > failure[crossing, 0]
        origin, shift = self._origin[crossing], offset[crossing, -1 if late else 0]
        if abs(shift) < 10 * TINY:
            shift = 0.0
        self.centre = float(origin + shift)
        split = crossing + int(late)

        self._x = x = (self._origin - origin)[:, None] + (offset - shift)
        self._tail = tail = np.concatenate([-failure[:split], survival[split:]])
        # The value at the end far from the centre is integrated in closed form, and only the rest numerically.
        floor = np.concatenate([tail[:split, :1], tail[split:, -1:]])
        integrands = _powers((tail - floor) * self._dt, x) * _ORDERS[:, None, None]
        ends = x[:, :: _POINTS - 1]
        flat = _powers(floor * ends, ends) @ _RISE
        gap = _powers((tail[:, :1] + tail[:, -1:] - 2 * floor) * ends, ends) @ _RISE / 2
        parts = flat + np.where(panels.sampled, integrands @ rule.weights, gap)
        self.errors: Array = np.where(panels.sampled, rule.residue(integrands), np.abs(gap))
        self.integrals: Array = parts.sum(axis=1)
        self._parts: Array = np.abs(parts)
        # Lower bounds of the integrals' sizes, which stay clear of wild guesses on panels not yet sampled.
        self.sizes: Array = np.where(panels.sampled, self._parts, np.abs(flat)).sum(axis=1)

    def inherited(self, error_estimate: Callable[[Times], Estimate]) -> Array:
        """What the distribution's own errors, and a tail cut short by underflow, add to each integral's error."""
        panels, every = self._panels, 4
        weights = lobatto((_POINTS - 1) // every + 1).weights
        used = panels.sampled | (self._parts > EPSILON * self.sizes[:, None]).any(axis=0)
        if not used.any():
            return np.zeros(4)
        offset = self._offset[used, ::every]
        errors = error_estimate(Times(self._origin[used].repeat(weights.size), offset.ravel())).error.reshape(
            offset.shape
        )
        tail = np.abs(self._tail[used, ::every])
        errors = np.where(tail < 1e-250, 100 * tail, errors)
        terms = _powers(errors * self._dt[used, ::every], self._x[used, ::every])
        total: Array = (np.abs(terms) @ weights).sum(axis=1) * _ORDERS
        return total


_ORDERS = np.arange(1.0, 5.0)
_RISE = np.array([-1.0, 1.0])


def _powers(factor: Array, x: Array) -> Array:
    """factor × x^k for k = 0 to 3, multiplied in an order that lets a tiny factor meet a huge x without overflow."""
    powers = np.empty((4, *x.shape))
    powers[0] = factor
    for k in range(3):
        np.multiply(powers[k], x, out=powers[k + 1])
    return powers
