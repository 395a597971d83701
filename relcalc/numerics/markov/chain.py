"""A chain as a list of transitions, and the work that may be spent on it."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from relcalc import limits
from relcalc.numerics.arrays import Array, Indices, Mask

_DENSE_PRODUCT = 128  # states
DENSE_STATES = 1000  # up to here SciPy is not needed
_NUMPY_PRODUCT = 30_000  # transitions: below this, importing SciPy for a product alone costs more than it saves
_JUMP_MARGIN = 1.0625  # over the fastest state's rate, so that the chance of staying put is not a small difference
_DEEP = 3000  # levels: past this, importing SciPy's graph search costs less than going on level by level
_CALL = 5_000  # the overhead of a few NumPy calls, counted in multiplications


class TooHardError(Exception):
    """A method did not converge within its share of work or memory."""


class Effort:
    """Counts multiplications and not seconds, so that a model is solved or refused alike on every machine."""

    def __init__(self) -> None:
        self.spent = 0.0

    def spend(self, multiplications: float) -> None:
        self.spent += multiplications + _CALL
        self.foresee(0.0)

    def foresee(self, multiplications: float) -> None:
        if self.spent + multiplications > limits.CHAIN_WORK:
            raise TooHardError


class Chain:
    """States 0 to size - 1. Parallel transitions add; loops and zero rates are dropped."""

    def __init__(self, size: int, source: Indices, target: Indices, rate: Array) -> None:
        real = (source != target) & (rate > 0)
        self.size, self.source, self.target, self.rate = size, source[real], target[real], rate[real]

    def outflow(self, which: Mask | slice = slice(None)) -> Array:
        """Each state's total rate over the given transitions."""
        return sums(self.source[which], self.rate[which], self.size)

    @cached_property
    def total(self) -> Array:
        return self.outflow()

    def dense(self) -> Array:
        return sums(self.source * self.size + self.target, self.rate, self.size**2).reshape(self.size, self.size)

    @cached_property
    def inflow(self) -> Callable[[Array], Array]:
        """From the probability of each state to the flow into each."""
        return _product(self.size, self.source, self.target, self.rate)

    @cached_property
    def jump_rate(self) -> float:
        """The one rate at which all states jump under uniformisation, some of the time to themselves."""
        return _JUMP_MARGIN * float(self.total.max())

    @cached_property
    def jump(self) -> Callable[[Array], Array]:
        """From the state probabilities to those after one such jump."""
        states, chances = np.arange(self.size), np.append(self.rate / self.jump_rate, 1 - self.total / self.jump_rate)
        return _product(self.size, np.append(self.source, states), np.append(self.target, states), chances)

    def within(self, kept: Mask) -> tuple["Chain", Array]:
        """The chain on some of the states, and the rate at which each of them leaks to the others."""
        number, starts, ends = np.cumsum(kept) - 1, kept[self.source], kept[self.target]
        inner = starts & ends
        chain = Chain(int(kept.sum()), number[self.source[inner]], number[self.target[inner]], self.rate[inner])
        return chain, self.outflow(starts & ~ends)[kept]

    @cached_property
    def reversed(self) -> "Chain":
        return Chain(self.size, self.target, self.source, self.rate)

    @cached_property
    def _successors(self) -> tuple[Indices, Indices]:
        order = np.argsort(self.source, kind="stable")
        return np.searchsorted(self.source[order], np.arange(self.size + 1)), self.target[order]

    def distances(self, start: Mask) -> Indices:
        """The fewest jumps from the given states to each state; -1 where there is no way."""
        edges, successors = self._successors
        distance, front, jumps = np.where(start, 0, -1), np.flatnonzero(start), 0
        while front.size:
            jumps += 1
            if jumps > _DEEP:
                return self._distances_in_depth(start)
            counts = edges[front + 1] - edges[front]
            found = successors[np.repeat(edges[front + 1] - counts.cumsum(), counts) + np.arange(counts.sum())]
            found = found[distance[found] < 0]
            distance[found] = labels = np.arange(found.size)  # one label survives for each state
            front = found[distance[found] == labels]
            distance[front] = jumps
        return distance

    def _distances_in_depth(self, start: Mask) -> Indices:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        graph = csr_array((self.rate, (self.source.astype(np.int32), self.target.astype(np.int32))), (self.size,) * 2)
        found = dijkstra(graph, indices=np.flatnonzero(start), unweighted=True, min_only=True)
        return np.where(np.isfinite(found), found, -1).astype(np.intp)

    def basins(self) -> Indices:
        """For each state, the first state of the cycle at which its likeliest jumps end."""
        strongest = np.zeros(self.size)
        np.maximum.at(strongest, self.source, self.rate)
        likeliest = self.rate == strongest[self.source]
        ahead, first = np.arange(self.size), np.arange(self.size)
        ahead[self.source[likeliest]] = self.target[likeliest]
        for _ in range(self.size.bit_length()):
            first, ahead = np.minimum(first, first[ahead]), ahead[ahead]
        return first[ahead]


def _product(size: int, source: Indices, target: Indices, weight: Array) -> Callable[[Array], Array]:
    """Multiplies a row vector by the matrix with these entries."""
    if size <= _DENSE_PRODUCT:
        return sums(target * size + source, weight, size**2).reshape(size, size).dot
    if size <= DENSE_STATES and weight.size <= _NUMPY_PRODUCT:
        return lambda vector: sums(target, vector[source] * weight, size)
    from scipy.sparse import csr_array

    matrix = csr_array((weight, (target.astype(np.int32), source.astype(np.int32))), (size, size))
    product: Callable[[Array], Array] = matrix.dot
    return product


def fewest(distances: Indices) -> int:
    """The least distance among the states that can be reached (the others have -1), or 0 if none can be."""
    return min(distances[distances >= 0].tolist(), default=0)


def basin_path(chain: Chain, start: Mask, goal: Mask) -> tuple[int, float]:
    """The fewest jumps between basins that lead to the goal, and the fastest rate of leaving the first basins."""
    names, basin = np.unique(chain.basins(), return_inverse=True)
    source, target = basin[chain.source], basin[chain.target]
    distances = Chain(names.size, source, target, chain.rate).distances(np.isin(np.arange(names.size), basin[start]))
    leaving = chain.outflow((distances[source] == 0) & (source != target))
    return fewest(distances[basin[goal]]), float(leaving.max())


def sums(index: Indices, values: Array, size: int) -> Array:
    """The sum of the values at each index."""
    return np.bincount(index, values, size).astype(np.float64, copy=False)
