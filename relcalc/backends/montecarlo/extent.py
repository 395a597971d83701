"""How large one history of a node is, known before anything is drawn."""

import math

from relcalc.backends.montecarlo.direct.rules import rule_for
from relcalc.backends.montecarlo.sampler import Extent
from relcalc.model.node import Group, Node
from relcalc.model.state_diagram import StateDiagram

_EVENT_ARRAYS = 8  # the event simulator holds this many numbers for each component


class Extents(dict[Node, Extent]):
    """The extent of each node, found on first use."""

    def __missing__(self, node: Node) -> Extent:
        body = node.body
        if isinstance(body, Group):
            self[node] = self._measure(node, body)
        else:
            transitions = len(body.transitions) if isinstance(body, StateDiagram) else 0
            eventful = bool(transitions or node.replacement)
            self[node] = Extent(1, _EVENT_ARRAYS * (2 + transitions) if eventful else 1, eventful)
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
        ends_at_first = rule.follows_one_member or (group.is_series and (group.static or not node.has_service))
        eventful = (
            node.has_repair
            and not rule.follows_repair
            and (not ends_at_first or bool(node.replacement) or any(extent.eventful for extent in below))
        )
        held = rule.rows(group) + max(extent.held for extent in below)
        held += len(node.shared_items) if node.has_repeated_events else 0
        return Extent(parts, max(held, _EVENT_ARRAYS * parts) if eventful else held, eventful)
