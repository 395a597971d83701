"""What the rule for a kind of group may ask for: the lives of its members, drawn for many histories at once."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from relcalc.backends.montecarlo.source import Source
from relcalc.model.node import Member, Node
from relcalc.numerics.arrays import Array, Indices

CELLS = 2**22  # numbers held at once, over all the histories that are drawn together

# The lives of the shared items met so far. It is opened by the highest node that holds two uses of one.
Shared = dict[str, Array]


class Extent(NamedTuple):
    """How large one history of a node is."""

    parts: float  # the components of one history; a use of a shared item counts 1
    held: float  # the numbers that drawing one history holds at once
    eventful: bool  # repairs bear on the first failure, so it cannot be found from the members' first lives


class Sampler(Source, ABC):
    """Callers hold `numerics.arrays.quiet()`, and never write into an array that they are given."""

    def __init__(self, seed: np.random.SeedSequence, allowance: float, extents: Mapping[Node, Extent]) -> None:
        super().__init__(seed, allowance)
        self.extents = extents

    @abstractmethod
    def lives(self, node: Node, n: int, shared: Shared | None = None) -> Array:
        """n times to first failure, with the node's own `age` and `installed_at`."""

    def copies(self, member: Member, n: int, shared: Shared | None = None) -> Array:
        """A row for each copy."""
        node, copies = member
        if shared is None or not node.shared_items:
            return self.lives(node, copies * n).reshape(copies, n)
        self.spend(0.1 * copies * n, copies)
        return np.array([self.lives(node, n, shared) for _ in range(copies)])

    def together(self, members: Sequence[Member], n: int, shared: Shared | None) -> Array:
        """A row for each copy of each member."""
        rows = [self.copies(member, n, shared) for member in members]
        return rows[0] if len(rows) == 1 else np.concatenate(rows)

    def pick(self, chances: Sequence[float], n: int) -> Indices:
        """Positions in the list, each drawn with its chance."""
        self.spend(2 * n, 4)
        bounds = np.cumsum(chances)
        return np.searchsorted(bounds[:-1] / bounds[-1], self.random.random(n), side="right")

    def attempts(self, n: int, held: float, successes: list[int]) -> Iterator[int]:
        """How many histories to try in each round of rejection, until the caller has listed n successes."""
        tried = 0
        while (missing := n - sum(successes)) > 0:
            count = math.ceil(min(1.1 * missing * (tried + 1) / (sum(successes) + 1), max(CELLS / held, 1)))
            tried += count
            yield count
