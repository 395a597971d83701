"""Models of fixed probabilities, which are the same at every time."""

from relcalc.model.laws import Law
from relcalc.model.node import Node


def is_time_independent(system: Node) -> bool:
    return not system.has_repair and not system.has_service and fails_only_at_start(system)


def fails_only_at_start(node: Node) -> bool:
    """Whether every failure in the subtree comes at time zero."""
    return not node.has_installation and not any(
        part.body.support.positive if isinstance(part.body, Law) else part.body.keeps_time for part in node.walk()
    )
