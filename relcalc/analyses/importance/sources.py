"""What is ranked. A plan sees each node as a chance of being down over time, which it reads as a `Lifetime`."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from relcalc.availability.base import Availability, Points
from relcalc.availability.scheduled.adapters import scheduled
from relcalc.availability.scheduled.base import Course, Detail
from relcalc.evaluator.solution import Solution
from relcalc.evaluator.walk import Evaluator
from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.model.node import Node
from relcalc.model.queries.coupling import is_coupled, needs_state_space
from relcalc.model.queries.sharing import is_static
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import Times

Reader = Callable[[Availability, Times], Points]


class Source(ABC):
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._by_method = {evaluator.method.name: evaluator}

    def solve(self, node: Node) -> Solution[Lifetime]:
        return self._solved(node, self._evaluator)

    def lifetime(self, node: Node) -> Lifetime:
        return self.solve(node).answer

    def calculated(self, node: Node, *, like: Solution[Lifetime]) -> Lifetime:
        """With no simulation, and by the renewal method only if the other solution took it."""
        method = "renewal" if "renewal" in like.backends else "exact"
        if method not in self._by_method:
            self._by_method[method] = Evaluator(method)
        return self._solved(node, self._by_method[method]).answer

    @abstractmethod
    def _solved(self, node: Node, evaluator: Evaluator) -> Solution[Lifetime]: ...

    @abstractmethod
    def separates(self, group: Node) -> bool:
        """Whether the group's chance at a time follows from those of its independent parts at that time."""

    def splits_common_cause(self, group: Node) -> bool:
        """Whether the shock and each member's failing alone are independent."""
        return not group.has_repair and not group.age and self.solve(group).backend == "exact"


class Unreliability(Source):
    def _solved(self, node: Node, evaluator: Evaluator) -> Solution[Lifetime]:
        return evaluator.solve(node)

    def separates(self, group: Node) -> bool:
        restored = group.has_service and (bool(group.renewed_every) or needs_state_space(group))
        return is_static(group) and self.solve(group).backend == "exact" and not restored


class Unavailability(Source):
    """`read` says what counts of a node's availability. Unless it is `separable`, no group is taken apart."""

    def __init__(self, evaluator: Evaluator, read: Reader, *, separable: bool = True) -> None:
        super().__init__(evaluator)
        self._read, self._separable = read, separable

    def _solved(self, node: Node, evaluator: Evaluator) -> Solution[Lifetime]:
        found = evaluator.availability(node, over_time=self._read in (at_times, over_a_span))
        return Solution(_ChanceDown(found.answer, self._read), found.backend, *found[2:])

    def separates(self, group: Node) -> bool:
        return self._separable and is_static(group) and not is_coupled(group) and not group.renewed_every

    def splits_common_cause(self, group: Node) -> bool:
        return self._read in (at_times, over_a_span) and super().splits_common_cause(group)


def at_times(availability: Availability, times: Times) -> Points:
    return availability.at(times.value)


def over_a_span(availability: Availability, times: Times) -> Points:
    return scheduled(availability).course(times, Detail.POINTS).points


def in_the_long_run(availability: Availability, times: Times) -> Points:
    return Course.constant(availability.long_run, times.origin.size).points


def in_a_late_cycle(availability: Availability, times: Times) -> Points:
    node = scheduled(availability)
    return node.settled(dict.fromkeys(node.cycles, times), times.origin.size).points


class _ChanceDown(Lifetime):
    """It need not rise, so only its values at given times may be asked for."""

    def __init__(self, availability: Availability, read: Reader) -> None:
        self._availability, self._read, self.statistical = availability, read, availability.statistical

    def at(self, times: Times) -> Tails:
        up, down, _ = self.error_estimate(times)
        return Tails(up, down, np.zeros_like(up))

    def error_estimate(self, times: Times) -> Estimate:
        rows, begun = np.array(Points.always_up(times.origin)), times.value >= 0
        if begun.any():
            rows[:, begun] = self._read(self._availability, times if begun.all() else times.take(begun))
        return Estimate(*rows)

    @property
    def breaks(self) -> Breaks:
        return {0.0: 0.0}
