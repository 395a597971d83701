"""A whole distribution as piecewise Chebyshev series of log H and log hazard against log distance from a break.

Both are nearly straight in either tail, and a small error in them is a small *relative* error in F and in S.
"""

from collections.abc import Iterable

import numpy as np

from relcalc.lifetimes.refinement import NEAREST, NONE, POINTS, Panels, Refinement, joined
from relcalc.lifetimes.shortcut import Compute, Shortcut
from relcalc.lifetimes.tails import Tails
from relcalc.numerics.arrays import TINY, Array, Indices
from relcalc.numerics.chebyshev import Piecewise, lobatto
from relcalc.numerics.rays import FARTHEST, Rays
from relcalc.numerics.times import Times

_AT_BREAK = -1e5  # in log distance: straight lines continue the table this far
_ALL = -NONE  # log H once all have failed
_KEY = 4 * FARTHEST  # ray × _KEY + u orders all panels


class Table:
    def __init__(self, compute: Compute, breaks: Iterable[float], *, costly: bool) -> None:
        self.rays = Rays(breaks)
        if costly and self.rays.count > 2:
            compute = Shortcut(compute, self.rays)
        self.fitted = Refinement(compute, self.rays).run()
        self._panels = panels = joined([self.fitted, _margins(self.fitted, self.rays, compute)])
        self._keys = panels.ray * _KEY + np.maximum(panels.low, -_KEY / 2)
        self._stretch = 1 / (panels.high - panels.low)
        self._series = Piecewise(np.array([panels.height, panels.rate]))
        self.levels = _smaller_tail(self.fitted.height).max(axis=1)

    def at(self, times: Times) -> Tails:
        height, rate = self._series(*self._find(times))
        log_survival = -np.exp(height)
        return Tails(np.exp(log_survival), -np.expm1(log_survival), np.exp(rate + log_survival))

    def relative_error(self, times: Times) -> Array:
        panel, position = self._find(times)
        node = np.searchsorted(lobatto(POINTS).nodes, position).clip(1, POINTS - 1)
        error: Array = np.maximum(self._panels.error[panel, node - 1], self._panels.error[panel, node])
        return error

    def error_from(self, result: Tails) -> Array:
        """The relative error that this table can put into the smaller tail of an integral over it.

        That is at most the table's own in the same tail, and at most its absolute error over the result.
        """
        cumulative = np.exp(self.fitted.height.ravel())
        survival, failure = np.exp(-cumulative), -np.expm1(-cumulative)
        errors = self.fitted.error.ravel() * np.minimum(survival, failure)
        early, late = _worst(errors, failure, result.failure), _worst(errors, survival, result.survival)
        return np.where(result.failure < result.survival, early, late)

    def _find(self, times: Times) -> tuple[Indices, Array]:
        ray, u = self.rays.locate(times)
        panel = np.searchsorted(self._keys, ray * _KEY + np.clip(u, -_KEY / 4, _KEY / 4), side="right") - 1
        return panel, ((u - self._panels.low.take(panel)) * self._stretch.take(panel)).clip(0.0, 1.0)


def _worst(errors: Array, levels: Array, results: Array) -> Array:
    """For each result, the largest of the errors over max(level, result)."""
    order = np.argsort(levels)
    errors, levels = errors[order], levels[order]
    below = np.maximum.accumulate(np.append(0.0, errors))
    above = np.maximum.accumulate(np.append(errors / levels, 0.0)[::-1])[::-1]
    place = np.searchsorted(levels, results)
    return np.minimum(np.maximum(below[place] / np.maximum(results, TINY), above[place]), 1.0)


def _smaller_tail(height: Array) -> Array:
    cumulative = np.exp(height)
    return np.minimum(np.exp(-cumulative), -np.expm1(-cumulative))


def _margins(fitted: Panels, rays: Rays, compute: Compute) -> Panels:
    """Straight or constant panels for all that the fitted ones leave out, so that every time finds one."""
    nodes = lobatto(POINTS).nodes
    rows: list[tuple[int, float, float, Array, Array, Array]] = []

    def constant(ray: int, low: float, high: float, height: float) -> None:
        rows.append((ray, low, high, np.full(POINTS, height), np.full(POINTS, NONE), np.ones(POINTS)))

    bare = np.flatnonzero(np.bincount(fitted.ray, minlength=rays.count)[1:] == 0) + 1
    constant(0, _AT_BREAK, FARTHEST, NONE)
    if bare.size:
        for ray, failure in zip(bare.tolist(), compute(rays.times(bare, rays.top[bare] - 1))[0].failure, strict=True):
            constant(ray, _AT_BREAK, FARTHEST, _ALL if failure > 0.5 else NONE)
    for ray in set(fitted.ray.tolist()):
        first, last = np.flatnonzero(fitted.ray == ray)[[0, -1]]
        low, width = fitted.low[first], fitted.high[first] - fitted.low[first]
        rise = (fitted.height[first, -1] - fitted.height[first, 0]) * rays.sign[ray]
        if low <= NEAREST or (width > 1 and rise > 0 and _is_straight(fitted.height[first])):
            height, rate = (_line(values[first], width, (_AT_BREAK - low) * (1 - nodes)) for values in fitted[3:5])
            if rise < 0:  # F never falls, so this slope is noise, which the long way to the break would magnify
                height[:] = height[-1]
            error = np.full(POINTS, fitted.error[first, 0] + 1e-10 * (height[0] != height[-1]))
            rows.append((ray, _AT_BREAK, low, height, rate, error))
        else:
            constant(ray, _AT_BREAK, low, _ALL if fitted.height[first, 0] > 0 else NONE)
        edge = fitted.height[last, -1]
        if fitted.high[last] < rays.top[ray] - 1e-9:
            constant(ray, fitted.high[last], 2 * FARTHEST, _ALL if edge > 0 else NONE)
    return Panels(*(np.array(column) for column in zip(*rows, strict=True)))


def _is_straight(values: Array) -> bool:
    return bool(np.abs(values[0] + (values[-1] - values[0]) * lobatto(POINTS).nodes - values).max() < 1e-6)


def _line(values: Array, width: float, distances: Array) -> Array:
    slope = (values[-1] - values[0]) / width
    line: Array = values[0] + (slope if abs(slope) > 1e-11 else 0.0) * distances
    return line
