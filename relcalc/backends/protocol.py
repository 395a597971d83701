"""What the evaluator asks of a back end, and what a back end may ask in return."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple, Protocol

from relcalc.availability.base import Availability
from relcalc.availability.mission import Mission, PartCounts
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime
from relcalc.model.node import Node
from relcalc.workers.protocol import Workers


class Fit(NamedTuple):
    """How well a phase-type law stands in for another."""

    name: str  # of the component
    role: str  # "life" or "repair"
    phases: int
    moments_matched: int
    max_cdf_error: float
    follows_from: float  # between these times, both of its tails are within 5% of the law's
    follows_until: float


@dataclass(frozen=True)
class Sampling:
    """How to simulate."""

    samples: int | None = None  # None: the default, or fewer if the work budget needs it
    seed: int = 1
    times: tuple[float, ...] = ()  # R and F will be asked at these
    workers: Workers | None = None
    progress: Callable[[int, int], None] | None = None  # called with (histories done, histories in all)


class Question(Enum):
    FIRST_FAILURE = "time to first failure"
    AVAILABILITY = "availability"  # at any time, and in the long run
    LONG_RUN = "long-run availability"  # `Availability.at` will not be called


class Context(Protocol):
    """Members are asked for as nodes that stand alone, with their own `age` and `installed_at`."""

    question: Question

    @property
    def sampling(self) -> Sampling: ...

    def lifetime(self, node: Node) -> Lifetime:
        """A node's time to first failure."""

    def availability(self, node: Node, *, over_time: bool = False) -> Availability:
        """A node's availability, as far as the question needs it, or with `over_time` at any time."""

    def delegate(self, node: Node, *, clamp_members: bool) -> tuple[str, Lifetime]:
        """The name and answer of the next back end that claims this node, without `age` and `installed_at`.

        With `clamp_members`, the members' mass below zero is moved to zero first.
        """

    def credit(self, backend: str) -> None:
        """Name another back end as the one that solved this node."""

    def warn(self, message: str) -> None:
        """Add a warning to the result."""

    def fitted(self, fit: Fit) -> None:
        """Record a fitted law, which makes the result an approximation."""


class Backend(ABC):
    """A way to solve nodes. It has one table of the kinds that it knows, and raises UnsolvableError for the rest."""

    name: str  # as results give it
    approximate = False  # its answers have no error estimate
    asymptotic = False  # its error is small only where failures are rare, so a simulation may be better
    applies_timing = False  # its lifetimes already allow for the node's `age` and `installed_at`
    counts_parts = False  # it calculates `part_counts`
    follows_service = False  # it may be asked about nodes that hold `test` or `replace`

    @abstractmethod
    def claims(self, node: Node, question: Question) -> bool:
        """Whether its mathematics holds for the node. It may still refuse one that is too large."""

    @abstractmethod
    def first_failure(self, node: Node, context: Context) -> Lifetime: ...

    def availability(self, node: Node, context: Context) -> Availability:
        """The availability of a node with repair. It must allow for `age`; the evaluator applies `installed_at`."""
        raise UnsolvableError(f"the {self.name} back end gives no availability")

    def mission(self, node: Node, length: float, context: Context) -> Mission:
        """The figures of a mission from time 0 to `length`, for any node, with its `age` and `installed_at`.

        Only a back end whose availability cannot be integrated over time need give it.
        """
        raise UnsolvableError(f"the {self.name} back end gives no figures of a mission")

    def part_counts(self, node: Node, length: float, context: Context) -> PartCounts:
        """Expected failures and replacements of parts up to `length`, or their long-run rates if that is infinite."""
        raise UnsolvableError(f"the {self.name} back end does not count the failures of parts")
