"""The time to first failure of any node: from its law, by its group's rule, or event by event."""

from dataclasses import replace

import numpy as np

from relcalc.backends.montecarlo import laws
from relcalc.backends.montecarlo.direct.rules import rule_for
from relcalc.backends.montecarlo.events.first_failure import first_failure
from relcalc.backends.montecarlo.sampler import CELLS, Sampler, Shared
from relcalc.errors import UnsolvableError
from relcalc.model import groups
from relcalc.model.node import Node
from relcalc.numerics.arrays import Array
from relcalc.numerics.times import SNAP


class TreeSampler(Sampler):
    def lives(self, node: Node, n: int, shared: Shared | None = None) -> Array:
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

    def _installed(self, node: Node, n: int, shared: Shared | None) -> Array:
        body = node.body
        if node.replacement or (self.extents[node].eventful and not node.members):
            lives = first_failure(self, replace(node, installed_at=0.0), n)
        elif not isinstance(body, groups.Group):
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
        rule = rule_for(node)
        if self.extents[node].eventful and (node.has_repeated_events or not rule.follows_one_member):
            return first_failure(self, replace(node, age=0.0, installed_at=0.0), n)
        if shared is None and node.has_repeated_events:
            shared = {}
        self.spend(0.2 * n * len(node.members), 3 * len(node.members))
        return rule.lives(self, body, n, shared)
