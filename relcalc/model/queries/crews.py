"""Which components a group's crews repair."""

import math
from functools import lru_cache

from relcalc.model.groups import Choice, Group, SeriesParallel
from relcalc.model.node import Node

_REMEMBERED = 4096  # enough for a walk to visit each block of a deep tree once


def crews_of(node: Node) -> int | None:
    return node.body.crew_limit if isinstance(node.body, Group) else None


def crews_bind(node: Node) -> bool:
    """Whether a component can ever have to wait for one of this node's crews."""
    crews = crews_of(node)
    return crews is not None and crews < _below(node)


@lru_cache(_REMEMBERED)
def crew_demand(node: Node) -> float:
    """The most components in the node that depend on crews from higher in the tree."""
    if node.repair is not None or not node.has_repair or crews_of(node) is not None:
        return int(node.repair is not None)
    if isinstance(node.body, Choice):
        return max(crew_demand(path) for path, _ in node.members)
    return math.inf if isinstance(node.body, SeriesParallel) else _below(node)  # it lists each kind of part only once


def _below(group: Node) -> float:
    return sum(copies * crew_demand(member) for member, copies in group.members)
