"""The mass above the mean, from Pearson's equation integrated once, panel by panel.

The closed forms of the named types lose their digits beside the borders, where their parameters grow without bound.
The equation does not, and it covers type IV too. It is integrated in a coordinate w in which the far tail is a plain
exponential: -log(1 - x / end) if the range ends, and log(1 + x / scale) if not.
"""

import math
from abc import ABC, abstractmethod
from functools import cache
from typing import TypeVar

import numpy as np
from numpy.polynomial import chebyshev

from relcalc.lifetimes.families.pearson.equation import Equation
from relcalc.numerics.arrays import Array

Real = TypeVar("Real", float, Array)

_NODES = 20
_FALL = 4.0  # of log(Q f) across one panel: the panel's rounding is at most e^_FALL ulps of the tail beyond it
_DEPTH = 720.0  # the fall of log(Q f) at which the tail underflows
_SETTLED = 50.0  # this far in w past the last root of Q, the tail is exponential to the last digit


class Axis(ABC):
    """The coordinate w. `scale` is dx/dw at the mean, and `roots` are those of Q that w does not remove."""

    direction: float  # x = direction scale (exp(direction w) - 1)

    def __init__(self, equation: Equation, scale: float, roots: list[complex], reach: float) -> None:
        self.equation, self.scale, self.roots, self.reach = equation, scale, roots, reach

    @abstractmethod
    def weight(self, x: Real, speed: Real) -> Real:
        """speed / Q, where speed is dx/dw."""

    def edges(self) -> tuple[Array, float]:
        """The panels' edges, and the rate at which the tail decays in w past the last."""
        edges, depth, pull = [0.0], 0.0, self.equation.pull
        while True:
            w = edges[-1] * self.direction
            x, speed = self.direction * self.scale * math.expm1(w), self.scale * math.exp(w)
            bend = pull * self.weight(x, speed)
            slope = bend * x
            if depth > _DEPTH or edges[-1] > self.reach:
                return np.array(edges), slope + max(self.direction, 0.0)
            step = min(0.6, 2 * _FALL / (slope + math.sqrt(slope * slope + 4 * _FALL * bend * speed)))
            for root in self.roots:
                step = min(step, (0.2 if root.real > x else 0.4) * abs(x - root) / speed)
            edges.append(edges[-1] + step)
            depth += slope * step


class Bounded(Axis):
    """The range ends `scale` above the mean."""

    direction = -1.0

    def weight(self, x: Real, speed: Real) -> Real:
        # Q = (end - x) (its other factor), and that factor is written as a sum of positive terms.
        _, c2, _, discriminant = self.equation
        return 1 / (1 / self.scale - c2 * x if c2 < 0 else math.sqrt(discriminant) + c2 * speed)


class Unbounded(Axis):
    direction = 1.0

    def weight(self, x: Real, speed: Real) -> Real:
        c1, c2, _, discriminant = self.equation
        if c1 >= 0 or discriminant >= 0:
            return speed / (1 + x * (c1 + c2 * x))
        return 4 * c2 * speed / ((2 * c2 * x + c1) ** 2 - discriminant)


def axis_of(equation: Equation) -> Axis:
    roots = equation.roots
    for root in roots:
        if root.imag == 0 and root.real > 0:
            roots.remove(root)
            return Bounded(equation, root.real, roots, _SETTLED)
    sizes = [1.0, *map(abs, roots)]
    return Unbounded(equation, min(sizes), roots, _SETTLED + math.log(max(sizes)) - math.log(min(sizes)))


@cache
def _rule() -> tuple[Array, Array, Array]:
    """Nodes on [-1, 1]; the map from values there to the integral's Chebyshev series; and from that to powers."""
    nodes = chebyshev.chebpts1(_NODES)
    to_series = chebyshev.chebvander(nodes, _NODES - 1).T * (2 / _NODES)
    to_series[0] /= 2
    to_powers = np.eye(_NODES + 1)
    for degree in range(2, _NODES + 1):
        to_powers[:, degree] = 2 * np.roll(to_powers[:, degree - 1], 1) - to_powers[:, degree - 2]
    return nodes, chebyshev.chebint(to_series, lbnd=1), to_powers


class Flank:
    """Masses on the scale on which Q f is 1 at the mean, which the two flanks share."""

    def __init__(self, axis: Axis) -> None:
        nodes, integrate, to_powers = _rule()
        self.edges, self.decay = axis.edges()
        self._half = np.diff(self.edges) / 2
        w = axis.direction * (self.edges[:-1] + self._half * (1 + nodes[:, None]))
        x = axis.direction * axis.scale * np.expm1(w)
        weight = axis.weight(x, axis.scale * np.exp(w)) * self._half
        # Each series is minus the integral from a point to its panel's outer edge.
        falls = integrate @ (axis.equation.pull * x * weight)
        depths = -np.cumsum(chebyshev.chebval(-1.0, falls))
        series = -(integrate @ (weight * np.exp(-chebyshev.chebvander(nodes, _NODES) @ falls)))
        heights = np.exp(-depths)
        self._powers = (to_powers @ series) * heights
        masses = chebyshev.chebval(-1.0, series) * heights
        last = axis.direction * float(self.edges[-1])
        edge_weight = axis.weight(axis.direction * axis.scale * math.expm1(last), axis.scale * math.exp(last))
        self.rest = float(heights[-1]) * edge_weight / self.decay
        self._within = np.cumsum(masses)
        beyond = np.cumsum(np.append(masses, self.rest)[::-1])[::-1]
        self.mass, self._beyond = float(beyond[0]), beyond[1:]

    def at(self, w: Array) -> tuple[Array, Array, Array]:
        """The mass between the mean and w, the mass beyond w, and the density in w."""
        held = np.minimum(w, self.edges[-1])
        panel = np.searchsorted(self.edges[1:-1], held)
        half = self._half[panel]
        position = (held - self.edges[panel]) / half - 1
        part, slope = self._powers[-1][panel], np.zeros_like(w)
        for row in self._powers[-2::-1]:
            slope *= position
            slope += part
            part *= position
            part += row[panel]
        within, beyond, density = self._within[panel] - part, self._beyond[panel] + part, -slope / half
        far = np.flatnonzero(w > held)
        if far.size:
            fall = -self.decay * (w[far] - self.edges[-1])
            beyond[far] = self.rest * np.exp(fall)
            within[far] = self._within[-1] - self.rest * np.expm1(fall)
            density[far] = self.decay * beyond[far]
        return within, np.maximum(beyond, 0.0), np.maximum(density, 0.0)
