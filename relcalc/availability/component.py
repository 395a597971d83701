"""The availability of a component whose repairs depend on nothing else, for any life and repair time."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from relcalc import limits
from relcalc.availability.base import Aftermath, Availability, Intensity, LongRun, PointFailures, Points
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.families.lookup import from_law
from relcalc.model.laws import Exponential, Fixed, Law
from relcalc.model.node import Node
from relcalc.numerics.arrays import EPSILON, Array
from relcalc.numerics.times import SNAP

if TYPE_CHECKING:
    from relcalc.availability.renewal.alternating import AlternatingRenewal

life = lru_cache(256)(from_law)


class Repaired(Availability):
    """Closed forms serve where there are any, and the renewal equation elsewhere."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._memoryless = all(isinstance(law, Exponential) and law.rate for law in _laws(node))

    @cached_property
    def long_run(self) -> LongRun:
        return in_the_long_run(self._node)

    @property
    def _renewal(self) -> "AlternatingRenewal":
        return _alternating(*_laws(self._node), self._node.age)

    def at(self, times: Array) -> Points:
        with self._named():
            return _closed_form(self._node, times) or self._renewal.at(times)

    def intensity(self, times: Array) -> Intensity:
        match _laws(self._node):
            case Exponential(failing), _ if self._memoryless:
                up, _, error = self.at(times)
                return Intensity(failing * up, failing * (error + 2 * EPSILON * up))
        with self._named():
            return self._renewal.intensity(times)

    def breaks(self, until: float) -> Breaks:
        with self._named():
            return {0.0: 1.0} if self._memoryless else self._renewal.breaks(until)

    def point_failures(self, until: float) -> PointFailures:
        with self._named():
            return PointFailures.none() if self._memoryless else self._renewal.point_failures(until)

    @cached_property
    def aftermath(self) -> Aftermath:
        from relcalc.availability.renewal.aftermath import of_component

        if not self.long_run.frequency:
            return super().aftermath
        new = Repaired(replace(self._node, age=0.0))
        with self._named():
            if not self._memoryless and new._renewal.repairs.cycles_to_fade(1.0) > limits.RENEWAL_MEMORY:
                raise UnsolvableError("its cycles are too regular to follow until they settle")
        return of_component(new, life(_laws(self._node)[1]))

    @contextmanager
    def _named(self) -> Iterator[None]:
        try:
            yield
        except UnsolvableError as error:
            message, _, hint, _ = error.problem
            raise UnsolvableError(f"{self._node.label}: {message}", self._node.place, hint) from None


@lru_cache(256)
def _alternating(running: Law, mending: Law, age: float) -> "AlternatingRenewal":
    """Components with the same laws, in one model or across a sweep, share one solution."""
    from relcalc.availability.renewal.alternating import AlternatingRenewal

    return AlternatingRenewal(_first_life(running, age), life(running), life(mending))


def _laws(node: Node) -> tuple[Law, Law]:
    assert isinstance(node.body, Law) and node.repair is not None
    return node.body, node.repair


def _first_life(law: Law, age: float) -> Lifetime:
    if not age:
        return life(law)
    from relcalc.lifetimes.transforms.aged import aged

    return aged(life(law), age)


def in_the_long_run(node: Node) -> LongRun:
    """By the renewal-reward theorem only the two means count."""
    running, mending = map(life, _laws(node))
    if running.never or mending.never:
        return _at_rest(_first_life(_laws(node)[0], node.age).never, running.never, mending.never)
    up, down = running.moments, mending.moments
    cycle = up.mean + down.mean
    if not 0 < cycle < np.inf:
        raise UnsolvableError(f"{node.label} has a mean life and repair time that add up to {cycle:g}", node.place)
    error = (up.mean_error / cycle * down.mean + down.mean_error / cycle * up.mean) / cycle
    shares = up.mean / cycle, down.mean / cycle
    slack = (up.mean_error + down.mean_error) / cycle + 2 * EPSILON
    return LongRun(*shares, 1 / cycle, error + 2 * EPSILON * min(shares), slack / cycle)


def _at_rest(first_lasts: float, lasts: float, stalls: float) -> LongRun:
    """Sooner or later it draws a life or a repair that never ends."""
    later = (1 - first_lasts) / (stalls + (1 - stalls) * lasts)
    up, down = first_lasts + later * (1 - stalls) * lasts, later * stalls
    return LongRun(up, down, 0.0, 8 * EPSILON * up, 0.0)


def _closed_form(node: Node, times: Array) -> Points | None:
    match _laws(node):
        case Exponential(failing), Exponential(mending) if failing:
            total = failing + mending
            up, down = mending + failing * np.exp(-total * times), -failing * np.expm1(-total * times)
            return Points.from_relative(
                np.stack([up, down], axis=1) / total, 8 * EPSILON * (1 - np.log(up / total + 1e-300))
            )
        case Fixed(running), Fixed(mending) if times.max() * SNAP < 1e-3 * min(running, mending):
            down = np.where((times * (1 + SNAP) + node.age) % (running + mending) >= running, 1.0, 0.0)
            return Points(1 - down, down, np.zeros_like(down))
    return None


def has_small_chain(node: Node) -> bool:
    """Whether its life and repair are phase-type, and no closed form gives its availability at a time."""
    if all(isinstance(law, Exponential) and law.rate for law in _laws(node)):
        return False
    from relcalc.lifetimes.markov.phases import Phases

    return all(Phases.of(law) for law in _laws(node))
