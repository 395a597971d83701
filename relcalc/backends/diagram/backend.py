"""Members that depend on each other: shared items, networks and common cause."""

from relcalc.backends.context import Context
from relcalc.backends.diagram.common_cause import common_cause
from relcalc.lifetimes.base import Lifetime
from relcalc.model.groups import Voting
from relcalc.model.node import Node
from relcalc.model.queries import sharing


def solve(node: Node, context: Context) -> Lifetime:
    """The node's state at each time, from its parts' states at that time.

    With times to first failure this is the node's own only if no repair can put it off, which the caller sees to.
    """
    if not sharing.is_static(node):
        sharing.check(node)
        assert isinstance(node.body, Voting)
        return common_cause(node, node.body, context)
    from relcalc.backends.diagram.decided import decided  # common cause needs no OxiDD

    return decided(node, context)
