"""The steep rise of F where the component's F crosses a repelling fixed point.

Each stage multiplies the distance from that point, so at order 60 all the mass can lie within 1e-20 of one time.
Near that time the distance itself is carried: it starts as the integral of the density, and a stage changes it by
`Stage.about`. The rounding of the fixed point then moves the step in time, but leaves its shape alone.
"""

import math

import numpy as np

from relcalc.backends.radner.fixed_points import from_odds
from relcalc.backends.radner.iteration import affine, run, stages_within
from relcalc.backends.radner.parts import Parts
from relcalc.backends.radner.schedule import Schedule
from relcalc.lifetimes.base import Lifetime
from relcalc.numerics.arrays import Array, Mask
from relcalc.numerics.quadrature.chebyshev import lobatto
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times

_NEAR = 0.01  # of the smaller tail: farther from the fixed point, a plain subtraction is accurate
_STRAIGHT = 1e-14  # of the same: nearer than this, a stage only multiplies
_POINT_MASS = math.log(1e120)  # a step made steeper than this is one point mass ...
_LUMP = 1e-100  # ... which takes in this share of the window
_POINTS = 13
_NEWTON_STEPS = 4


class Threshold:
    def __init__(self, parts: Parts, schedule: Schedule, time: float, point: Tails) -> None:
        self.time, self._schedule, self._point = time, schedule, point
        self._stage = stage = parts.stage_map.stage
        part, link = parts.component.at(Times.of(time)), parts.link(Times.of(time))
        self._change = stage.about(point, link)
        self._slope = float(stage.slope(point, link)[0])
        self._gain = float(self._change(np.zeros(1), np.array([1e-100]))[0]) * 1e100
        self._near = _NEAR * float(point.smaller[0])
        self.growth = schedule.growth(self._slope)
        self.is_point_mass = self.growth > _POINT_MASS

        # The time is rounded too. What it misses by is kept, unless the step is narrower than that. Then the step is
        # moved onto the time, with the shape that it has at the true crossing: a steep component's differs there.
        miss = self._beyond(part)
        self._miss, self._shift = miss, 0.0
        if abs(miss) >= self._near * math.exp(-self.growth):
            self._miss, self._shift = 0.0, self._crossing(parts.component)
        density = float(part.density[0]) + (0.0 if link is None else self._gain * float(link.density[0]))
        self.window = min(self._near / density, *(abs(time - corner) / 4 for corner in (0.0, *parts.corners)))
        self._series = self._mean_densities(parts.lifetimes)

    @classmethod
    def find(cls, parts: Parts, schedule: Schedule, time: float) -> "Threshold | None":
        """The step at a jump of the limit, if that jump is a smooth crossing."""
        stage_map, at = parts.stage_map, Times.of(time)
        states = [lifetime.at(at) for lifetime in parts.lifetimes]
        odds = states[0].failure / states[0].survival
        stretch = np.searchsorted(stage_map.knots[1:-1], odds)
        if time in parts.corners or not stage_map.repels[stretch[0]] or not any(each.density[0] for each in states):
            return None
        root = stage_map.root(stretch, parts.link(at))
        point = from_odds(root)
        crossing = abs(root[0] / odds[0] - 1) < 1e-3 and stage_map.stage.slope(point, parts.link(at))[0] > 1 + 1e-6
        return cls(parts, schedule, time, point) if crossing else None

    def _beyond(self, part: Tails) -> float:
        point = self._point
        return float((part.failure - point.failure if point.failure[0] < 0.5 else point.survival - part.survival)[0])

    def _crossing(self, component: Lifetime) -> float:
        """How long after the rounded time the component's F meets the fixed point."""
        shift = 0.0
        for _ in range(_NEWTON_STEPS):
            part = component.at(Times(np.array([self.time]), np.array([shift])))
            if abs(miss := self._beyond(part)) < _STRAIGHT * part.smaller[0] or not part.density[0]:
                break
            shift -= miss / float(part.density[0])
        return shift if abs(shift) < _STRAIGHT * abs(self.time) else 0.0

    def moved(self, times: Times) -> Times:
        """The times at which to ask the parts."""
        return Times(times.origin, times.offset + self._shift)

    def _mean_densities(self, lifetimes: list[Lifetime]) -> Array:
        """For each part, the powers of a polynomial in s / window for (F(time + s) - F(time)) / s."""
        rule = lobatto(_POINTS)
        for _ in range(8):
            times = self.moved(Times(np.full(_POINTS, self.time), self.window * (2 * rule.nodes - 1)))
            densities = np.array([lifetime.at(times).density for lifetime in lifetimes])
            if (rule.residue(densities) <= 1e-11 * densities.max(axis=1)).all():
                break
            self.window /= 2
        else:
            self.window *= 2
        powers = np.linalg.solve(np.vander(2 * rule.nodes - 1, increasing=True), densities.T)
        return powers / np.arange(1, _POINTS + 1)[:, None]

    def covers(self, times: Times) -> Mask:
        return np.abs(times.since(self.time)) < self.window

    def distances(self, times: Times) -> tuple[Array, Mask]:
        """How far each part's F is from its value in the fixed point, and which times count as the point mass."""
        since = times.since(self.time)
        lumped = np.abs(since) < (_LUMP * self.window if self.is_point_mass else 0.0)
        since = np.where(lumped, np.where(since < 0, -_LUMP, _LUMP) * self.window, since)
        distances = np.zeros((2, since.size))
        means = (np.vander(since / self.window, _POINTS, increasing=True) @ self._series).T
        distances[: len(means)] = since * means
        distances[0] += self._miss
        return distances, lumped

    def depart(self, distances: Array, density: Array, link: Tails | None) -> tuple[Tails, Array]:
        """The tails when they leave the fixed point's neighbourhood, and how many stages are left by then."""
        (distance, pushed), left = distances, np.full(density.size, float(self._schedule.order))
        if not self._schedule.mixed:
            forcing = self._gain * pushed
            stages = stages_within(_STRAIGHT / _NEAR * self._near, distance, forcing, self._slope, left)
            distance, left = affine(distance, forcing, self._slope, stages), left - stages
            density = affine(density, 0 * density if link is None else self._gain * link.density, self._slope, stages)

        def advance(rows: Array, _: int) -> None:
            new = self._stage.apply(self._tails(rows), None if link is None else Tails(*rows[4:]))
            rows[:2] = self._schedule.blend(rows[:2], np.array([self._change(rows[0], rows[3]), new.density]), rows[2])
            rows[2] -= 1

        rows = np.array([distance, density, left, pushed, *(link or ())])
        rows = run(self._schedule, rows, advance, lambda rows: (rows[2] == 0) | (np.abs(rows[0]) > self._near))
        return self._tails(rows), rows[2]

    def _tails(self, rows: Array) -> Tails:
        return Tails(self._point.survival - rows[0], self._point.failure + rows[0], rows[1])
