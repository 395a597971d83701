"""What a node does over a mission, which is the time from 0 to a given length."""

from collections.abc import Mapping
from typing import NamedTuple

from relcalc.model.node import Node


class Amount(NamedTuple):
    """A figure and its absolute error."""

    value: float
    error: float

    def times(self, factor: float) -> "Amount":
        return Amount(self.value * factor, self.error * factor)

    def plus(self, other: "Amount") -> "Amount":
        return Amount(self.value + other.value, self.error + other.error)


NOTHING = Amount(0.0, 0.0)


class Mission(NamedTuple):
    """Expected values. A failure at the mission's last instant counts."""

    downtime: Amount
    peak: Amount | None  # the least upper bound of the unavailability; None if it is not known
    failures: Amount | None  # None if it has no failure intensity
    # Without the failures after which the tested components that are known to be down would fail the node alone.
    dangerous_failures: Amount | None
    statistical: bool = False  # estimated from a sample, so errors are half-widths of 95% intervals


class Counts(NamedTuple):
    failures: Amount
    replacements: Amount  # preventive ones

    def plus(self, other: "Counts", times: float) -> "Counts":
        return Counts(*(own.plus(added.times(times)) for own, added in zip(self, other, strict=True)))


class PartCounts(NamedTuple):
    """Expected numbers over a mission, or in a unit of time in the long run.

    Each distinct component has one entry, which is the total of all its physical copies. A shared item counts once.
    """

    by_component: Mapping[Node, Counts]
    statistical: bool = False
