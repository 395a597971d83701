"""A family of minimal cut sets: one event, or combinations of the cut sets of independent parts."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from relcalc import limits
from relcalc.errors import UnsolvableError
from relcalc.numerics.arrays import Array, Indices
from relcalc.numerics.tails import Tails
from relcalc.structure.cutsets.events import Event

Orders = dict[int, int]  # order -> how many cut sets have it


class Graph(NamedTuple):
    """A zero-suppressed diagram: each path from the root to node N + 1 is a set of parts. Node N leads to none."""

    parts: list[Family]  # of each level
    levels: list[slice]  # the nodes of each
    level: Indices
    with_part: Indices
    without: Indices
    root: int


class Family:
    orders: Orders


class Single(Family):
    def __init__(self, event: Event) -> None:
        self.event, self.orders = event, checked({event.order: 1})


class Combination(Family, ABC):
    """Each cut set is a union of one cut set from each of some parts. A part may have several independent copies."""

    parts: Sequence[Family]  # each once

    @property
    @abstractmethod
    def graph(self) -> Graph:
        """It has a path for every multiset of parts that fails the node, and maybe more than one."""

    @abstractmethod
    def ways(self, taken: Mapping[Family, int]) -> int:
        """Among the copies, how many sets of parts are this multiset."""

    @abstractmethod
    def state(self, parts: Mapping[Family, Tails]) -> Tails:
        """The chances that it works and that it is failed, at one time."""

    @abstractmethod
    def completions(self, parts: Mapping[Family, Tails]) -> Array | None:
        """For one copy of each part: the chance that the rest of a set that holds it has failed. None if too dear."""


def too_large(what: str) -> UnsolvableError:
    return UnsolvableError(
        f"the cut sets are too large to find: {what}", hint="find those of one subsystem, or of a smaller group"
    )


def check_order(order: int) -> None:
    if order > limits.CUT_SET_ORDER:
        raise too_large(f"one has more than the limit of {limits.CUT_SET_ORDER:,} components")


def check_bits(bits: float) -> None:
    if bits * 0.30103 > limits.CUT_SET_DIGITS:
        raise too_large(f"their number has more than the limit of {limits.CUT_SET_DIGITS:,} digits")


def checked(orders: Orders) -> Orders:
    check_order(max(orders, default=0))
    check_bits(sum(orders.values()).bit_length())
    return orders
