"""From a network to a gate: links in series and in parallel are joined, and the rest put in a good order."""

from collections import defaultdict
from itertools import accumulate

from relcalc.model.groups import Network
from relcalc.structure.gates import Gate, Route, constant, joined

SOURCE, TARGET = 0, 1

Ends = tuple[int, int]


def route(network: Network, links: list[Gate]) -> Gate:
    if network.source == network.target:
        return constant(True)
    points = {network.source: SOURCE, network.target: TARGET}
    graph = _Graph(network.directed)
    for (start, end), link in zip(network.ends, links, strict=True):
        graph.add(points.setdefault(start, len(points)), points.setdefault(end, len(points)), link)
    graph.reduce()
    if set(graph.links) <= {(SOURCE, TARGET)}:
        return graph.links.get((SOURCE, TARGET), constant(False))
    ends = _narrowest_order(list(graph.links))
    return Route(ends, network.directed, inputs=[graph.links[each] for each in ends])


class _Graph:
    def __init__(self, directed: bool) -> None:
        self.directed = directed
        self.links: dict[Ends, Gate] = {}
        self._touching: dict[int, set[Ends]] = defaultdict(set)

    def add(self, start: int, end: int, link: Gate) -> None:
        if start == end or (self.directed and (end == SOURCE or start == TARGET)):
            return
        ends = (start, end) if self.directed or start < end else (end, start)
        self.links[ends] = joined("parallel", [self.links[ends], link]) if ends in self.links else link
        for point in ends:
            self._touching[point].add(ends)

    def reduce(self) -> None:
        """Remove dead ends, and bypass each point that has only two neighbours."""
        pending = list(self._touching)
        while pending:
            point = pending.pop()
            if point in (SOURCE, TARGET) or not self._is_removable(point):
                continue
            removed = {ends: self._remove(ends) for ends in sorted(self._touching[point])}
            pending += {other for ends in removed for other in ends if other != point}
            if self.directed:
                pairs = [(a, b) for a in removed if a[1] == point for b in removed if b[0] == point]
            else:
                pairs = [(a, b) for a in removed for b in removed if a < b]
            for a, b in pairs:
                self.add(sum(a) - point, sum(b) - point, joined("series", [removed[a], removed[b]]))

    def _is_removable(self, point: int) -> bool:
        touching = self._touching[point]
        if len(touching) <= 4 and len({sum(ends) - point for ends in touching}) <= 2:
            return True
        return self.directed and len({ends[0] == point for ends in touching}) < 2

    def _remove(self, ends: Ends) -> Gate:
        for point in ends:
            self._touching[point].remove(ends)
        return self.links.pop(ends)


def _narrowest_order(links: list[Ends]) -> list[Ends]:
    """The diagram's width grows exponentially with the points that have both decided and undecided links."""
    neighbours: dict[int, list[int]] = {point: [] for point in (SOURCE, TARGET)}
    for start, end in links:
        neighbours.setdefault(start, []).append(end)
        neighbours.setdefault(end, []).append(start)
    far = next(reversed(_sweep(neighbours, SOURCE, greedy=False)))
    starts = {SOURCE, TARGET, far, next(reversed(_sweep(neighbours, far, greedy=False)))}
    ranks = [_sweep(neighbours, start, greedy) for start in sorted(starts) for greedy in (False, True)]
    orders = [sorted(links, key=lambda ends: sorted((rank[ends[0]], rank[ends[1]]))[::-1]) for rank in ranks]
    return min(orders, key=lambda order: sum(3**width for width in widths(order)))


def _sweep(neighbours: dict[int, list[int]], start: int, greedy: bool) -> dict[int, int]:
    """The rank of each point: breadth first, or always the point that widens the frontier least."""
    rank: dict[int, int] = {}
    unplaced = {point: len(others) for point, others in neighbours.items()}  # of each point's neighbours
    waiting, remaining = {start: None}, iter(neighbours)

    def widening(point: int) -> int:
        closed = sum(other in rank and other > TARGET and unplaced[other] == 1 for other in neighbours[point])
        return (point > TARGET and unplaced[point] > 0) - closed

    while len(rank) < len(neighbours):
        if not waiting:
            waiting[next(point for point in remaining if point not in rank)] = None
        # Only the ends of a long queue are looked at, which keeps the sweep linear.
        queue = list(waiting) if greedy else [next(iter(waiting))]
        point = min(queue if len(queue) <= 64 else queue[:32] + queue[-32:], key=widening)
        del waiting[point]
        rank[point] = len(rank)
        for other in neighbours[point]:
            unplaced[other] -= 1
            if other not in rank:
                waiting[other] = None
    return rank


def widths(order: list[Ends]) -> list[int]:
    """After each link, how many points (source and target apart) have links both behind and ahead."""
    last = {point: index for index, ends in enumerate(order) for point in ends if point > TARGET}
    first = {point: index for index, ends in reversed(list(enumerate(order))) for point in ends}
    change = [0] * len(order)
    for point, index in last.items():
        change[first[point]] += 1
        change[index] -= 1
    return list(accumulate(change))
