"""The tops of many one-peaked functions at once, and where each has fallen by a given amount.

`function(which, x)` gives the functions numbered `which`, each at its row of x. They must be smooth over distances
of about 1, so that central differences give their slopes to nine digits.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from relcalc.numerics.arrays import EPSILON, Array, Indices
from relcalc.numerics.roots import bracketed_newton

Functions = Callable[[Indices, Array], Array]

_STEP = 1e-4  # of the central differences: their bias is its square, and their rounding the inverse
_STENCIL = _STEP * np.array([-1.0, 0.0, 1.0])
_SETTLED = 1e-6  # a Newton step this short leaves about its square
_SLOPE_STEP = 1e-6  # of the one-sided difference that steers the search for a level
_WIDE_STEP = 0.02  # of the last differences, at which their bias and their rounding are both near 1e-14
_WIDE_SLOPE = np.array([4 / 5, -1 / 5, 4 / 105, -1 / 280])
_WIDE_BEND = np.array([8 / 5, -1 / 5, 8 / 315, -1 / 560])
_MOST_ROUNDS = 200


class Peaks(NamedTuple):
    place: Array
    height: Array
    width: Array  # the standard deviation of the normal curve whose logarithm bends as much; at most 1


def peaks(function: Functions, start: Array, low: float = -math.inf, high: float = math.inf) -> Peaks:
    """Newton's method. Where that is slow, steps double until the top is passed, and then the bracket is halved."""
    found = Peaks(*(np.empty_like(start) for _ in range(3)))
    which, x = np.arange(start.size), start
    below, above = np.full_like(x, -np.inf), np.full_like(x, np.inf)
    reach, last = np.ones_like(x), np.full_like(x, np.inf)
    for _ in range(_MOST_ROUNDS):
        left, middle, right = function(which, x[:, None] + _STENCIL).T
        slope, bend = (right - left) / (2 * _STEP), (2 * middle - left - right) / _STEP**2
        rising = slope > 0
        below, above = np.where(rising, x, below), np.where(rising, above, x)
        newton = np.where(bend > 0, slope / bend, np.where(rising, np.inf, -np.inf))
        length = np.abs(newton)
        settled = (length < _SETTLED) | ((length < _STEP) & (slope * newton < EPSILON * np.abs(middle)))
        found.place[which] = np.where(settled, x + newton, x)
        found.height[which] = np.where(settled, middle + slope * newton / 2, middle)
        found.width[which] = 1 / np.sqrt(np.fmax(bend, 1.0))
        stuck = np.where(rising, x >= high, x <= low) | (above - below < _SETTLED**1.5 * np.maximum(np.abs(x), 1))
        going = ~(settled | stuck)
        if not going.any():
            break
        trusted = (length < 0.6 * last) & (below < x + newton) & (x + newton < above)
        bracketed = np.isfinite(above - below)
        stride = np.where(trusted, np.minimum(length, reach), reach)
        onward = np.clip(x + np.where(rising, stride, -stride), low, high)
        x = np.where(bracketed, np.where(trusted, x + newton, (below + above) / 2), onward)
        which, x, below, above, reach, last = (each[going] for each in (which, x, below, above, 2 * reach, length))
    return found


def polished(function: Functions, top: Peaks) -> Peaks:
    """A last Newton step by differences of the eighth order, which takes the top from nine digits to thirteen."""
    values = function(np.arange(top.place.size), top.place[:, None] + _WIDE_STEP * np.arange(-4, 5))
    later, earlier = values[:, 5:] - values[:, 4:5], values[:, 3::-1] - values[:, 4:5]
    step = -_WIDE_STEP * ((later - earlier) @ _WIDE_SLOPE) / ((later + earlier) @ _WIDE_BEND)
    return top._replace(place=np.where(np.abs(step) < _SETTLED, top.place + step, top.place))


def fallen(function: Functions, top: Peaks, drop: Array, side: Array, low: float = -math.inf) -> Array:
    """Where each function is `drop` below its top, on the side of the sign of `side`; `low` if it is not by then."""
    # The square root of the fall is nearly a straight line, which Newton's method solves in a few steps.
    target = np.sqrt(2 * drop)

    def root_of_fall(which: Indices, x: Array) -> Array:
        return np.asarray(np.sqrt(2 * np.maximum(top.height[which, None] - function(which, x), 0.0)))

    inside, outside, guess = top.place.copy(), top.place.copy(), top.place.copy()
    which, reach = np.arange(target.size), 1.25 * target * top.width
    for _ in range(_MOST_ROUNDS):
        outside[which] = np.maximum(top.place[which] + side[which] * reach[which], low)
        fall = root_of_fall(which, outside[which, None])[:, 0]
        share = np.where(fall > target[which], target[which] / fall, 1.0)
        guess[which] = top.place[which] + share * (outside[which] - top.place[which])
        which = which[fall < target[which]]
        inside[which] = outside[which]
        which, reach = which[outside[which] > low], 2 * reach
        if not which.size:
            break
    sought = np.flatnonzero(inside != outside)

    def miss(among: Indices, x: Array) -> tuple[Array, Array]:
        rows = sought[among]
        step = side[rows] * _SLOPE_STEP * np.maximum(np.abs(x), 1)
        here, further = root_of_fall(rows, np.column_stack([x, x + step])).T
        return (here - target[rows]) * top.width[rows], (further - here) / step * top.width[rows]

    if sought.size:
        start = np.clip(guess, np.minimum(inside, outside), np.maximum(inside, outside))
        outside[sought] = bracketed_newton(miss, inside[sought], outside[sought], start[sought])
    return outside
