"""Profile-likelihood bounds.

The parameters whose likelihood is within a chi-squared allowance of the best form a region. A figure's bounds are its
least and greatest values there, and lie on the region's edge. So the edge is traced once, and serves every figure.
"""

import math
from abc import ABC, abstractmethod
from statistics import NormalDist

import numpy as np
from numpy.polynomial import chebyshev

from relcalc.fitting.estimate import Estimate
from relcalc.fitting.families import Family, Figure
from relcalc.fitting.life_data import LifeData
from relcalc.fitting.likelihood import Likelihood
from relcalc.fitting.search import Peaks, fallen
from relcalc.numerics.arrays import Array, quiet

_NODES = (12, 24, 48, 96, 192)  # of the edge's Chebyshev series, tried in turn
_EDGE_ERROR = 1e-8  # of the shift along the edge, relative to 1 or to its size
_ROUND_THE_EDGE = np.linspace(-math.pi, math.pi, 257)
_ZOOM = np.linspace(-1.0, 1.0, 65)
_DIVERGING = 0.9  # a figure whose changes shrink by less than this factor for each e-fold of the shape has no limit
_SIDES = np.array([-1.0, 1.0])


class Region(ABC):
    error = 0.0  # by how much the edge may be off, if that is more than intended

    @quiet()
    def bounds(self, figure: Figure) -> tuple[float, float]:
        low, high = np.exp(self._extremes(figure)) if figure.logarithmic else self._extremes(figure)
        return float(low), float(high)

    @abstractmethod
    def _extremes(self, figure: Figure) -> Array: ...


@quiet()
def region(found: Estimate, confidence: float) -> Region:
    drop = NormalDist().inv_cdf((1 - confidence) / 2) ** 2 / 2
    if found.fixed_shape is None:
        return _Contour(found, drop)
    log_shape = found.shape_peak.place
    shifts = shifts_at(found, log_shape, found.ridge(log_shape), np.array([drop]))[0]
    return _Segment(found.likelihood.location(shifts, log_shape), float(log_shape[0]))


@quiet()
def region_without_failures(data: LifeData, family: Family, confidence: float) -> Region:
    """The scales of a Weibull law under which no failure has a chance of at least 1 - confidence. One-sided."""
    likelihood = Likelihood.of(data, family.standard, in_log_time=True)
    log_shape = np.array([math.log(family.fixed_shape or 1.0)])
    shift = np.log(likelihood(np.zeros(1), log_shape) / math.log1p(-confidence))
    return _Segment(np.append(likelihood.location(shift, log_shape), math.inf), float(log_shape[0]))


def shifts_at(found: Estimate, log_shapes: Array, ridge: Peaks, drops: Array) -> Array:
    """A row for each shape: the two shifts at which the likelihood is so far below the ridge."""
    twice = np.repeat(log_shapes, 2)
    return fallen(
        lambda which, shift: found.likelihood(shift, twice[which, None]),
        Peaks(*(np.repeat(each, 2) for each in ridge)),
        np.repeat(drops, 2),
        np.tile(_SIDES, log_shapes.size),
    ).reshape(-1, 2)


def log_shapes_at(found: Estimate, drop: float) -> Array:
    """The two ends of the profile over the shape. The lower is `least_log_shape` if the data set no bound."""
    return fallen(
        lambda which, log_shapes: found.ridge(log_shapes.ravel()).height.reshape(log_shapes.shape),
        Peaks(*(np.repeat(each, 2) for each in found.shape_peak)),
        np.full(2, drop),
        _SIDES,
        found.least_log_shape,
    )


class _Segment(Region):
    """With a fixed shape, every figure moves one way with the location."""

    def __init__(self, locations: Array, log_shape: float) -> None:
        self._locations, self._log_shape = locations, log_shape

    def _extremes(self, figure: Figure) -> Array:
        return np.sort(figure.function(self._locations, np.full(2, self._log_shape)))


class _Contour(Region):
    """The edge as a function of an angle, whose cosine sets the shape and whose sign picks the side of the ridge."""

    def __init__(self, found: Estimate, drop: float) -> None:
        self._likelihood = found.likelihood
        self._low, self._high = log_shapes_at(found, drop)
        self._open = self._low <= found.least_log_shape
        for size in _NODES:
            nodes = chebyshev.chebpts1(size)
            log_shapes = self._log_shape((nodes + 1) * math.pi / 2)
            ridge = found.ridge(log_shapes)
            shifts = shifts_at(found, log_shapes, ridge, np.maximum(ridge.height - found.shape_peak.height + drop, 0))
            self._series = chebyshev.chebvander(nodes, size - 1).T @ shifts * (2 / size)
            self._series[0] /= 2
            error = float(np.abs(self._series[-2:]).max() / max(np.abs(shifts).max(), 1.0))
            if error < _EDGE_ERROR:
                return
        self.error = error

    def _log_shape(self, angle: Array) -> Array:
        return np.asarray(self._low + (self._high - self._low) * (1 + np.cos(angle)) / 2)

    def _along(self, figure: Figure, angle: Array) -> Array:
        angle = np.where(np.abs(angle) > math.pi, angle - np.copysign(2 * math.pi, angle), angle)
        terms = np.cos(np.arccos(np.abs(angle) * (2 / math.pi) - 1)[..., None] * np.arange(len(self._series)))
        both = terms @ self._series
        log_shape = self._log_shape(angle)
        shift = np.where(angle < 0, both[..., 0], both[..., 1])
        return figure.function(self._likelihood.location(shift, log_shape), log_shape)

    def _extremes(self, figure: Figure) -> Array:
        angles, step = np.tile(_ROUND_THE_EDGE, (2, 1)), _ROUND_THE_EDGE[1] - _ROUND_THE_EDGE[0]
        for _ in range(3):
            values = _SIDES[:, None] * self._along(figure, angles)
            angles = angles[[0, 1], values.argmax(axis=1), None] + step * _ZOOM
            step *= _ZOOM[1] - _ZOOM[0]
        extremes: Array = _SIDES * values.max(axis=1)
        if self._open:
            limits = self._limits(figure)
            return np.array([np.fmin.reduce([extremes[0], *limits]), np.fmax.reduce([extremes[1], *limits])])
        return extremes

    def _limits(self, figure: Figure) -> Array:
        """What the figure tends to on each side as the law grows infinitely wide, by Aitken's extrapolation."""
        angles = np.arccos(np.minimum(2 * np.arange(3) / (self._high - self._low) - 1, 1.0))
        last, middle, first = self._along(figure, np.outer(angles, _SIDES))
        change = last - middle
        ratio = change / (middle - first)
        limit = np.where(ratio > _DIVERGING, np.copysign(np.inf, change), last + change * ratio / (1 - ratio))
        return np.asarray(np.where((ratio > 0) & (np.abs(change) > _EDGE_ERROR**0.5 * np.abs(last)), limit, last))
