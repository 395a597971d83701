"""The smallest graph that behaves alike. Failures are never undone, so one pass from the last states back finds it."""

from collections.abc import Iterator

import numpy as np

from relcalc.backends.dynamic.exploration import Graph
from relcalc.backends.dynamic.lives import spread
from relcalc.backends.dynamic.machine import CHOICE, TIMED
from relcalc.numerics.arrays import Array, Indices

NEVER, FAILED = 0, 1  # the first two states of a lumped graph


def layers(graph: Graph) -> Iterator[Indices]:
    """The states, each after all that it leads to. Those that lead to a cycle, in a phase_type law, are left out."""
    order = np.argsort(graph.target, kind="stable")
    first, sources = np.searchsorted(graph.target[order], np.arange(graph.kinds.size + 1)), graph.source[order]
    left = np.diff(graph.first)
    layer = np.flatnonzero(left == 0)
    while layer.size:
        yield layer
        before, counts = np.unique(sources[spread(first, layer)[1]], return_counts=True)
        left[before] -= counts
        layer = before[left[before] == 0]


def merged(source: Indices, target: Indices, weight: Array) -> tuple[Indices, Indices, Array]:
    """Parallel steps as one. They are summed from the least up, so that equal sets of rates give equal sums."""
    if not source.size:
        return source, target, weight
    pair = source * (int(target.max()) + 1) + target
    order = np.lexsort((weight, pair))
    starts = np.flatnonzero(np.diff(pair[order], prepend=-1))
    return source[order[starts]], target[order[starts]], np.add.reduceat(weight[order], starts)


def lumped(graph: Graph) -> Graph:
    """States with the same steps become one. A draw or a choice with only one outcome is that outcome."""
    first, lump = graph.first, np.full(graph.kinds.size, -1)
    known: dict[bytes, int] = {}
    kept: list[Indices] = []  # a state for each lump after the first two
    for height, layer in enumerate(layers(graph)):
        if not height:
            lump[layer] = np.where(layer == graph.failed, FAILED, NEVER)
            continue
        owner, target, weight = _steps(graph, first, layer, lump)
        edges = np.searchsorted(owner, np.arange(layer.size + 1))
        only = target[edges[:-1]]
        plain = (np.diff(edges) == 1) & ((graph.kinds[layer] != TIMED) | (only == NEVER))
        lump[layer[plain]] = only[plain]
        records = np.column_stack([target * 4.0 + graph.kinds[layer][owner], weight])
        data, size, count = records.tobytes(), records[0].nbytes, len(known) + 2
        spans = zip((edges[:-1][~plain] * size).tolist(), (edges[1:][~plain] * size).tolist(), strict=True)
        lump[layer[~plain]] = numbers = [known.setdefault(data[low:high], len(known) + 2) for low, high in spans]
        distinct, where = np.unique(np.array(numbers, np.intp), return_index=True)
        kept.append(layer[~plain][where[distinct >= count]])
    cycling = np.flatnonzero(lump < 0)
    lump[cycling] = len(known) + 2 + np.arange(cycling.size)
    states = np.concatenate([*kept, cycling])
    owner, target, weight = _steps(graph, first, states, lump)
    kinds = np.append([TIMED, TIMED], graph.kinds[states])
    return Graph(kinds, owner + 2, target, weight, int(lump[graph.start]), FAILED)


def _steps(graph: Graph, first: Indices, states: Indices, lump: Indices) -> tuple[Indices, Indices, Array]:
    owner, entries = spread(first, states)
    owner, target, weight = merged(owner, lump[graph.target[entries]], graph.weight[entries])
    return owner, target, np.where(graph.kinds[states][owner] == CHOICE, 1.0, weight)
