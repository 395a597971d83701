"""A series_parallel system written out as choices between groups of each size, so that it can hold repair."""

import math

from relcalc.errors import UnsolvableError
from relcalc.model.groups import Choice, Member, SeriesParallel, Voting
from relcalc.model.node import Node
from relcalc.model.sizes import TableSize


def expanded(node: Node, system: SeriesParallel) -> Node:
    series, parallel = system.series_size, system.parallel_size
    if not isinstance(series, TableSize) or not isinstance(parallel, TableSize):
        message = f"{node.label} holds repair, which can be simulated only when its group sizes have an upper limit"
        raise UnsolvableError(message, node.place, "give each size as a whole number or as a table")

    def group(members: list[Member], k: int) -> Node:
        return Node(node.kind, Voting(tuple(members), k), node.name, place=node.place)

    def connected(inner: Node) -> Node:
        return group([Member(inner), Member(system.connections)], 2) if system.connections else inner

    orders = [system.component]
    for _ in range(system.order):
        member = _one_of([(lower, 1 / len(orders)) for lower in orders]) if system.mixed_orders else orders[-1]
        line = connected(_one_of([(group([Member(member, size)], size), chance) for size, chance in series.rows]))
        whole = _one_of([(group([Member(line, size)], 1), chance) for size, chance in parallel.rows])
        orders.append(connected(whole))
    return orders[-1]


def most_components(system: SeriesParallel) -> float:
    """In any system of the class, but for the connections."""
    series, parallel = system.series_size, system.parallel_size
    if not isinstance(series, TableSize) or not isinstance(parallel, TableSize):
        return math.inf
    stage = series.rows[-1][0] * parallel.rows[-1][0]
    return float(stage**system.order) if system.order * math.log(stage) < 700 else math.inf


def _one_of(paths: list[tuple[Node, float]]) -> Node:
    if len(paths) == 1:
        return paths[0][0]
    return Node("choice", Choice(tuple(Member(path) for path, _ in paths), tuple(chance for _, chance in paths)))
