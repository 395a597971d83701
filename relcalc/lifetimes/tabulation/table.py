"""A whole distribution as piecewise Chebyshev series of log H and log hazard against log distance from a break.

Both are nearly straight in either tail, and a small error in them is a small *relative* error in F and in S.
"""

from collections.abc import Iterable

import numpy as np

from relcalc.lifetimes.tabulation.corner_polynomial import Compute, CornerPolynomial
from relcalc.lifetimes.tabulation.refinement import NEAREST, NONE, POINTS, Panels, Refinement, joined
from relcalc.numerics.arrays import TINY, Array, Indices
from relcalc.numerics.quadrature.chebyshev import Piecewise, lobatto
from relcalc.numerics.rays import FARTHEST, Rays
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import Times

_AT_BREAK = -1e5  # in log distance: straight lines continue the table this far
_ALL = -NONE  # log H once all have failed
_LEAST_MISS = 1e-60
_KEY = 4 * FARTHEST  # ray × _KEY + u orders all panels


class ChebyshevTable:
    def __init__(self, compute: Compute, breaks: Iterable[float], *, costly: bool) -> None:
        self.rays = Rays(breaks)
        quick = CornerPolynomial(compute, self.rays) if costly and self.rays.count > 2 else compute
        fitted = Refinement(quick, self.rays).run()
        self._panels = panels = joined([fitted, _margins(fitted, self.rays, quick)])
        self._keys = panels.ray * _KEY + np.maximum(panels.low, -_KEY / 2)
        self._stretch = 1 / (panels.high - panels.low)
        self._series = Piecewise(np.array([panels.height, panels.rate]))
        self._blunder = self._verified(compute)
        self.fitted = panels.take((panels.low > _AT_BREAK) & (panels.high <= FARTHEST))
        self.levels = _smaller_tail(self.fitted.height).max(axis=1)

    def _verified(self, compute: Compute) -> float:
        """Try each panel at a point that is not one of its nodes, and raise its error to what is found there.

        The result is the largest miss that no relative error can cover. It should be 0.
        """
        (panel,) = np.nonzero(self._panels.ray > 0)
        ray, low, high, *_ = self._panels.take(panel)
        low, high = np.maximum(low, NEAREST), np.clip(high, NEAREST, self.rays.top[ray])
        times = self.rays.times(ray, np.where(high - low > 40, high - 9, low + 0.37 * (high - low)))
        ours, (truth, noise) = self.at(times), compute(times)
        early = truth.failure < 0.5
        miss = np.nan_to_num(np.abs(np.where(early, ours.failure - truth.failure, ours.survival - truth.survival)))
        # At the end of time an integral may lose some mass, but the tail there is bounded by that of the panel before.
        noisy = (noise > 1) & (self._panels.high[panel] <= FARTHEST)
        miss = np.where(noisy, np.fmax(miss, noise * np.maximum(truth.smaller, TINY)), miss)
        share = np.minimum(2 * miss / np.maximum(ours.smaller, TINY), 1.0)
        self._panels.error[panel] = np.maximum(self._panels.error[panel], share[:, None])
        return float(miss.max(where=(miss > ours.smaller) & (miss > _LEAST_MISS), initial=0.0))

    def at(self, times: Times) -> Tails:
        height, rate = self._series(*self._find(times))
        log_survival = -np.exp(height)
        return Tails(np.exp(log_survival), -np.expm1(log_survival), np.exp(rate + log_survival))

    def error_estimate(self, times: Times) -> Estimate:
        panel, position = self._find(times)
        node = np.searchsorted(lobatto(POINTS).nodes, position).clip(1, POINTS - 1)
        tails, error = self.at(times), np.maximum(self._panels.error[panel, node - 1], self._panels.error[panel, node])
        return tails.with_error(tails.smaller * error + self._blunder)

    def error_from(self, result: Tails) -> Array:
        """The relative error that this table can put into the smaller tail of an integral over it.

        That is at most the table's own in the same tail, and at most its absolute error over the result.
        """
        cumulative = np.exp(self.fitted.height.ravel())
        survival, failure = np.exp(-cumulative), -np.expm1(-cumulative)
        errors = self.fitted.error.ravel() * np.minimum(survival, failure)
        early, late = _worst(errors, failure, result.failure), _worst(errors, survival, result.survival)
        blunder = np.minimum(self._blunder / np.maximum(result.smaller, TINY), 1.0)
        return np.where(result.failure < result.survival, early, late) + blunder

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
    every = np.arange(1, rays.count)
    ends = np.column_stack([np.minimum(NEAREST, rays.top[1:] - 1), rays.top[1:]])
    failed = compute(rays.times(every, ends))[0].failure.reshape(ends.shape) > 0.5
    rows = [_constant(0, _AT_BREAK, FARTHEST, failed=False)]
    for ray, (near, far) in zip(every.tolist(), failed, strict=True):
        own = fitted.take(fitted.ray == ray)
        if not own.ray.size:
            rows.append(_constant(ray, _AT_BREAK, FARTHEST, failed=far))
            continue
        rows.append(_continued(own, rays.sign[ray]) or _constant(ray, _AT_BREAK, own.low[0], failed=near))
        if own.high[-1] < rays.top[ray] - 1e-9:
            rows.append(_constant(ray, own.high[-1], 2 * FARTHEST, failed=far))
    return Panels(*(np.array(column) for column in zip(*rows, strict=True)))


_Row = tuple[int, float, float, Array, Array, Array]


def _constant(ray: int, low: float, high: float, *, failed: bool) -> _Row:
    return ray, low, high, np.full(POINTS, _ALL if failed else NONE), np.full(POINTS, NONE), np.ones(POINTS)


def _continued(panels: Panels, sign: float) -> _Row | None:
    """A ray's first panel carried on to the break, if it has become a power law."""
    ray, low, high, height, rate, error = (column[0] for column in panels)
    rise = (height[-1] - height[0]) * sign
    if low > NEAREST and not (high - low > 1 and rise > 0 and _is_straight(height)):
        return None
    distances = (_AT_BREAK - low) * (1 - lobatto(POINTS).nodes)
    # F never falls, so a slope that says otherwise is noise, which the long way to the break would magnify.
    heights = _line(height, high - low, distances * (rise > 0))
    errors = np.full(POINTS, error[0] + 1e-10 * (heights[0] != heights[-1]))
    return ray, _AT_BREAK, low, heights, _line(rate, high - low, distances), errors


def _is_straight(values: Array) -> bool:
    return bool(np.abs(values[0] + (values[-1] - values[0]) * lobatto(POINTS).nodes - values).max() < 1e-6)


def _line(values: Array, width: float, distances: Array) -> Array:
    slope = (values[-1] - values[0]) / width
    line: Array = values[0] + (slope if abs(slope) > 1e-11 else 0.0) * distances
    return line
