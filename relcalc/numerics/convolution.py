"""Integrals over 0 < x < t of g(x) h(y), where y = base - slope × x, for many t at once.

The range is cut at the breaks of g and of h, and each piece is halved. A half is measured from its own end, in x and
in y alike, so neither is formed by a subtraction that could cancel. The variable w = log(1 + log(length / distance))
makes any power-law singularity at that end vanish doubly exponentially.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from relcalc.numerics.arrays import TINY, Array, Indices, Mask
from relcalc.numerics.chebyshev import subdivided
from relcalc.numerics.gauss import gauss
from relcalc.numerics.grading import slack
from relcalc.numerics.times import SNAP, Times, snapped

RULE = gauss(20)
TOLERANCE = 2e-12
MAX_ROUNDS = 16
_EDGES = np.array([0.0, 2.5, 12.0, 60.0, np.inf])  # of the first panels, in log(length / distance)
_DEEP, _AROUND = 6.0, np.array([-10.0, -2.5, 2.5, 12.0, 60.0])
_BLOCK = 400  # panels at a time: few enough to stay in the processor's cache
_MAX_PANELS = 300  # for one t, beyond the first ones


class Features(NamedTuple):
    """Where a function is singular, and where it changes fast enough to slip between nodes."""

    breaks: Array  # sorted
    landmarks: Times
    scales: Times  # where the bulk of its change near a break happens

    @classmethod
    def together(cls, breaks: Array, parts: "Sequence[Features]") -> "Features":
        marks = (np.concatenate(points, axis=1) for points in zip(*(part[1:] for part in parts), strict=True))
        return cls(breaks, *(Times(*points) for points in marks))


class Halves(NamedTuple):
    target: Indices
    x_origin: Array  # the end that distances are measured from
    x_offset: Array
    y_origin: Array
    y_offset: Array
    direction: Array  # of x, away from that end
    length: Array


class Panels(NamedTuple):
    half: Indices
    low: Array  # in w
    high: Array

    def take(self, which: Mask | Indices | slice) -> "Panels":
        return Panels(self.half[which], self.low[which], self.high[which])

    def split(self, parts: Indices) -> "Panels":
        parent, low, high = subdivided(self.low, self.high, parts)
        return Panels(self.half[parent], low, high)


def allowance(total: Array) -> Array:
    """The absolute error allowed in an integral."""
    return TOLERANCE * slack(total) * total + TINY


def _apart(origin: Array, offset: Array, from_origin: Array, from_offset: Array) -> Array:
    gap = origin - from_origin
    return np.where(np.abs(gap) <= SNAP * np.abs(origin), 0.0, gap) + (offset - from_offset)


class Domain:
    """The halves that make up the ranges of all the integrals, and their first panels."""

    def __init__(self, ends: Times, base: Times, slope: float, first: Features, second: Features) -> None:
        self.slope, self.size = slope, ends.origin.size
        self.halves = self._cut(ends, base, first, second)
        self.panels = self._first_panels(first, second)

    def _cut(self, ends: Times, base: Times, first: Features, second: Features) -> Halves:
        slope, magnitude = self.slope, np.abs(ends.origin)[:, None]
        own, other = first.breaks, second.breaks if slope else second.breaks[:0]
        origin, offset = base.origin[:, None], base.offset[:, None]
        shape = (self.size, own.size + 1 + other.size)
        x0, dx, y0, dy = cuts = np.zeros((4, *shape))
        from_x, from_y = slice(0, own.size + 1), slice(own.size + 1, None)
        x0[:, : own.size], x0[:, own.size], dx[:, own.size] = own, ends.origin, ends.offset
        x0[:, from_x] = snapped(x0[:, from_x], own, magnitude)
        y0[:, from_x] = snapped(origin - slope * x0[:, from_x], second.breaks, magnitude)
        dy[:, from_x] = offset - slope * dx[:, from_x]
        if other.size:
            x0[:, from_y], dx[:, from_y] = snapped((origin - other) / slope, own, magnitude), offset / slope
            y0[:, from_y] = other

        # Sort by x in two parts, its rounded value and what that lost, and then by y, which may be the finer.
        rounded = x0 + dx
        lost = np.where(np.abs(x0) > np.abs(dx), dx - (rounded - x0), x0 - (rounded - dx))
        order = np.lexsort((-np.sign(slope) * (y0 + dy), lost, rounded), axis=1)
        place = np.argsort(order, axis=1)
        x0, dx, y0, dy = np.take_along_axis(cuts, order[None], axis=2)
        length = _apart(x0[:, 1:], dx[:, 1:], x0[:, :-1], dx[:, :-1])
        if slope:  # a short piece far from x = 0 may be measured better in y
            by_y = _apart(y0[:, :-1], dy[:, :-1], y0[:, 1:], dy[:, 1:]) / slope
            size_x, size_y = np.abs(x0) + np.abs(dx), (np.abs(y0) + np.abs(dy)) / abs(slope)
            length = np.where(size_y[:, 1:] + size_y[:, :-1] < size_x[:, 1:] + size_x[:, :-1], by_y, length)
        column = np.arange(shape[1] - 1)
        target, piece = np.nonzero((length > 4 * TINY) & (column >= place[:, :1]) & (column < place[:, own.size, None]))
        half = length[target, piece].repeat(2) / 2
        target, end = target.repeat(2), (piece[:, None] + [0, 1]).ravel()
        direction = 1.0 - np.arange(target.size) % 2 * 2
        return Halves(target, x0[target, end], dx[target, end], y0[target, end], dy[target, end], direction, half)

    def _depths(self, first: Times, second: Times) -> Array:
        """log(length / distance) of each of the points in each half; 0 for those outside it."""
        _, x0, dx, y0, dy, direction, length = (array[:, None] for array in self.halves)
        distance = _apart(*first, x0, dx) * direction
        if self.slope:
            distance = np.concatenate([distance, _apart(*second, y0, dy) * direction / -self.slope], axis=1)
        return np.where((distance > 0) & (distance < length), np.log(length) - np.log(distance), 0.0)

    def _first_panels(self, first: Features, second: Features) -> Panels:
        length = self.halves.length[:, None]
        marks, scales = self._depths(first.landmarks, second.landmarks), self._depths(first.scales, second.scales)
        # Deep in a half the nodes are sparse, so a scale found there gets panels of its own around it.
        around = np.where(scales[:, :, None] > _DEEP, np.maximum(scales[:, :, None] + _AROUND, 0.0), 0.0)
        standard = np.broadcast_to(_EDGES, (length.size, _EDGES.size))
        edges = np.concatenate([marks, around.reshape(length.size, _AROUND.size * scales.shape[1]), standard], axis=1)
        edges = np.log1p(np.minimum(np.sort(edges, axis=1), np.log(length) - np.log(TINY)))
        half, column = np.nonzero(edges[:, 1:] > edges[:, :-1])
        return Panels(half, edges[half, column], edges[half, column + 1])

    def nodes(self, panels: Panels) -> tuple[Times, Times, Array]:
        """x and y at the panels' nodes, flattened, and |dx| for each unit of the rule's own variable."""
        _, x0, dx, y0, dy, direction, length = (array[panels.half, None] for array in self.halves)
        width = (panels.high - panels.low)[:, None]
        depth = np.expm1(panels.low[:, None] + width * RULE.nodes)
        root = np.exp(-depth / 2)  # e^-depth alone may underflow where the distance does not
        distance = length * root * root
        step, count = distance * direction, RULE.nodes.size
        x = Times(x0.repeat(count), (dx + step).ravel())
        y = Times(y0.repeat(count), (dy - self.slope * step).ravel())
        return x, y, distance * (1 + depth) * width

    def halves_before(self, points: Times) -> Array:
        """For one cut in each t's range: the number of the first half after it. Halves are in order of t, then x."""
        target, x0, dx, _, _, direction, length = self.halves
        before = _apart(x0, dx, *points.take(target)) + direction * length / 2 < 0
        return np.searchsorted(target, np.arange(self.size)) + np.bincount(target, before, self.size).astype(np.float64)

    def totals(self, panels: Panels, values: Array) -> Array:
        """Sum rows of values, one for each panel, into rows with one for each t."""
        target = self.halves.target[panels.half]
        return np.array([np.bincount(target, row, self.size) for row in values], dtype=np.float64)


