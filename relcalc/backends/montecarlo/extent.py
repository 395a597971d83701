"""How large one history of a node is, known before anything is drawn."""

import math
from typing import NamedTuple

from relcalc import limits
from relcalc.model.groups import Choice, SeriesParallel, Standby, Voting
from relcalc.model.node import Node
from relcalc.model.sizes import GeometricSize, PoissonSize, Size

CELLS = 2**22  # numbers held at once, over all the histories that are drawn together
_EVENT_ARRAYS = 8  # the event simulator holds this many numbers for each component


class Extent(NamedTuple):
    parts: float  # the components of one history; a use of a shared item counts 1
    held: float  # the numbers that drawing one history holds at once
    eventful: bool  # repairs bear on the first failure, so it cannot be found from the members' first lives


class Extents(dict[Node, Extent]):
    """The extent of each node, found on first use."""

    def __missing__(self, node: Node) -> Extent:
        self[node] = self._measure(node) if node.members else Extent(1, 1, False)
        return self[node]

    def parts(self, node: Node) -> float:
        """With each shared item counted once."""
        shared = {item for item in node.walk() if item.shared} if node.shared_items else set()
        return math.fsum(self[item].parts for item in shared | {node})

    def _measure(self, node: Node) -> Extent:
        body = node.body
        below = [self[member] for member, _ in node.members]
        copies = [float(member.copies) for member in node.members]
        sizes = [1 if member.shared else self[member].parts for member, _ in node.members]
        parts = sum(count * size for count, size in zip(copies, sizes, strict=True))
        ends_at_first = isinstance(body, Choice) or (isinstance(body, Voting) and body.k == body.n)
        eventful = node.has_repair and (not ends_at_first or any(extent.eventful for extent in below))
        if isinstance(body, SeriesParallel):
            held = _random_parts(body)
            parts *= held
        elif isinstance(body, Choice):
            held, parts = 2, sum(sizes)
        elif isinstance(body, Standby) or (isinstance(body, Voting) and is_folded(body)):
            held = max(copies) + 1
        else:
            held = 2 * sum(copies)
        held += max(extent.held for extent in below) + (len(node.shared_items) if node.has_repeated_events else 0)
        return Extent(parts, max(held, _EVENT_ARRAYS * parts) if eventful else held, eventful)


def is_folded(group: Voting) -> bool:
    """Whether the members can be taken in one at a time, keeping only the least or the greatest life so far."""
    return group.k in (1, group.n) and not group.load_sharing and not group.beta


def _mean(size: Size) -> float:
    match size:
        case PoissonSize(mean):
            return mean
        case GeometricSize(p, r):
            return p + (1 - p) / (1 - r)
    return sum(value * chance for value, chance in size.rows)


def _random_parts(system: SeriesParallel) -> float:
    """The mean number of components and groups in a system of the class."""
    if system.order > limits.SIMULATED_ORDER:
        return math.inf
    branching = _mean(system.series_size) * _mean(system.parallel_size)
    parts = [1.0]
    for _ in range(system.order):
        parts.append(1 + branching * (sum(parts) / len(parts) if system.mixed_orders else parts[-1]))
    return parts[-1]
