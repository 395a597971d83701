"""A series_parallel system written out as choices between groups of each size, so that it can hold repair."""

from relcalc.errors import UnsolvableError
from relcalc.model.groups import Choice, Member, SeriesParallel, Voting
from relcalc.model.node import Node
from relcalc.model.sizes import TableSize


def expanded(node: Node, system: SeriesParallel) -> Node:
    series, parallel = system.series_size, system.parallel_size
    if not isinstance(series, TableSize) or not isinstance(parallel, TableSize):
        message = f"{node.label} holds repair, which can be simulated only when its group sizes have an upper limit"
        raise UnsolvableError(message, node.place, "give each size as a whole number or as a table")
    orders = [system.component]
    for _ in range(system.order):
        member = _one_of([(lower, 1 / len(orders)) for lower in orders]) if system.mixed_orders else orders[-1]
        line = _one_of([(_group(member, size, size), chance) for size, chance in series.rows])
        line = _connected(line, system.connections)
        whole = _one_of([(_group(line, size, 1), chance) for size, chance in parallel.rows])
        orders.append(_connected(whole, system.connections))
    return orders[-1]


def _group(member: Node, n: int, k: int) -> Node:
    return Node("k_of_n", Voting((Member(member, n),), k))


def _connected(group: Node, connections: Node | None) -> Node:
    return Node("series", Voting((Member(group), Member(connections)), 2)) if connections else group


def _one_of(paths: list[tuple[Node, float]]) -> Node:
    if len(paths) == 1:
        return paths[0][0]
    return Node("choice", Choice(tuple(Member(path) for path, _ in paths), tuple(chance for _, chance in paths)))
