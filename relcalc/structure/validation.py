"""The rules that a whole tree must keep, beyond those of each node. `check` and the evaluator both apply them."""

from relcalc.model.node import Node
from relcalc.model.queries import negation, phases, service, sharing


def validated(system: Node) -> Node:
    """The tree to solve, in which groups that act on the same items are one dynamic tree.

    Raises UnsolvableError for a combination of keys that has no meaning.
    """
    for rules in (sharing, negation, phases, service):
        rules.check(system)
    if not system.shared_items:
        return system
    from relcalc.structure.dynamic.untangling import untangled

    return untangled(system)
