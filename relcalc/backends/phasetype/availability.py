"""A node that goes on failing and being restored, by the chain of all its states."""

import math
from functools import cached_property

import numpy as np

from relcalc.availability.base import Aftermath, Availability, Intensity, LongRun, PointFailures, Points
from relcalc.availability.component import Repaired
from relcalc.backends.phasetype.chains import chain_of, refusals
from relcalc.backends.phasetype.laws import refusal
from relcalc.backends.phasetype.part import Purpose
from relcalc.backends.phasetype.truncation import TOO_MUCH_LEFT_OUT, USABLE, Errors, TruncationBound, earlier_times
from relcalc.backends.protocol import Context
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Breaks
from relcalc.lifetimes.markov.phases import Phases
from relcalc.model.laws import Law, Probability
from relcalc.model.node import Group, Node
from relcalc.model.service_level import NEEDS_MTTR, part_without_failure_rate
from relcalc.numerics.arrays import EPSILON, Array
from relcalc.numerics.markov.evolution import STEADY, Evolution
from relcalc.numerics.markov.transient import Transient

_TARGET = 1e-6  # relative, in the long run


def of_node(node: Node, context: Context, *, fit: bool) -> Availability:
    chain = AvailabilityChain(node, fit=fit)
    if chain.is_truncated:
        _, down, frequency, error, frequency_error, _ = chain.long_run
        if (share := max(error / down, frequency_error / frequency)) > _TARGET:
            context.warn(
                f"The Markov chain of {node.label} is too large to list whole. Its unlikeliest states are left out, "
                f"so the availability figures are good only to {share:.1e} of their size."
            )
    for each in chain.fits:
        context.fitted(each)
    return chain


class AvailabilityChain(Availability):
    """Its readings are the availability, the unavailability, the failure intensity, and those of any truncation."""

    def __init__(self, node: Node, *, fit: bool) -> None:
        (chain, self._start, working, _, omitted, limit), self.fits = chain_of(node, Purpose.AVAILABILITY, fit=fit)
        self._node, self._evolution = node, Evolution(chain, self._start, limit)
        self._chain, self._working = chain, working
        failing = chain.outflow(working[chain.source] & ~working[chain.target])
        self._readings = np.stack([working, ~working, failing], axis=1)
        self._transients: dict[int, Transient] = {}
        self._bound, self.is_truncated = omitted and TruncationBound(node, omitted), omitted is not None
        self._steady = STEADY
        if omitted and self._bound:
            self._readings = np.concatenate([self._readings, self._bound.readings], axis=1)
            _, down, frequency, error, frequency_error, _ = self.long_run
            if not (error < USABLE * down and frequency_error < USABLE * frequency):
                raise refusal(node, TOO_MUCH_LEFT_OUT)
            self._steady = max(STEADY, error / down / 100)  # more digits would be lost in the truncation's error

    @cached_property
    def long_run(self) -> LongRun:
        check_no_instant_failures(self._node)
        with refusals(self._node, Purpose.AVAILABILITY):
            limit, error = self._evolution.limit
            values = limit @ self._readings
            left_out = self._bound.in_the_long_run(values[1:]) if self._bound else Errors(*np.zeros((2, 1)))
        up, down, frequency = values[:3].tolist()
        frequency = math.nan if part_without_failure_rate(self._node) else frequency
        errors = error * min(up, down) + left_out.unavailability[0], error * frequency + left_out.intensity[0]
        return LongRun(up, down, frequency, *map(float, errors))

    def at(self, times: Array) -> Points:
        values, errors = self._read(times, 2)
        points = Points.from_relative(values[:, :2], errors)
        return points._replace(error=points.error + self._left_out(times, values).unavailability)

    def intensity(self, times: Array) -> Intensity:
        if part := part_without_failure_rate(self._node):
            raise refusal(part, "has no failure rate", NEEDS_MTTR)
        check_no_instant_failures(self._node)
        values, errors = self._read(times, 3)
        return Intensity(values[:, 2], values[:, 2] * errors + self._left_out(times, values).intensity)

    def _left_out(self, times: Array, values: Array) -> Errors:
        if not self._bound:
            return Errors(*np.zeros((2, times.size)))
        earlier = earlier_times(1 / float(self._chain.total.max()), float(times.max(initial=0.0)))
        return self._bound.at(times, values[:, 1:], earlier, self._read(earlier, 3)[0][:, 1:])

    def breaks(self, until: float) -> Breaks:
        return {0.0: 0.0 if self.point_failures(until).times.size else 1.0}

    def point_failures(self, until: float) -> PointFailures:
        mass = float(self._start @ self._readings[:, 1])
        return PointFailures(*np.array([[0.0], [mass], [8 * EPSILON * mass]])) if mass else PointFailures.none()

    @cached_property
    def aftermath(self) -> Aftermath:
        from relcalc.backends.phasetype.aftermath import of_chain

        if not self.long_run.frequency:
            return super().aftermath
        with refusals(self._node, Purpose.AVAILABILITY):
            return of_chain(self, self._chain, self._evolution.limit, self._working)

    def _read(self, times: Array, columns: int) -> tuple[Array, Array]:
        """The first readings at each time (at least as many as asked for), and their relative error."""
        columns = self._readings.shape[1] if self._bound else columns
        with refusals(self._node, Purpose.AVAILABILITY):
            if columns not in self._transients:
                self._transients[columns] = self._evolution.transient(self._readings[:, :columns], self._steady)
            return self._transients[columns].read(times)


class ComponentByChain(Availability):
    """A repaired component of phase-type laws. Its means give the long run, and the renewal equation steps in
    where the chain is refused.
    """

    def __init__(self, node: Node) -> None:
        self._node, self._renewal = node, Repaired(node)

    @cached_property
    def _chain(self) -> Availability:
        try:
            return AvailabilityChain(self._node, fit=False)
        except UnsolvableError:
            return self._renewal

    @property
    def long_run(self) -> LongRun:
        return self._renewal.long_run

    def at(self, times: Array) -> Points:
        try:
            return self._chain.at(times)
        except UnsolvableError:
            return self._renewal.at(times)

    def intensity(self, times: Array) -> Intensity:
        return self._chain.intensity(times)

    def breaks(self, until: float) -> Breaks:
        return self._chain.breaks(until)

    def point_failures(self, until: float) -> PointFailures:
        return self._chain.point_failures(until)

    @property
    def aftermath(self) -> Aftermath:
        return self._chain.aftermath


def check_no_instant_failures(root: Node) -> None:
    """Refuse a repaired life that can end at once, since no state of the chain would show that failure.

    A `probability` part that may work is allowed: repairs soon leave it working, and only added hazard fails it again.
    """
    for group in root.walk():
        strikes = isinstance(group.body, Group) and group.body.adds_hazard
        for member, _ in group.members:
            law = member.body
            recurs = member.repair is not None and (strikes or not (isinstance(law, Probability) and law.success))
            if recurs and isinstance(law, Law) and (phases := Phases.of(law)) and phases.may_take_no_time:
                raise refusal(member, "can fail the moment it is repaired, which a Markov chain cannot count")
