"""The mean availability of a series_parallel class whose parts are repaired independently."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from relcalc import limits
from relcalc.availability.base import Availability, LongRun, Points
from relcalc.availability.structured import with_error_bounds
from relcalc.backends.radner.bounds import nudged
from relcalc.backends.radner.iteration import iterate
from relcalc.backends.radner.schedule import Schedule
from relcalc.backends.radner.stage import Stage
from relcalc.model.groups import SeriesParallel
from relcalc.model.node import Node
from relcalc.numerics.arrays import EPSILON, TINY, Array
from relcalc.numerics.tails import Estimate, Tails


class StageAvailability(Availability):
    """`parts` are the component and any connections. Errors are brackets, as for a life."""

    def __init__(self, node: Node, parts: Sequence[Availability]) -> None:
        system, self._schedule, self._parts = node.body, Schedule.of(node), parts
        assert isinstance(system, SeriesParallel)
        if self._schedule.mixed and self._schedule.order > limits.SERIES_PARALLEL_STAGES:
            raise self._schedule.too_slow()
        self._stage = Stage(system.series_size, system.parallel_size)
        self._slack = 4 * EPSILON * min(self._schedule.order, limits.SERIES_PARALLEL_STAGES)
        self.statistical = any(part.statistical for part in parts)

    def at(self, times: Array) -> Points:
        states = [Estimate(*part.at(times)) for part in self._parts]
        (up, down, _), error, _ = self._bracketed(states, [np.zeros_like(times)] * len(states))
        return Points(up, down, error)

    @cached_property
    def long_run(self) -> LongRun:
        bounds = [with_error_bounds(part.long_run) for part in self._parts]
        states = [
            each.with_error(np.full(3, part.long_run.error)) for each, part in zip(bounds, self._parts, strict=True)
        ]
        (up, down, frequency), error, frequency_error = self._bracketed(states, [each.density for each in bounds])
        spread = np.abs(frequency - frequency[0]).max() + frequency_error.max()
        return LongRun(*(float(each) for each in (up[0], down[0], frequency[0], error[0], spread)))

    def _bracketed(self, states: list[Estimate], frequencies: list[Array]) -> tuple[Tails, Array, Array]:
        """The values, the error of the smaller tail, and that of the frequency."""

        def run(sign: float) -> Tails:
            parts = zip(states, frequencies, strict=True)
            component, *link = (nudged(state, sign, self._slack)._replace(density=rate) for state, rate in parts)
            left = np.full(component.failure.size, float(self._schedule.order))
            up, down, frequency = iterate(self._stage, self._schedule, component, link[0] if link else None, left)
            return Tails(up / (up + down), down / (up + down), frequency)

        found = run(0.0)
        gaps = np.abs(np.array([run(-1.0), run(1.0)]) - np.array(found)).max(axis=0)
        rounding = self._slack - 8 * EPSILON * np.log(np.maximum(found.smaller, TINY))
        error = np.where(found.failure < 0.5, gaps[1], gaps[0]) + rounding * found.smaller
        return found, error, gaps[2] + rounding * found.density
