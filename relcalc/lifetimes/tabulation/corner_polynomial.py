"""A cheap stand-in for a costly distribution near its breaks.

Most breaks are plain corners, beside which the distribution is smooth in the distance from the break. A table in log
distance would need about a hundred values there. Instead, a polynomial is fitted to twenty computed values, and the
table takes its values from that polynomial.
"""

from collections.abc import Callable

import numpy as np

from relcalc.numerics.arrays import TINY, Array
from relcalc.numerics.quadrature.chebyshev import Piecewise, lobatto
from relcalc.numerics.quadrature.tolerance import slack
from relcalc.numerics.rays import Rays
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times

Compute = Callable[[Times], tuple[Tails, Array]]

_POINTS = 20
_TOLERANCE = 5e-12
_TRIALS = (0.0, 5.0, 14.0)  # how far short of a ray's end the polynomial stops, in log distance
_NEAREST = 1e-260


class CornerPolynomial:
    """A `Compute` that uses the polynomial where it is accurate, and the costly function elsewhere."""

    def __init__(self, compute: Compute, rays: Rays) -> None:
        self._compute, self._rays = compute, rays
        self._reach = np.full(rays.count, -np.inf)
        self._error = np.zeros(rays.count)
        logs = np.zeros((3, rays.count, _POINTS))
        rule, ray = lobatto(_POINTS), np.arange(1, rays.count)
        tops = np.append(rays.top[:-1], rays.top[-2])
        for short in _TRIALS:
            if not ray.size:
                break
            u = tops[ray, None] - short + np.log(rule.nodes)
            tails, noise = compute(rays.times(ray, np.maximum(u, np.log(_NEAREST))))
            values = np.log(np.clip(tails, TINY, 1 / TINY)).reshape(3, *u.shape)
            residue = rule.residue(values - values[:, :, :1]).max(axis=0)
            fits = residue < _TOLERANCE * slack(Tails(*np.reshape(tails, values.shape)).level.max(axis=1))
            logs[:, ray[fits]], self._reach[ray[fits]] = values[:, fits], u[fits, -1] + 1e-12
            self._error[ray[fits]] = (residue + noise.reshape(u.shape).max(axis=1))[fits]
            ray = ray[~fits]
        self._series = Piecewise(logs)

    def __call__(self, times: Times) -> tuple[Tails, Array]:
        ray, u = self._rays.locate(times)
        near = u <= self._reach[ray]
        values = np.empty((4, u.size))
        values[:3, near] = np.exp(self._series(ray[near], np.exp(u[near] - self._reach[ray[near]] + 1e-12)))
        values[3, near] = self._error[ray[near]]
        if not near.all():
            values[:3, ~near], values[3, ~near] = self._compute(times.take(~near))
        return Tails(*values[:3]), values[3]
