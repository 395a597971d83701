"""What a back end may ask of the evaluator."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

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


@dataclass(frozen=True)
class Sampling:
    """How to simulate."""

    samples: int | None = None  # None: the default, or fewer if the work budget needs it
    seed: int = 1
    times: tuple[float, ...] = ()  # R and F will be asked at these
    workers: Workers | None = None
    progress: Callable[[int, int], None] | None = None  # called with (histories done, histories in all)


class Context(Protocol):
    def lifetime(self, node: Node) -> Lifetime:
        """The time to first failure of a node that stands alone, with its own `age` and `installed_at`."""

    def warn(self, message: str) -> None:
        """Add a warning to the result."""

    def fitted(self, fit: Fit) -> None:
        """Record a fitted law, which makes the result an approximation."""
