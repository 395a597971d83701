"""Gaussian elimination without subtraction (Grassmann, Taksar and Heyman).

Removing a state reroutes the flow through it. Each pivot is then the sum of the rates that leave its state, so every
entry of the solution is right to a few roundings, however stiff the chain.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from relcalc.numerics.arrays import EPSILON, Array, Indices, Mask
from relcalc.numerics.markov.chain import Chain, Effort, TooHardError

DENSE_STATES = 1000  # up to here SciPy is not needed
_BLOCK = 64
_DENSE_REMAINDER = (300, 4000)  # states: never worth a sparse round, and the most that may be left after fill-in
_FILLED = 0.08
_MOST_ENTRIES = 8_000_000
_BLAS_GAIN = 30  # multiplications in a dense product for the price of one in a sparse one


class _Round(NamedTuple):
    """The removal of some states. The matrices are dense or sparse, and act on columns."""

    gone: Indices | slice
    kept: Indices | slice
    stay: Callable[[Array], Array]  # from entries into the removed states to the time spent in them
    onward: Any  # where the chain goes from them
    back: Any  # rates from the kept states into them


class Elimination:
    """Solves x (leak - Q) = b: the time spent in each state from the start b, until the chain leaks away."""

    def __init__(self, chain: Chain, leak: Array, effort: Effort) -> None:
        self._rounds: list[_Round] = []
        self._effort, self._entries = effort, 0
        self.error = 4 * EPSILON * (4 + chain.size**0.5)
        rates, leak = (chain.dense(), leak.copy()) if chain.size <= DENSE_STATES else self._thin_out(chain, leak)
        effort.spend(leak.size**3 / _BLAS_GAIN + 1e4 * leak.size)
        self._entries += leak.size**2 // 3
        gone, kept = slice(_BLOCK), slice(_BLOCK, None)
        while leak.size:
            stay = _inverse(rates[gone, gone], leak[gone] + rates[gone, kept].sum(axis=1))
            onward, back = stay @ rates[gone, kept], rates[kept, gone]
            self._rounds.append(_Round(gone, kept, stay.T.dot, onward.T, back.T))
            rates, leak = rates[kept, kept], leak[kept] + back @ (stay @ leak[gone])
            rates += back @ onward

    def __call__(self, start: Array, guess: Array | None = None) -> Array:
        self._effort.spend(self._entries + 1e4 * len(self._rounds))
        entering = []
        for step in self._rounds:
            entering.append(start[step.gone])
            start = start[step.kept] + step.onward @ entering[-1]
        times = start
        for step, direct in zip(reversed(self._rounds), reversed(entering), strict=True):
            later, times = times, np.empty(times.size + direct.size)
            times[step.kept], times[step.gone] = later, step.stay(direct + step.back @ later)
        return times

    def _thin_out(self, chain: Chain, leak: Array) -> tuple[Array, Array]:
        """Remove sets of states with no transitions among them, until the rest is small or dense."""
        from scipy.sparse import csr_array, diags_array

        rates = csr_array((chain.rate, (chain.source, chain.target)), (chain.size,) * 2)
        while leak.size > _DENSE_REMAINDER[0] and rates.nnz < _FILLED * leak.size**2:
            if rates.nnz > _MOST_ENTRIES or self._entries > 4 * _MOST_ENTRIES:
                raise TooHardError
            self._effort.spend(60 * rates.nnz + 1e6)
            chosen = _cheap_and_apart(rates)
            gone, kept = np.flatnonzero(chosen), np.flatnonzero(~chosen)
            leaving, staying = rates[gone][:, kept], rates[kept]
            stay = diags_array(1 / (leaving.sum(axis=1) + leak[gone]), format="csr")
            onward, back = stay @ leaving, staying[:, gone]
            # Not a bound __mul__: NumPy takes a large array that only the method holds for a temporary, and reuses it.
            self._rounds.append(_Round(gone, kept, partial(np.multiply, stay.diagonal()), onward.T, back.T))
            self._entries += onward.nnz + back.nnz + leak.size
            rates, leak = staying[:, kept] + back @ onward, leak[kept] + back @ (stay @ leak[gone])
            rates.data[rates.indices == np.repeat(np.arange(leak.size), np.diff(rates.indptr))] = 0
            rates.eliminate_zeros()
        if leak.size > _DENSE_REMAINDER[1]:
            raise TooHardError
        return rates.toarray(), leak


def _inverse(rates: Array, leak: Array) -> Array:
    """Gauss-Jordan on [rates | leak | identity]. The diagonal of `rates` is not read."""
    n = leak.size
    work = np.concatenate([rates, leak[:, None], np.eye(n)], axis=1)
    for k in range(n):
        live = work[:, k + 1 : n + k + 2]
        row = live[k] / live[k, : n - k].sum()
        live += work[:, k, None] * row
        live[k] = row
    return work[:, n + 1 :]


def _cheap_and_apart(rates: Any) -> Mask:
    """States that cause little fill-in, no two of them neighbours (Luby's rounds on Markowitz's cost)."""
    size, out = rates.shape[0], np.diff(rates.indptr)
    source, target = np.repeat(np.arange(size), out), rates.indices
    cost = out * np.bincount(target, minlength=size) + np.arange(size) * 0.6180339887498949 % 1
    free, chosen = cost <= 1.5 * np.quantile(cost, 0.3), np.zeros(size, dtype=bool)
    for _ in range(3):
        rivals = free[source] & free[target]
        source, target, best = source[rivals], target[rivals], free.copy()
        best[np.where(cost[source] > cost[target], source, target)] = False
        chosen |= best
        free &= ~best
        free[source[best[target]]] = free[target[best[source]]] = False
    return chosen
