"""A costly function of time that is never negative, tabulated so that small values keep their relative accuracy."""

import math
from collections.abc import Callable, Mapping
from functools import cached_property

import numpy as np

from relcalc.numerics.arrays import Array, Indices
from relcalc.numerics.quadrature.chebyshev import Piecewise, lobatto, subdivided
from relcalc.numerics.quadrature.gauss import gauss

_POINTS = 13
_TOLERANCE = 1e-7  # relative
_NEGLIGIBLE = 1e-9  # a panel's error may also be this share of the integral before it
_ZERO, _FLOOR = 1e-280, 1e-200  # the first stands for 0 under a logarithm; below the second, values need no digits
_SHARP = 4.5  # a break of higher order ends a panel, but distances are not measured from it
_RESOLVED = 1e-10  # relative to a break's time: nearer than this, a float cannot resolve the distance
_UNSEEN = 10.0  # nearer to a break, the function is taken as constant, with this relative error
_FIRST_EDGES = np.array([-24.0, -9.0, -3.0])  # in log distance, back from the next break
_ROUNDS, _MOST_PANELS = 40, 6000
_CELL, _RISE = 0.3, 3.0  # the widest cell in log distance, and the most that the logarithm changes across one

Function = Callable[[Array], tuple[Array, Array]]  # values, and their absolute errors


