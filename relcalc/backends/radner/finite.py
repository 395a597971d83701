"""The mean distribution of the systems of one finite order."""

import math
from functools import cached_property

import numpy as np

from relcalc.backends.radner.bounds import nudged, widest
from relcalc.backends.radner.fixed_points import taken
from relcalc.backends.radner.iteration import iterate
from relcalc.backends.radner.limit import shared_limit
from relcalc.backends.radner.parts import Parts
from relcalc.backends.radner.schedule import Schedule
from relcalc.backends.radner.threshold import Threshold
from relcalc.lifetimes.base import Breaks, Lifetime, merged
from relcalc.lifetimes.moments import Moments
from relcalc.numerics.arrays import EPSILON, TINY, Array, quiet
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import Times

_SMALLEST_SD = 1e-70  # below this, the fourth central moment underflows
_STEEP = math.log(300)  # stages that magnify by more than this need their steps declared
_FOLDS_STEEP_FROM = 8  # the order from which a step at a fold or a tangency does
_SHAPE_ERROR = 1e-12  # relative, of the distance from a fixed point


class Finite(Lifetime):
    def __init__(self, parts: Parts, schedule: Schedule) -> None:
        self._parts, self._schedule, self._stage = parts, schedule, parts.stage_map.stage
        self.statistical = parts.statistical
        self.discrete = all(lifetime.discrete for lifetime in parts.lifetimes)
        slopes = [point.slope for point in parts.stage_map.fixed_points]
        with quiet():
            # The rounding of a stage counts as an error of the input, which stages near a slope of 1 add up.
            memory = 1 + 1 / np.abs(np.array(slopes or [1.0]) - 1).min()
            self._slack = 4 * EPSILON * float(min(schedule.order, memory if parts.connections is None else 1000))
            self.growth = schedule.growth(max([1.0, *slopes]))
            steep = self.growth > (1 if self.statistical else _STEEP) or schedule.order >= _FOLDS_STEEP_FROM
            self._limit = shared_limit(parts) if steep and not self.discrete and not parts.stage_map.identity else None
            self._jumps = self._limit.atoms[0].tolist() if self._limit else []
            steps = [] if self.statistical else [Threshold.find(parts, schedule, time) for time in self._jumps]
        self._steps = [step for step in steps if step and step.growth > _STEEP]

    def at(self, times: Times) -> Tails:
        return self._through(times, self._parts.component.at(times), self._parts.link(times))

    def error_estimate(self, times: Times) -> Estimate:
        thrice = np.tile(np.arange(times.origin.size), 3)
        signs = np.array([0.0, -1.0, 1.0]).repeat(times.origin.size)
        estimates = [
            Estimate(*np.array(lifetime.error_estimate(times))[:, thrice]) for lifetime in self._parts.lifetimes
        ]
        part, *link = (nudged(estimate, signs, self._slack) for estimate in estimates)
        errors = np.zeros((2, thrice.size))
        errors[: len(estimates)] = [estimate.error + self._slack * estimate.smaller for estimate in estimates]
        tails = widest(self._through(times.take(thrice), part, link[0] if link else None, signs, errors))
        rounding = self._slack - 8 * EPSILON * np.log(np.maximum(tails.smaller, TINY))
        return tails._replace(error=tails.error + rounding * tails.smaller)

    def _through(
        self, times: Times, part: Tails, link: Tails | None, signs: Array | None = None, errors: Array | None = None
    ) -> Tails:
        """All the stages. Near a step, the parts' errors are added here, with the given signs."""
        start, left = np.array(part), np.full(times.origin.size, float(self._schedule.order))
        flat = np.zeros(left.size, dtype=bool)
        for step in self._steps:
            if not (near := np.flatnonzero(step.covers(times))).size:
                continue
            close = times.take(near)
            distances, flat[near] = step.distances(close)
            if signs is not None and errors is not None:
                # A time that is measured from the step moves with it. That error is one of time: see `moments`.
                attached = (close.offset != 0) & (Times.of(close.origin).since(step.time) == 0)
                distances += signs[near] * np.where(attached, _SHAPE_ERROR * np.abs(distances), errors[:, near])
            density = self._parts.component.at(step.moved(close)).density
            start[:, near], left[near] = step.depart(distances, density, taken(link, near))
        tails = iterate(self._stage, self._schedule, Tails(*start), link, left)
        tails.density[flat] = 0.0
        return tails

    @cached_property
    def breaks(self) -> Breaks:
        inherited = [item for lifetime in self._parts.lifetimes for item in lifetime.breaks.items()]
        masses = [(step.time, 0.0) for step in self._steps if step.is_point_mass]
        return merged([*inherited, *((time, math.inf) for time in self._jumps), *masses])

    @cached_property
    def moments(self) -> Moments:
        moments = super().moments
        if self._limit and (self._steps or self.statistical):
            drift = float(self._limit.atoms[1] @ self._limit.drifts)
            moments = moments._replace(mean_error=max(moments.mean_error, drift))
        if moments.sd < _SMALLEST_SD:
            return Moments(moments.mean, 0.0, 0.0, 0.0, moments.mean_error)
        return moments
