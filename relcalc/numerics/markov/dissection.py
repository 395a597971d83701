"""An order of elimination that keeps fill-in small (George's nested dissection).

A set of states that cuts the chain in two goes last, so that removing either half never touches the other.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components, dijkstra

from relcalc.numerics.arrays import Indices, Mask

_LEAF = 96  # states
_HUB = 20  # times the usual number of neighbours


class Front(NamedTuple):
    """States that are removed together, after those of the `children` fronts listed last before them."""

    states: Indices
    children: int
    border: Indices  # the later states that they are then linked with


def fronts(rates: Any) -> Iterator[Front]:
    """In the order of elimination, for a sparse matrix of rates."""
    links = (rates + rates.T).tocsr()
    links.indices, links.indptr = links.indices.astype(np.int32), links.indptr.astype(np.int32)
    removed, borders = np.zeros(links.shape[0], dtype=bool), list[Indices]()
    for states, children in _dissected(links, np.arange(removed.size)):
        removed[states] = True
        linked = np.unique(np.concatenate([links[states].indices, *(borders.pop() for _ in range(children))]))
        borders.append(linked[~removed[linked]])
        yield Front(states, children, borders[-1])


def _dissected(links: Any, states: Indices) -> Iterator[tuple[Indices, int]]:
    cut, halves = _halved(links) if states.size > _LEAF else (np.ones(states.size, dtype=bool), [])
    for half in halves:
        yield from _dissected(links[half][:, half], states[half])
    yield states[cut], len(halves)


def _halved(links: Any) -> tuple[Mask, list[Mask]]:
    """The cut, and the parts that it leaves."""
    degree = np.diff(links.indptr)
    hubs = degree > _HUB * (np.median(degree) + 1)  # they would put every state within two steps of every other
    if hubs.any():
        return hubs, [~hubs]
    count, piece = connected_components(links, directed=False)
    if count > 1:
        last = min(np.searchsorted(np.bincount(piece).cumsum(), piece.size / 2), count - 2)
        return hubs, [piece <= last, piece > last]
    level = np.zeros(degree.size, dtype=np.intp)
    for _ in range(2):  # the second search starts at the far end
        level = dijkstra(links, indices=level.argmax(), unweighted=True).astype(np.intp)
    leads_on = np.maximum.reduceat(level[links.indices], links.indptr[:-1]) > level
    widths = np.bincount(level, leads_on)
    before = np.bincount(level).cumsum() - widths
    smaller = np.minimum(before, level.size - before - widths)
    best = int((smaller / np.maximum(widths, 1)).argmax())
    if smaller[best] < level.size / 16:
        return ~hubs, []
    cut = (level == best) & leads_on
    return cut, [(level <= best) & ~cut, level > best]
