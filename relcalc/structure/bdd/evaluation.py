"""A diagram's value at many times at once, level by level."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relcalc.numerics.arrays import EPSILON, TINY, Array, Indices
from relcalc.structure.bdd.differences import Pairs, pairs
from relcalc.structure.bdd.table import NodeTable
from relcalc.structure.gates import Role

_VALUES = 1 << 23  # held at one time: the times are taken in runs
_CANCELLATION = 1e4  # a difference this much smaller than its terms is found again without subtraction


class Value(NamedTuple):
    survival: Array
    failure: Array
    birnbaum: Array  # a row for each variable: how much its working adds to the survival
    terms: Array  # the size of what was added and subtracted for `birnbaum`; its rounding is in proportion


class Diagram:
    """Methods take the variables' survivals p and failures q, with a row for each and a column for each time."""

    def __init__(self, table: NodeTable, *, coherent: bool = True) -> None:
        self.coherent = coherent  # if not, a Birnbaum importance may be negative
        self.size = table.level.size
        self.rounding = (8 + len(table.variables)) * EPSILON
        self._table = table
        self._levels = table.levels
        self._drawn = np.array([variable.role is Role.DRAW for variable in table.variables], dtype=bool)
        self._heads = np.array([table.if_working, table.if_failed])

    @property
    def table(self) -> NodeTable:
        return self._table

    @property
    def always_works(self) -> bool:
        return self._table.root == self.size + 1

    @property
    def can_avoid_subtraction(self) -> bool:
        return self._pairs is not None

    def value(self, p: Array, q: Array, weights: Array | None = None, *, cancellation: float = _CANCELLATION) -> Value:
        """Each `birnbaum` is right to its own last digits; with `weights`, only their weighted sum need be."""
        value = Value(np.empty(p.shape[1]), np.empty(p.shape[1]), np.zeros(p.shape), np.zeros(p.shape))
        for run in _runs(np.arange(p.shape[1]), 4 * self.size):
            here = p.take(run, axis=1), q.take(run, axis=1)
            tails = self._tails(*here)
            value.survival[run], value.failure[run] = np.minimum(tails[self._table.root], 1.0)
            if weights is None or weights[:, run].any():
                value.birnbaum[:, run], value.terms[:, run] = self._by_subtraction(*here, tails)
        value.birnbaum[self._drawn] = value.terms[self._drawn] = 0.0
        if not self.coherent and weights is not None:  # they can only be errors, which need few digits
            return value
        excess = value.terms - cancellation * (value.birnbaum if self.coherent else np.abs(value.birnbaum))
        lossy = np.flatnonzero((excess if weights is None else weighted(weights, excess)[None]).max(axis=0) > TINY)
        if lossy.size and self._pairs:
            for run in _runs(lossy, self._pairs.size + 2 * self.size):
                here = p.take(run, axis=1), q.take(run, axis=1)
                value.birnbaum[:, run], value.terms[:, run] = self._by_pairs(*here, self._pairs)
        return value._replace(birnbaum=np.maximum(value.birnbaum, 0.0)) if self.coherent else value

    def failure_if_perfect(self, p: Array, q: Array) -> Array:
        """For each variable, at a single time: the paths to failure on which it works, and those that pass it by."""
        failing = self._tails(p, q)[:, 1, 0]
        level_of = np.append(self._table.level, [len(self._levels)] * 2)
        arriving = np.zeros(len(self._levels) + 1)  # at each level, from the levels passed so far
        result = np.empty(len(self._levels))
        for level, (nodes, reach) in enumerate(self._descent(p, q)):
            heads = self._heads[:, nodes]
            onward = reach[:, 0] * failing[heads]
            result[level] = onward[0].sum() + arriving[level + 1 :].sum()
            np.add.at(arriving, level_of[heads], onward * [p[level], q[level]])
        return result

    def _tails(self, p: Array, q: Array) -> Array:
        """[node, survival / failure, time]."""
        tails = np.empty((self.size + 2, 2, p.shape[1]))
        tails[-2:] = [[[0.0], [1.0]], [[1.0], [0.0]]]
        _ascend(tails, self._levels, self._heads, p, q)
        return tails

    def _by_subtraction(self, p: Array, q: Array, tails: Array) -> tuple[Array, Array]:
        """Of the two tails, the smaller loses fewer digits."""
        birnbaum, terms = np.empty(p.shape), np.empty(p.shape)
        for level, (nodes, reach) in enumerate(self._descent(p, q)):
            up, down = tails.take(self._heads[:, nodes], axis=0)
            larger, smaller = np.minimum(up[:, 0], down[:, 1]), np.minimum(down[:, 0], up[:, 1])
            terms[level] = np.einsum("nt,nt->t", reach, larger if self.coherent else np.maximum(larger, smaller))
            birnbaum[level] = np.einsum("nt,nt->t", reach, larger - smaller)
        return birnbaum, terms

    def _by_pairs(self, p: Array, q: Array, pairs: Pairs) -> tuple[Array, Array]:
        def summed(negative: float) -> Array:
            values = np.empty((pairs.size + 3, p.shape[1]))
            values[-3:] = [[0.0], [1.0], [negative]]
            _ascend(values, pairs.levels, pairs.heads, p, q)
            return np.array([(reach * values[pairs.asked[nodes]]).sum(axis=0) for nodes, reach in self._descent(p, q)])

        birnbaum = summed(-1.0)
        # Only negation, and the difference between two cases of a large group, give negative terms.
        return birnbaum, summed(1.0) if (pairs.heads == pairs.size + 2).any() else birnbaum

    def _descent(self, p: Array, q: Array) -> Iterator[tuple[slice, Array]]:
        """Level by level: the nodes, and the chance of reaching each."""
        flows = np.empty((2, self.size, p.shape[1]))  # the chance of leaving a node by either edge
        by_edge = flows.reshape(-1, p.shape[1])
        for level, (nodes, (edges, offsets)) in enumerate(zip(self._levels, self._arrivals, strict=True)):
            reach = np.add.reduceat(by_edge.take(edges, axis=0), offsets) if level else np.ones((1, p.shape[1]))
            np.multiply(reach, p[level], out=flows[0, nodes])
            np.multiply(reach, q[level], out=flows[1, nodes])
            yield nodes, reach

    @cached_property
    def _arrivals(self) -> list[tuple[Indices, Indices]]:
        """For each level, the edges that end there, and where those of each node begin among them."""
        edges = np.argsort(self._heads.ravel(), kind="stable")
        first = np.searchsorted(self._heads.ravel()[edges], np.arange(self.size + 1))
        return [(edges[first[at.start] : first[at.stop]], first[at] - first[at.start]) for at in self._levels]

    @cached_property
    def _pairs(self) -> Pairs | None:
        # A choice's draw never changes, so what it decides is not asked for.
        if_working, if_failed = self._heads
        return pairs(self._table, np.where(self._drawn[self._table.level], if_failed, if_working), if_failed)


def weighted(weights: Array, values: Array) -> Array:
    """Summed over the variables. An infinite density counts for nothing where it decides nothing."""
    total: Array = np.where(values != 0, weights * values, 0.0).sum(axis=0)
    return total


def _runs(columns: Indices, rows: int) -> Iterator[Indices]:
    length = max(_VALUES // (rows + 1), 4)
    return (columns[start : start + length] for start in range(0, columns.size, length))


def _ascend(values: Array, levels: list[slice], heads: Indices, p: Array, q: Array) -> None:
    """Fill in each row as p times that of its first head plus q times that of its second."""
    for level in reversed(range(len(levels))):
        up, down = values.take(heads[:, levels[level]], axis=0)
        up *= p[level]
        down *= q[level]
        np.add(up, down, out=values[levels[level]])
