"""A whole distribution as piecewise Chebyshev series of log H and log hazard against log distance from a break.

Both are nearly straight in either tail, and a small error in them is a small *relative* error in F and in S.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from relcalc.lifetimes.shortcut import Compute, Shortcut
from relcalc.lifetimes.tails import Tails
from relcalc.numerics.arrays import EPSILON, TINY, Array, Indices, Mask
from relcalc.numerics.chebyshev import Piecewise, lobatto, subdivided
from relcalc.numerics.grading import FLOOR, slack
from relcalc.numerics.rays import FARTHEST, Rays
from relcalc.numerics.times import Times

_SOUND = 1e-285  # a smaller computed probability may have lost digits
_LATE_CUTS = (1e-15, 1e-160)
_POINTS = 20
_TOLERANCE = 2e-11  # relative
_NOISY, _PATIENCE = 1e-9, 3  # a residue below this, which so many halvings have not lowered, is noise
_NARROWEST = 1e-11
_MAX_PANELS = 400  # and 30 more for each ray

_NEAREST, _AT_BREAK = -600.0, -1e5  # between these, straight lines continue the table
_SCAN = np.array([_NEAREST, -200, -80, -40, *range(-24, 25, 3), 40, 80, 200, FARTHEST])
_AROUND_CENTRE = np.array([-np.inf, -60, -24, -9, -3, 0, 3, 9, 24, 60, np.inf])
_FROM_TOP = np.array([-np.inf, -40, -14, -5, -1.5, 0])
_NONE, _ALL = -1e4, 1e4  # log H before and after all failures; the first also stands for log 0
_KEY = 4 * FARTHEST  # ray × _KEY + u orders all panels


class Panels(NamedTuple):
    ray: Indices
    low: Array
    high: Array
    height: Array  # log H, indexed by [panel, node]
    rate: Array  # log hazard
    error: Array  # relative, of the smaller tail

    def take(self, which: Mask | Indices) -> "Panels":
        return Panels(self.ray[which], *(array[which] for array in self[1:]))


def _joined(parts: Iterable[Panels]) -> Panels:
    panels = Panels(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))
    return panels.take(np.lexsort((panels.low, panels.ray)))


class Table:
    def __init__(self, compute: Compute, breaks: Iterable[float], *, costly: bool) -> None:
        self.rays = Rays(breaks)
        if costly and self.rays.count > 2:
            compute = Shortcut(compute, self.rays)
        self.fitted = _Builder(compute, self.rays).run()
        self._panels = panels = _joined([self.fitted, _margins(self.fitted, self.rays, compute)])
        self._keys = panels.ray * _KEY + np.maximum(panels.low, -_KEY / 2)
        self._stretch = 1 / (panels.high - panels.low)
        self._series = Piecewise(np.array([panels.height, panels.rate]))
        self.levels = _smaller_tail(self.fitted.height).max(axis=1)

    def at(self, times: Times) -> Tails:
        height, rate = self._series(*self._find(times))
        log_survival = -np.exp(height)
        return Tails(np.exp(log_survival), -np.expm1(log_survival), np.exp(rate + log_survival))

    def relative_error(self, times: Times) -> Array:
        return self._panels.error[self._find(times)[0]]

    def error_from(self, probability: Array) -> Array:
        """The relative error that this table can put into an integral whose value is `probability`."""
        share = np.minimum(self.levels / np.maximum(probability, TINY)[:, None], 1.0)
        error: Array = (share * self.fitted.error).max(axis=1, initial=0.0)
        return error

    def _find(self, times: Times) -> tuple[Indices, Array]:
        ray, u = self.rays.locate(times)
        panel = np.searchsorted(self._keys, ray * _KEY + np.clip(u, -_KEY / 4, _KEY / 4), side="right") - 1
        return panel, ((u - self._panels.low.take(panel)) * self._stretch.take(panel)).clip(0.0, 1.0)


def _smaller_tail(height: Array) -> Array:
    cumulative = np.exp(height)
    return np.minimum(np.exp(-cumulative), -np.expm1(-cumulative))


class _Pending(NamedTuple):
    ray: Indices
    low: Array
    high: Array
    before: Array  # the parent panel's residue
    stalls: Array  # how many halvings in a row have not lowered it

    @classmethod
    def fresh(cls, ray: Indices, low: Array, high: Array) -> "_Pending":
        return cls(ray, low, high, np.full(ray.size, np.inf), np.zeros(ray.size))


class _Builder:
    """Halves panels until their series have converged. Each round is one call of `compute`."""

    def __init__(self, compute: Compute, rays: Rays) -> None:
        self._compute, self._rays = compute, rays

    def run(self) -> Panels:
        pending, done = self._first_panels(), []
        room = _MAX_PANELS + 30 * self._rays.count
        while pending.ray.size:
            finished, pending = self._round(pending, last=room < 0)
            done.append(finished)
            room -= pending.ray.size
        return _joined(done)

    def _first_panels(self) -> _Pending:
        rays, last = self._rays, self._rays.count - 1
        scan = self._compute(rays.times(np.full(_SCAN.size, last), _SCAN))[0]
        centre = _SCAN[np.argmax(scan.failure >= (scan.failure[0] + scan.failure[-1]) / 2)]
        start = _SCAN[max(int(np.count_nonzero(scan.failure < _SOUND)) - 1, 0)]
        end = _SCAN[max(min(int(np.count_nonzero(scan.survival > _SOUND)), _SCAN.size - 1), 1)]
        edges = [np.maximum(top + _FROM_TOP, min(_NEAREST, top - 1)) for top in rays.top[1:-1]]
        edges.append(np.clip(centre + _AROUND_CENTRE, min(start, _SCAN[-2]), end))
        ray = np.concatenate([np.full(row.size - 1, index) for index, row in enumerate(edges, 1)])
        low, high = np.concatenate([row[:-1] for row in edges]), np.concatenate([row[1:] for row in edges])
        wide = high > low
        return _Pending.fresh(ray[wide], low[wide], high[wide])

    def _round(self, pending: _Pending, *, last: bool) -> tuple[Panels, _Pending]:
        ray, low, high, before, stalls = pending
        rule = lobatto(_POINTS)
        u = rule.spread(low, high)
        flat, flat_noise = self._compute(self._rays.times(ray, u))
        tails, noise = Tails(*(array.reshape(u.shape) for array in flat)), flat_noise.reshape(u.shape)
        cumulative, smaller = tails.cumulative_hazard, tails.smaller
        sound = smaller > _SOUND
        height = np.log(np.clip(cumulative, _SOUND, -np.log(_SOUND)))
        rate = np.log(np.clip(tails.density, TINY, 1 / TINY) / np.maximum(tails.survival, _SOUND))
        mass = tails.density * np.exp(u)  # for each unit of u
        empty = (tails.density < _SOUND).any(axis=1) & (mass.max(axis=1) < FLOOR)
        rate[empty] = _NONE

        # An error e in log H is a relative error of e in F, and of e H in S.
        height_error = (rule.residue(height) + 2 * EPSILON * np.abs(height).max(axis=1))[:, None] * (1 + cumulative)
        rate_error = rule.residue(rate)[:, None]
        reach = mass + tails.density * np.abs(self._rays.origin[ray, None])
        residue = np.maximum(height_error / slack(smaller), rate_error / 4 / slack(reach) ** 2).max(axis=1)
        whole = sound.all(axis=1)
        stalls = np.where(residue > before / 3, stalls + 1, 0)
        expected = residue < np.minimum(3 * (noise / slack(smaller)).max(axis=1), 1e-6)
        stalled = ((stalls > 0) & expected) | ((stalls >= _PATIENCE) & (residue < _NOISY))
        final = last | (high - low < _NARROWEST)
        accepted = (whole & ((residue < _TOLERANCE) | stalled)) | (final & sound.any(axis=1))

        errors = np.where(sound, noise + height_error + rate_error * np.minimum(mass / smaller, 1.0), 1.0)
        level = np.where(sound, slack(smaller), np.inf)
        # Of a panel's errors, those of its far smaller probabilities count for less.
        error = np.minimum((errors * level.min(axis=1, keepdims=True) / level).max(axis=1), 1.0)
        finished = Panels(ray, low, high, height, rate, error).take(accepted)

        halved = whole & ~accepted
        parts = np.where(residue[halved] > 1e-4, 3, 2)
        parent, starts, ends = subdivided(low[halved], high[halved], parts)
        following = [_Pending(ray[halved][parent], starts, ends, residue[halved][parent], stalls[halved][parent])]
        for index in np.flatnonzero(~whole & ~accepted & ~final):
            edges = _sound_stretches(u[index], smaller[index], tails.failure[index])
            following.append(_Pending.fresh(np.full(edges[1:].size, ray[index]), edges[:-1], edges[1:]))
        return finished, _Pending(*(np.concatenate(arrays) for arrays in zip(*following, strict=True)))


def _sound_stretches(u: Array, smaller: Array, failure: Array) -> Array:
    """The edges of new panels for one that runs into underflow: they leave out what is below the floor."""
    sound = np.flatnonzero(smaller > _SOUND)
    if not sound.size:
        jump = np.flatnonzero(np.abs(np.diff(failure)) > 0.5)  # the whole distribution may lie between two nodes
        return u[jump[0] : jump[0] + 2] if jump.size else u[:0]
    first, last = int(sound[0]), int(sound[-1])
    edges = {first, (first + last) // 2, last} if last - first + 1 > sound.size else {first, last}
    # The far end of the survival meets that of an operand's table, and its noise must not spread over a wide panel.
    late = sound[failure[sound] > 0.5]
    for level in _LATE_CUTS:
        if (past := late[smaller[late] < level]).size and past.size < late.size:
            edges.add(int(past[np.argmax(smaller[past])]))
    if first > 0 and smaller[first] > FLOOR:
        edges.add(first - 1)
    if last < u.size - 1 and smaller[last] > FLOOR:
        edges.add(last + 1)
    return u[sorted(edges)]


def _margins(fitted: Panels, rays: Rays, compute: Compute) -> Panels:
    """Straight or constant panels for all that the fitted ones leave out, so that every time finds one."""
    nodes = lobatto(_POINTS).nodes
    rows: list[tuple[int, float, float, Array, Array, float]] = []

    def constant(ray: int, low: float, high: float, height: float, error: float = 1.0) -> None:
        rows.append((ray, low, high, np.full(_POINTS, height), np.full(_POINTS, _NONE), error))

    bare = np.flatnonzero(np.bincount(fitted.ray, minlength=rays.count)[1:] == 0) + 1
    constant(0, _AT_BREAK, FARTHEST, _NONE)
    if bare.size:
        for ray, failure in zip(bare.tolist(), compute(rays.times(bare, rays.top[bare] - 1))[0].failure, strict=True):
            constant(ray, _AT_BREAK, FARTHEST, _ALL if failure > 0.5 else _NONE)
    for ray in set(fitted.ray.tolist()):
        first, last = np.flatnonzero(fitted.ray == ray)[[0, -1]]
        low, width = fitted.low[first], fitted.high[first] - fitted.low[first]
        if low <= _NEAREST or _is_straight(fitted.height[first]):
            height, rate = (_line(values[first], width, (_AT_BREAK - low) * (1 - nodes)) for values in fitted[3:5])
            rows.append((ray, _AT_BREAK, low, height, rate, fitted.error[first] + 1e-10 * (height[0] != height[-1])))
        else:
            constant(ray, _AT_BREAK, low, _ALL if fitted.height[first, 0] > 0 else _NONE)
        edge = fitted.height[last, -1]
        if fitted.high[last] < rays.top[ray] - 1e-9:
            constant(ray, fitted.high[last], 2 * FARTHEST, _ALL if edge > 0 else _NONE)
    return Panels(*(np.array(column) for column in zip(*rows, strict=True)))


def _is_straight(values: Array) -> bool:
    return bool(np.abs(values[0] + (values[-1] - values[0]) * lobatto(_POINTS).nodes - values).max() < 1e-6)


def _line(values: Array, width: float, distances: Array) -> Array:
    slope = (values[-1] - values[0]) / width
    line: Array = values[0] + (slope if abs(slope) > 1e-11 else 0.0) * distances
    return line
