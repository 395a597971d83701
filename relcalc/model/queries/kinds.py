"""Which kinds a tree holds, so that the checks of one kind cost nothing in a tree without it."""

from functools import lru_cache

from relcalc.model.body import Body
from relcalc.model.node import Node


@lru_cache(16)  # several steps ask about the same system
def kinds_in(system: Node) -> frozenset[type[Body]]:
    """The types of its groups and lives. Repair times are not among them."""
    return frozenset({type(node.body) for node in system.walk()})
