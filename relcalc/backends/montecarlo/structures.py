"""When a group ends, given when each member does. Rows are members and columns are histories.

Only order matters here, so the same functions serve for times and for up-or-down flags.
"""

from collections import defaultdict
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relcalc.backends.montecarlo.source import Source
from relcalc.model.groups import Network

_FEW_EXCHANGES = 40  # up to this many, passes over whole rows beat a selection in each column


def kth_largest(values: NDArray[Any], k: int) -> NDArray[Any]:
    n = len(values)
    rank = min(k, n - k + 1)
    better, worse = (np.maximum, np.minimum) if rank == k else (np.minimum, np.maximum)
    if rank == 1:
        return np.asarray(better.reduce(values, axis=0))
    if rank * n > _FEW_EXCHANGES:
        return np.array(np.partition(values, n - k, axis=0)[n - k])
    leaders: list[NDArray[Any]] = []
    for row in values:
        for place, leader in enumerate(leaders):
            leaders[place] = better(leader, row)
            if place < rank - 1:
                row = worse(leader, row)
        if len(leaders) < rank:
            leaders.append(row)
    return leaders[-1]


def best_path(network: Network, values: NDArray[Any], source: Source | None = None) -> NDArray[Any]:
    """The greatest, over the paths from source to target, of the least value on the path (Bellman and Ford)."""
    arcs, points, target = _arcs(network.ends, network.source, network.target, network.directed)
    reach = np.zeros((points, values.shape[1]), values.dtype)
    reach[0] = np.inf if values.dtype == np.float64 else values.max()
    while True:
        if source:
            source.spend(0.2 * len(arcs) * values.shape[1], 2 * len(arcs) + 4)
        before = reach.copy()
        for link, start, end in arcs:
            np.maximum(reach[end], np.minimum(reach[start], values[link]), out=reach[end])
        if np.array_equal(before, reach):
            return np.array(reach[target])


@lru_cache(maxsize=64)
def _arcs(
    ends: tuple[tuple[str, str], ...], source: str, target: str, directed: bool
) -> tuple[list[tuple[int, int, int]], int, int]:
    """(link, from, to) in breadth-first order, which settles most paths in one pass; the points; the target."""
    leaving = defaultdict(list)
    for link, (start, end) in enumerate(ends):
        leaving[start].append((link, end))
        if not directed:
            leaving[end].append((link, start))
    numbers, queue, arcs = {source: 0}, [source], []
    for point in queue:
        for link, end in leaving[point]:
            if end not in numbers:
                numbers[end] = len(queue)
                queue.append(end)
            arcs.append((link, numbers[point], numbers[end]))
    return arcs, len(queue) + 1, numbers.get(target, len(queue))
