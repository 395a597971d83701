"""A node that goes on failing and being restored, by the chain of all its states."""

import math
from functools import cached_property

import numpy as np

from relcalc.availability import component
from relcalc.availability.base import Availability, LongRun, Points
from relcalc.availability.transforms import Assembled
from relcalc.backends.phasetype.chains import chain_of, refusals
from relcalc.backends.phasetype.laws import refusal
from relcalc.backends.phasetype.short_queues import Shortened, with_short_queues
from relcalc.backends.protocol import Context
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.markov.phases import Phases
from relcalc.model.laws import Law, Probability
from relcalc.model.node import Group, Node
from relcalc.model.queries.crews import crews_bind
from relcalc.numerics.arrays import Array
from relcalc.numerics.markov.chain import Effort
from relcalc.numerics.markov.longrun import long_run
from relcalc.numerics.markov.transient import Settled, Transient

_TARGET = 1e-8  # relative, in the long run
_STEADY = 1e-10
_GONE = 1e-30  # a passing state this unlikely, beside the smaller reading, has been left


def of_group(node: Node, context: Context, *, fit: bool) -> Availability:
    chain = AvailabilityChain(node, fit=fit)
    readings, error = chain.in_the_long_run()
    up, down, frequency = readings.tolist()
    if chain.shortened and error > _TARGET:
        context.warn(
            f"The availability figures of {node.label} leave out queues of more than {chain.shortened.length} "
            f"for its crews, so they are good only to {error:.0e} of their size."
        )
    for each in chain.fits:
        context.fitted(each)
    smaller = down if chain.shortened else min(up, down)
    return Assembled(chain.at, LongRun(up, down, frequency, error * smaller, error * frequency))


def of_component(node: Node) -> Availability:
    def at(times: Array) -> Points:
        try:
            return AvailabilityChain(node, fit=False).at(times)
        except UnsolvableError:
            return component.at(node, times)

    return Assembled(at, component.in_the_long_run(node))


class AvailabilityChain:
    """Its readings are the availability, the unavailability and the failure frequency."""

    def __init__(self, node: Node, *, fit: bool) -> None:
        self._node, self._effort = node, Effort()
        self.shortened: Shortened | None = None
        try:
            space, self.fits = chain_of(node, until_failure=False, fit=fit)
        except UnsolvableError:
            with refusals(node, until_failure=False):
                self.shortened = with_short_queues(node) if crews_bind(node) else None
            if not self.shortened:
                raise
            space, self.fits = self.shortened.space, []
        self._chain, self._start, _, working = space
        self._left_out = self.shortened.error if self.shortened else 0.0
        failing = self._chain.outflow(working[self._chain.source] & ~working[self._chain.target])
        self._readings = np.stack([working, ~working, failing], axis=1)

    @cached_property
    def _limit(self) -> tuple[Array, float]:
        return long_run(self._chain, self._start, self._effort)

    def in_the_long_run(self) -> tuple[Array, float]:
        """The readings, and their relative error."""
        _check_no_instant_failures(self._node)
        with refusals(self._node, until_failure=False):
            limit, error = self._limit
        return limit @ self._readings, error + self._left_out

    def at(self, times: Array) -> Points:
        with refusals(self._node, until_failure=False):
            transient = Transient(self._chain, self._start, self._readings[:, :2], self._settled, self._effort)
            values, errors = transient.read(times)
        return Points.from_relative(values, errors + self._left_out)

    def _settled(self, _time: float, vector: Array, _error: float) -> Settled | None:
        """A chain within a factor of its limit in every state stays so."""
        limit, error = self._limit
        final = limit @ self._readings[:, :2]
        tolerance = max(_STEADY, 30 * error)
        if (np.abs(vector - limit) > tolerance * limit + _GONE * final.min() + 1e-280).any():
            return None
        return Settled(final, final, math.ulp(0.0), tolerance)


def _check_no_instant_failures(root: Node) -> None:
    """A repaired life that ends at once is a failure that no state shows.

    A `probability` that may succeed soon does, and then fails again only if struck.
    """
    for group in root.walk():
        strikes = isinstance(group.body, Group) and group.body.adds_hazard
        for member, _ in group.members:
            law = member.body
            recurs = member.repair is not None and (strikes or not (isinstance(law, Probability) and law.success))
            if recurs and isinstance(law, Law) and (phases := Phases.of(law)) and phases.may_take_no_time:
                raise refusal(member, "can fail the moment it is repaired, which a Markov chain cannot count")