def integrate(domain: Domain, integrand: Callable[[Times, Times, Array], Array], known: Array) -> tuple[Array, Array]:
    """Rows of `known` plus the integrals, and their absolute errors. `integrand(x, y, dx)` gives a row for each."""
    total, error, panels = known.copy(), np.zeros_like(known), domain.panels
    room = panels.half.size + _MAX_PANELS * domain.size
    for remaining in reversed(range(MAX_ROUNDS)):
        if not panels.half.size:
            break
        values, errors = np.empty((2, len(known), panels.half.size))
        for start in range(0, panels.half.size, _BLOCK):
            block = slice(start, start + _BLOCK)
            x, y, dx = domain.nodes(panels.take(block))
            values[:, block], errors[:, block] = RULE.integrate(integrand(x, y, dx.ravel()).reshape(-1, *dx.shape))
        allowed = allowance(total + domain.totals(panels, values))
        excess = (errors / allowed[:, domain.halves.target[panels.half]]).max(axis=0)
        room -= panels.half.size
        rough = (excess > 1) & (remaining > 0) & (room > 0)
        total += domain.totals(panels.take(~rough), values[:, ~rough])
        error += domain.totals(panels.take(~rough), errors[:, ~rough])
        panels = panels.take(rough).split(np.where(excess[rough] > 1e7, 3, 2))
    return total, error
