"""The largest value of a function, from the values that its integral asked for."""

from collections.abc import Callable

import numpy as np

from relcalc.numerics.arrays import Array
from relcalc.numerics.times import Times

_KEPT = 48  # local maxima that are looked at more closely
_ROUNDS = 5  # each narrows a bracket eightfold, so the last leaves 1e-9 of the rise between two nodes
_MARKS = np.linspace(0, 1, 17)

Function = Callable[[Times], Array]


class Peak:
    def __init__(self) -> None:
        self.value, self.time = -np.inf, Times.of(0.0)
        self._brackets = np.empty((4, 0))  # rows of a bound on the value, the origin, and the two offsets

    def see(self, times: Times, values: Array) -> None:
        """Note these values. The nodes of each panel are consecutive, with one origin and rising offsets."""
        self._keep_best(times, values)
        origin, offset = times
        index = np.arange(values.size)
        step = np.diff(offset)
        joined = (origin[1:] == origin[:-1]) & (step > 1e-9 * offset[1:])
        before, after = index - np.r_[False, joined], index + np.r_[joined, False]
        top = (values >= values[before]) & (values >= values[after])
        # A parabola through three nodes exceeds the highest of them by less than this.
        bound = values + (values - np.minimum(values[before], values[after])) / 2
        brackets = np.hstack([self._brackets, np.array([bound, origin, offset[before], offset[after]])[:, top]])
        self._brackets = brackets[:, np.argsort(-brackets[0])[:_KEPT]]

    def refine(self, function: Function) -> None:
        _, origin, low, high = self._brackets[:, self._brackets[0] > self.value]
        rows = np.arange(origin.size)
        for _ in range(_ROUNDS if origin.size else 0):
            marks = low[:, None] + (high - low)[:, None] * _MARKS
            times = Times(origin.repeat(_MARKS.size), marks.ravel())
            self._keep_best(times, values := function(times))
            best = values.reshape(marks.shape).argmax(axis=1)
            if not (inside := (best > 0) & (best < _MARKS.size - 1)).any():
                return
            low, high = marks[rows, best - (best > 0)], marks[rows, best + (inside | (best == 0))]

    def search_cycles(self, function: Function, period: float, end: float) -> None:
        """Try the best time's place in the cycles that the integral passed over."""
        reach = end / period
        while reach > 1:
            steps = np.unique(np.rint(np.geomspace(1, reach, 100))) * period
            origin = self.time.origin + np.r_[-steps, 0.0, steps]
            origin = origin[(origin >= 0) & (origin + self.time.offset <= end)]
            times = Times(origin, np.broadcast_to(self.time.offset, origin.shape))
            if origin.size:
                self._keep_best(times, function(times))
            reach /= 8

    def _keep_best(self, times: Times, values: Array) -> None:
        if values[best := int(values.argmax())] > self.value:
            self.value, self.time = float(values[best]), times.take(slice(best, best + 1))
