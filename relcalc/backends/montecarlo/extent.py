"""How large one history of a node is, known before anything is drawn."""

import math

from relcalc.backends.montecarlo.direct.rules import rule_for
from relcalc.backends.montecarlo.sampler import Extent
from relcalc.model.node import Group, Node

_EVENT_ARRAYS = 8  # the event simulator holds this many numbers for each component


class Extents(dict[Node, Extent]):
    """The extent of each node, found on first use."""

    def __missing__(self, node: Node) -> Extent:
        self[node] = self._measure(node, node.body) if isinstance(node.body, Group) else Extent(1, 1, False)
        return self[node]

    def parts(self, node: Node) -> float:
        """With each shared item counted once."""
        shared = {item for item in node.walk() if item.shared} if node.shared_items else set()
        return math.fsum(self[item].parts for item in shared | {node})

    def _measure(self, node: Node, group: Group) -> Extent:
        rule = rule_for(node)
        below = [self[member] for member, _ in node.members]
        parts = sum(
            (1 if member.shared else self[member].parts) * (1.0 if rule.follows_one_member else float(copies))
            for member, copies in node.members
        )
        if rule.repeats:
            parts *= rule.repeats(group)
        ends_at_first = rule.follows_one_member or group.is_series
        eventful = node.has_repair and (not ends_at_first or any(extent.eventful for extent in below))
        held = rule.rows(group) + max(extent.held for extent in below)
        held += len(node.shared_items) if node.has_repeated_events else 0
        return Extent(parts, max(held, _EVENT_ARRAYS * parts) if eventful else held, eventful)
