"""The ranges of the integrals over 0 < x < t of g(x) h(y), where y = base - slope × x, for many t at once.

A range is cut at the breaks of g and of h, and each piece is halved. A half is measured from its own end, in x and in
y alike, so neither is formed by a subtraction that could cancel. Its panels are even in w = log(1 + depth), with
depth = log(length / distance), which makes a power-law singularity at that end vanish doubly exponentially. Only the
last panel, which touches the end, is even in the distance itself; at an end that is not singular it is all there is.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relcalc.numerics.arrays import TINY, Array, Indices, Mask
from relcalc.numerics.quadrature.chebyshev import subdivided
from relcalc.numerics.quadrature.gauss import gauss
from relcalc.numerics.rays import distinct
from relcalc.numerics.times import SNAP, Times, snapped

RULE = gauss(20)
FADED = 30.0  # a singularity of order p has shrunk to e^-30 of its mass at depth 30 / p
_STANDARD = np.array([0.0, 2.5, 12.0, 60.0])  # depths at which the first panels meet
_DEEP, _AROUND = 6.0, np.array([-10.0, -2.5, 2.5, 12.0])
_DEEPER = 1.4  # in w: how far a refined last panel retreats


class Features(NamedTuple):
    """Where a function is singular, and where it changes fast enough to slip between nodes."""

    breaks: Array  # sorted
    depths: Array  # at which each break's singularity has faded; 0 where the function is analytic on either side
    live: Mask  # whether the function is anything but 0 between each break and the next
    landmarks: Times
    scales: Times  # where the bulk of its change near a break happens

    @property
    def poles(self) -> Times:
        """The breaks at which the density is infinite."""
        return Times.of(self.breaks[self.depths > FADED])

    @classmethod
    def together(cls, parts: Sequence["Features"]) -> "Features":
        breaks = distinct(np.concatenate([part.breaks for part in parts]))
        depths, live = np.zeros(breaks.size), np.zeros(breaks.size, dtype=bool)
        for part in parts:
            own = snapped(part.breaks, breaks, part.breaks)
            np.maximum.at(depths, np.searchsorted(breaks, own), part.depths)
            live |= np.append(False, part.live)[np.searchsorted(own, breaks, side="right")]
        landmarks = np.concatenate([part.landmarks for part in parts], axis=1)
        scales = np.concatenate([part.scales for part in parts], axis=1)
        return cls(breaks, depths, live, Times(*landmarks), Times(*scales))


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
    high: Array  # infinite for a half's last panel

    def take(self, which: Mask | Indices | slice) -> "Panels":
        return Panels(self.half[which], self.low[which], self.high[which])

    def split(self, parts: Indices) -> "Panels":
        """Cut each panel into equal parts, or drop it if it gets none.

        The last panel of a half, which touches the end, shrinks towards that end, and ordinary panels cover the rest.
        """
        last = np.isinf(self.high)
        parent, low, high = subdivided(self.low, np.where(last, self.low + parts * _DEEPER, self.high), parts)
        high[(np.cumsum(parts) - 1)[last & (parts > 0)]] = np.inf
        return Panels(self.half[parent], low, high)


def by_panel(values: Array) -> Array:
    """Values at `Domain.nodes`, with the last axis unfolded into [panel, node]."""
    return values.reshape(*values.shape[:-1], RULE.nodes.size, values.shape[-1] // RULE.nodes.size).swapaxes(-1, -2)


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
        end_column = np.argmax(order == own.size, axis=1)[:, None]
        x0, dx, y0, dy = np.take_along_axis(cuts, order[None], axis=2)
        length = _apart(x0[:, 1:], dx[:, 1:], x0[:, :-1], dx[:, :-1])
        if slope:  # a short piece far from x = 0 may be measured better in y
            by_y = _apart(y0[:, :-1], dy[:, :-1], y0[:, 1:], dy[:, 1:]) / slope
            size_x, size_y = np.abs(x0) + np.abs(dx), (np.abs(y0) + np.abs(dy)) / abs(slope)
            length = np.where(size_y[:, 1:] + size_y[:, :-1] < size_x[:, 1:] + size_x[:, :-1], by_y, length)
        column = np.arange(shape[1] - 1)
        inside = np.append(False, first.live)[np.cumsum(order < own.size, axis=1)[:, :-1]]
        target, piece = np.nonzero(inside & (length > 4 * TINY) & (column < end_column))
        half = length[target, piece].repeat(2) / 2
        target, end = target.repeat(2), (piece[:, None] + [0, 1]).ravel()
        direction = np.tile([1.0, -1.0], piece.size)
        return Halves(target, x0[target, end], dx[target, end], y0[target, end], dy[target, end], direction, half)

    def _distances(self, first: Times, second: Times) -> Array:
        """The distance of each point from each half's end, measured into the half; negative for a point behind it."""
        x0, dx, y0, dy, direction, _ = (array[:, None] for array in self.halves[1:])
        distances = _apart(*first, x0, dx) * direction
        if not self.slope:
            return distances
        return np.concatenate([distances, _apart(*second, y0, dy) * direction / -self.slope], axis=1)

    def _first_panels(self, first: Features, second: Features) -> Panels:
        _, x0, dx, y0, dy, _, length = (array[:, None] for array in self.halves)
        marks, scales = self._distances(first.landmarks, second.landmarks), self._distances(first.scales, second.scales)
        # What lies just behind the end may have a tail that reaches just into the half.
        poles = self._distances(first.poles, second.poles)
        behind = (-poles, -np.concatenate([marks, scales], axis=1))
        scales = np.column_stack([scales, *(each.min(axis=1, where=each > 0, initial=np.inf) for each in behind)])
        marks, scales = (np.where((d > 0) & (d < length), np.log(length) - np.log(d), 0.0) for d in (marks, scales))
        # Deep in a half the nodes are sparse, so a scale found there gets panels of its own around it.
        around = np.where(scales[:, :, None] > _DEEP, np.maximum(scales[:, :, None] + _AROUND, 0.0), 0.0)
        marks = np.concatenate([marks, around.reshape(length.size, _AROUND.size * scales.shape[1])], axis=1)
        singular = np.maximum(
            (first.depths * ((x0 == first.breaks) & (dx == 0))).max(axis=1),
            (second.depths * ((y0 == second.breaks) & (dy == 0))).max(axis=1) * bool(self.slope),
        )
        last = np.maximum(singular + scales.max(axis=1, initial=0.0), marks.max(axis=1, initial=0.0))[:, None]
        edges = np.concatenate([marks, np.where(last > 1.2 * _STANDARD, _STANDARD, 0.0), last, last + np.inf], axis=1)
        edges = np.log1p(np.sort(edges, axis=1))
        half, column = np.nonzero(edges[:, 1:] > edges[:, :-1])
        return self.reachable(Panels(half, edges[half, column], edges[half, column + 1]))

    def reachable(self, panels: Panels) -> Panels:
        """Without what lies closer to an end than a float can stand: any mass there counts as a point mass."""
        limit = np.log1p(np.log(self.halves.length[panels.half]) - np.log(TINY))
        high = np.where(np.isinf(panels.high) & (panels.low < limit - 0.02), np.inf, np.minimum(panels.high, limit))
        return Panels(panels.half, panels.low, high).take(panels.low < limit)

    def nodes(self, panels: Panels, inward: Mask | None = None) -> tuple[Times, Times, Array]:
        """x and y at the panels' nodes, and |dx| for each unit of the rule's own variable. All are for `by_panel`.

        The nodes run towards the half's end, or away from it where `inward` is false.
        """
        _, x0, dx, y0, dy, direction, length = (array[panels.half] for array in self.halves)
        last, position = np.isinf(panels.high), RULE.nodes[:, None]
        if inward is not None:
            position = np.where(inward, position, position[::-1])
        width = np.where(last, 0.0, panels.high - panels.low)
        depth = np.exp(panels.low + width * position) - 1  # quicker than expm1, and only its absolute error counts
        root = np.exp(-0.5 * depth)  # e^-depth alone may underflow where the distance does not
        distance = length * root * root
        step = distance * (direction - direction * last * position)
        x = Times(np.tile(x0, len(step)), (dx + step).ravel())
        y = Times(np.tile(y0, len(step)), (dy - self.slope * step).ravel())
        return x, y, (distance * (depth * width + (width + last))).ravel()

    def halves_before(self, points: Times) -> Array:
        """For one cut in each t's range: the number of the first half after it. Halves are in order of t, then x."""
        target, x0, dx, _, _, direction, length = self.halves
        before = _apart(x0, dx, *points.take(target)) + direction * length / 2 < 0
        number = np.searchsorted(target, np.arange(self.size)) + np.bincount(target, before, self.size)
        return number.astype(np.float64)

    def totals(self, panels: Panels, values: Array) -> Array:
        """Sum rows of values, one for each panel, into rows with one for each t."""
        target = self.halves.target[panels.half]
        return np.array([np.bincount(target, row, self.size) for row in values], dtype=np.float64)
