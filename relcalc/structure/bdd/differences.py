"""Differences between the chances of a diagram's nodes, without subtraction.

For nodes u and v let D(u, v) = P(u works) - P(v works). Deciding the first variable of the two gives

    D(u, v) = p D(u if it works, v if it works) + q D(u if it has failed, v if it has failed)

and D(u, u) = 0. If v never works without u, every term is positive. So it is for the two branches of a node,
whose difference is what the node's variable decides. There are some 5 to 30 pairs for each node.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from relcalc import limits
from relcalc.numerics.arrays import Indices
from relcalc.structure.bdd.table import NodeTable

_PAIRS_PER_NODE = 8  # of the limit on nodes


class Pairs(NamedTuple):
    """The pairs by level. With P of them, P stands for the value 0, P + 1 for 1, and P + 2 for -1."""

    levels: list[slice]
    heads: Indices  # two rows: what each pair becomes if its variable works, and if it has failed
    asked: Indices  # the pair for each (u, v) asked for

    @property
    def size(self) -> int:
        return int(self.heads.shape[1])


def pairs(table: NodeTable, u: Indices, v: Indices) -> Pairs | None:
    """All pairs that those asked for lead to, found level by level; None if they are too many."""
    count = table.level.size
    code = _Code(count)
    asked = code.of(u, v)
    waiting = _distinct(asked[asked < code.zero])
    starts, found, children = [0], [waiting[:0]], [waiting[:0].reshape(2, 0)]
    for end in np.searchsorted(table.level, np.arange(len(table.variables)), side="right").tolist():
        due = int(np.searchsorted(waiting, code.first_from(end)))
        nodes = code.nodes(waiting[:due])
        decided = np.minimum(nodes, end - 1)
        after = np.where(nodes < end, [table.if_working[decided], table.if_failed[decided]], nodes)
        keys = code.of(after[:, 0], after[:, 1])
        found.append(waiting[:due].copy())
        children.append(keys)
        starts.append(starts[-1] + due)
        waiting = _distinct(np.concatenate([waiting[due:], np.sort(keys[keys < code.zero])]))
        if starts[-1] + waiting.size > _PAIRS_PER_NODE * limits.DIAGRAM_NODES:
            return None
    every = np.concatenate([*found, code.zero + np.arange(3)])
    heads = np.searchsorted(every, np.concatenate(children, axis=1))
    return Pairs([slice(start, end) for start, end in pairwise(starts)], heads, np.searchsorted(every, asked))


def _distinct(keys: Indices) -> Indices:
    keys = np.sort(keys, kind="stable")  # quick on sorted runs
    return keys[np.append(True, keys[1:] != keys[:-1])] if keys.size else keys


class _Code:
    """A pair as one integer, which sorts by the pair's upper node. The three constants come last."""

    def __init__(self, count: int) -> None:
        self._count, self._base = count, count + 2
        self.zero = self.first_from(count)

    def first_from(self, node: int) -> int:
        return 2 * node * self._base

    def of(self, u: Indices, v: Indices) -> Indices:
        upper = np.minimum(u, v)
        keys = 2 * (upper * self._base + np.maximum(u, v)) + (u > v)
        return np.where(u == v, self.zero, np.where(upper < self._count, keys, self.zero + 1 + (u < v)))

    def nodes(self, keys: Indices) -> Indices:
        both = np.array(np.divmod(keys >> 1, self._base))
        return np.where(keys & 1, both[::-1], both)
