"""The time to first failure of any node, drawn for many histories at once."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from relcalc.backends.montecarlo import laws
from relcalc.backends.montecarlo.direct import loads, spares
from relcalc.backends.montecarlo.direct.common_cause import common_cause
from relcalc.backends.montecarlo.direct.series_parallel import series_parallel
from relcalc.backends.montecarlo.events.first_failure import first_failure
from relcalc.backends.montecarlo.extent import CELLS, Extents, is_folded
from relcalc.backends.montecarlo.source import Source
from relcalc.backends.montecarlo.structures import best_path, kth_largest
from relcalc.errors import UnsolvableError
from relcalc.model import groups
from relcalc.model.groups import Member
from relcalc.model.node import Node
from relcalc.numerics.arrays import Array, Indices
from relcalc.numerics.times import SNAP

# The lives of the shared items met so far. It is opened by the highest node that holds two uses of one.
Shared = dict[str, Array]


class Sampler(Source):
    """Draws lives. Callers hold `numerics.arrays.quiet()`, and never write into an array that they are given."""

    def __init__(self, seed: np.random.SeedSequence, allowance: float, extents: Extents) -> None:
        super().__init__(seed, allowance)
        self.extents = extents

    def lives(self, node: Node, n: int, shared: Shared | None = None) -> Array:
        """With the node's own `age` and `installed_at`."""
        if shared is not None and node.shared_items:
            if node.shared is None:
                return self._installed(node, n, shared)
            if node.shared not in shared:
                shared[node.shared] = self._installed(node, n, shared)
            return shared[node.shared]
        most = max(int(CELLS / self.extents[node].held), 1)
        if n <= most:
            return self._installed(node, n, None) if n else np.empty(0)
        return np.concatenate([self._installed(node, min(most, n - done), None) for done in range(0, n, most)])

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

    def _installed(self, node: Node, n: int, shared: Shared | None) -> Array:
        body = node.body
        if not isinstance(body, groups.Group):
            try:
                lives = laws.draw_aged(self, body, node.age, n)
            except UnsolvableError as error:
                raise UnsolvableError(
                    f"{node.label}: {error.problem.message}", node.place, error.problem.hint
                ) from None
        elif node.age:
            lives = self._aged(node, body, n)
        else:
            lives = self._group(node, body, n, shared)
        return lives + node.installed_at if node.installed_at else lives

    def _aged(self, node: Node, body: groups.Group, n: int) -> Array:
        found, successes = [], list[int]()
        for count in self.attempts(n, self.extents[node].held, successes):
            lives = self._group(node, body, count, None)
            found.append(lives[lives > node.age * (1 + SNAP)])
            successes.append(len(found[-1]))
        return np.concatenate(found)[:n] - node.age

    def _group(self, node: Node, body: groups.Group, n: int, shared: Shared | None) -> Array:
        if self.extents[node].eventful and (node.has_repeated_events or not isinstance(body, groups.Choice)):
            return first_failure(self, node, n)
        if shared is None and node.has_repeated_events:
            shared = {}
        self.spend(0.2 * n * len(node.members), 3 * len(node.members))
        match body:
            case groups.Voting():
                return self._voting(body, n, shared)
            case groups.Choice():
                return self._choice(body, n, shared)
            case groups.Network():
                return best_path(body, self.together(body.members, n, shared), self)
            case groups.Standby():
                return spares.standby(self, body, n)
            case groups.ColdSpare():
                return spares.cold_spare(self, body, n)
            case groups.PriorityStandby():
                return loads.priority_standby(self, body, n)
            case groups.SeriesParallel():
                return series_parallel(self, body, n)
        raise UnsolvableError(f"simulation has no rule for {node.label}", node.place)

    def _voting(self, group: groups.Voting, n: int, shared: Shared | None) -> Array:
        if is_folded(group):
            keep = np.maximum if group.k == 1 else np.minimum
            ends = None
            for member in group.members:
                lives = self.copies(member, n, shared)
                end = lives[0] if len(lives) == 1 else keep.reduce(lives, axis=0)
                ends = end if ends is None else keep(ends, end)
            return np.asarray(ends)
        tolerance = loads.tolerances(self, group, n) if group.load_sharing else None

        def structure(lives: Array, histories: Indices | slice) -> Array:
            if tolerance is not None:
                return loads.load_sharing(self, group, lives, tolerance[:, histories])
            self.spend(lives.size * (0.2 if len(lives) < 8 else 1.0), 6)
            return kth_largest(lives, group.k)

        if group.beta:
            return common_cause(self, group, structure, n)
        return structure(self.together(group.members, n, shared), slice(None))

    def _choice(self, group: groups.Choice, n: int, shared: Shared | None) -> Array:
        picked, ends = self.pick(group.weights, n), np.empty(n)
        for path, (node, _) in enumerate(group.members):
            chosen = np.flatnonzero(picked == path)
            if shared is not None and node.shared_items and chosen.size:
                ends[chosen] = self.lives(node, n, shared)[chosen]
            else:
                ends[chosen] = self.lives(node, chosen.size)
        return ends