class Curve:
    """Chebyshev series of log value against log distance from the last break, from 0 to `until`.

    The first panel starts at the distance `nearest`. `edges` are further times at which panels must end.
    """

    def __init__(
        self,
        function: Function,
        breaks: Mapping[float, float],
        until: float,
        nearest: float,
        edges: Array | None = None,
    ) -> None:
        sharp = np.array(sorted({0.0, *(time for time, order in breaks.items() if order < _SHARP and time < until)}))
        self.origins = sharp[np.diff(sharp, append=until) > 4 * np.maximum(nearest, _RESOLVED * sharp)]
        self.until = until
        marks = np.concatenate([list(breaks), [] if edges is None else edges])
        rows = self._refined(function, *self._first_panels(marks, nearest))
        rows = rows[np.lexsort((rows[:, 1], rows[:, 0]))]
        self._origin, self._low, self._high, self._relative, self._absolute = rows[:, :5].T
        self._logs = rows[:, 5:]
        self._range = self._logs.min(axis=1), self._logs.max(axis=1)
        self._series = Piecewise(self._logs[None])
        self.starts = np.where(np.diff(self._origin, prepend=-1.0), self._origin, self._origin + np.exp(self._low))

    def _first_panels(self, marks: Array, nearest: float) -> Array:
        panels = []
        for origin, end in zip(self.origins, [*self.origins[1:], self.until], strict=True):
            low = math.log(max(nearest, _RESOLVED * origin))
            high = math.log(end - origin - end * _RESOLVED / 100)  # short of the next break's jump
            inner = np.append(high + _FIRST_EDGES, np.log(marks[marks > origin] - origin))
            inner = np.unique(inner[(inner > low + 1) & (inner < high - 1e-6)])
            edges = np.array([low, *inner[np.diff(inner, prepend=-np.inf) > 1e-6], high])
            panels.append([np.full(edges.size - 1, origin), edges[:-1], edges[1:]])
        return np.concatenate(panels, axis=1)

    @staticmethod
    def _refined(function: Function, origin: Array, low: Array, high: Array) -> Array:
        """A row for each panel: its origin and ends, its relative and absolute errors, and the logarithms."""
        rule, done = lobatto(_POINTS), []
        ends, masses = np.empty((2, 0))
        for remaining in reversed(range(_ROUNDS)):
            distance = np.exp(rule.spread(low, high))
            values, errors = (each.reshape(distance.shape) for each in function((origin[:, None] + distance).ravel()))
            values = np.clip(values, _ZERO, 1 / _ZERO)
            logs, top = np.log(values), values.max(axis=1)
            residue = 2 * rule.residue(logs)
            # A lower estimate of the integral before each panel, from these panels and the finished ones.
            mass = (np.minimum(values[:, 1:], values[:, :-1]) * np.diff(distance)).sum(axis=1)
            all_ends, all_masses = np.append(ends, origin + distance[:, -1]), np.append(masses, mass)
            order = np.argsort(all_ends)
            place = np.searchsorted(all_ends[order], origin + distance[:, 1], side="right")
            before = np.append(0.0, all_masses[order].cumsum())[place]
            miss = np.minimum(residue, 1.0) * top
            good = residue < _TOLERANCE + np.minimum(3 * (errors / values).min(axis=1), 1e-3)
            good |= (miss * np.ptp(distance, axis=1) < _NEGLIGIBLE * before) | (top < _FLOOR)
            good |= remaining == 0 or all_ends.size > _MOST_PANELS
            relative = np.where(residue < 0.1, residue + (errors / values).max(axis=1), np.inf)
            absolute = np.where(top > _ZERO, miss, 0.0) + errors.max(axis=1)
            done.append(np.column_stack([origin, low, high, relative, absolute, logs])[good])
            ends, masses = np.append(ends, (origin + distance[:, -1])[good]), np.append(masses, mass[good])
            if good.all():
                break
            parent, low, high = subdivided(low[~good], high[~good], np.where(residue[~good] > 1e-2, 3, 2))
            origin = origin[~good][parent]
        return np.concatenate(done)

    def _find(self, times: Array) -> tuple[Indices, Array]:
        panel = np.maximum(np.searchsorted(self.starts, times, side="right") - 1, 0)
        u = np.log(np.maximum(times - self._origin[panel], _ZERO))
        return panel, (u - self._low[panel]) / (self._high - self._low)[panel]

    def _values(self, panel: Indices, position: Array) -> Array:
        # A series that has not converged may overshoot, and these are logarithms.
        margin = np.where(np.isfinite(self._relative), 1.0, 0.0)[panel]
        logs = self._series(panel, position.clip(0.0, 1.0))[0]
        values = np.exp(logs.clip(self._range[0][panel] - margin, self._range[1][panel] + margin))
        return np.where(values > 2 * _ZERO, values, 0.0)

    def __call__(self, times: Array) -> Array:
        return self._values(*self._find(times))

    def with_errors(self, times: Array) -> tuple[Array, Array]:
        panel, position = self._find(times)
        values = self._values(panel, position)
        errors = np.fmin(values * self._relative[panel], self._absolute[panel])
        unseen = (position < 0) & (self.starts == self._origin)[panel]
        return values, errors + _UNSEEN * values * unseen

    @cached_property
    def cells(self) -> Array:
        """The edges of stretches so short that a few points integrate the function on each."""
        rise = (self._range[1] - self._range[0]) * np.isfinite(self._relative)
        parts = np.maximum(np.ceil(np.maximum((self._high - self._low) / _CELL, rise / _RISE)), 5).astype(np.intp)
        parent, low, _ = subdivided(self._low, self._high, parts)
        return np.unique(np.concatenate([self.origins, self._origin[parent] + np.exp(low), [self.until]]))


class RunningIntegral:
    """From 0 to any time up to the last of the `cells`, of rows of functions that are smooth on each cell."""

    def __init__(self, function: Callable[[Array], Array], cells: Array) -> None:
        self._function, self._cells = function, cells
        self.totals = np.pad(self._over(cells[:-1], cells[1:]).cumsum(axis=1), ((0, 0), (1, 0)))  # at the cells' edges

    def _over(self, low: Array, high: Array) -> Array:
        rule, width = gauss(8), high - low
        values = self._function((low[:, None] + width[:, None] * rule.nodes).ravel())
        integrals: Array = values.reshape(len(values), low.size, rule.nodes.size) @ rule.weights * width
        return integrals

    def __call__(self, times: Array) -> Array:
        cell = np.searchsorted(self._cells, times, side="right") - 1
        integrals: Array = self.totals[:, cell] + self._over(self._cells[cell], times)
        return integrals
