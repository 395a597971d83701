"""Gaussian elimination without subtraction (Grassmann, Taksar and Heyman).

Removing a state reroutes the flow through it. Each pivot is then the sum of the rates that leave its state, so every
entry of the solution is right to a few roundings, however stiff the chain.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from relcalc.numerics.arrays import EPSILON, Array, Indices, Mask
from relcalc.numerics.markov.chain import DENSE_STATES, Chain, Effort, TooHardError

_BLOCK = 64
_FEW = 300  # states, which are never worth a sparse round
_FRUITFUL = 0.12  # the least share of the states that a sparse round must remove
_WIDEST_FRONT = 4000
_MOST_RATES = 8_000_000
_MOST_ENTRIES = 40_000_000
_BLAS_GAIN = 12  # multiplications in a dense product for the price of one in a sparse one

Orders = dict[bytes, Any]  # the fronts of a sparse matrix, by the places of its entries


class _Round(NamedTuple):
    """The removal of some states. The matrices are dense or sparse, and act on columns."""

    gone: Indices
    kept: Indices  # the states left that they are linked with
    stay: Callable[[Array], Array]  # from entries into the removed states to the time spent in them
    onward: Any  # where the chain goes from them
    back: Any  # rates from the kept states into them


class Elimination:
    """Solves x (leak - Q) = b: the time spent in each state from the start b, until the chain leaks away.

    Solvers of one chain with different leaks can share their `orders` of elimination.
    """

    def __init__(self, chain: Chain, leak: Array, effort: Effort, orders: Orders | None = None) -> None:
        self._rounds: list[_Round] = []
        self._effort, self._entries, self._leak = effort, 0.0, leak.copy()
        self.error = 4 * EPSILON * (4 + chain.size**0.5)
        if chain.size <= DENSE_STATES:
            self._pay([(chain.size, 0)])
            self._remove(chain.dense(), np.arange(chain.size), chain.size)
        else:
            self._dissect(*self._thin_out(chain), {} if orders is None else orders)
        self.price = self._entries + 1e4 * len(self._rounds)

    def __call__(self, start: Array, guess: Array | None = None) -> Array:
        self._effort.spend(self.price)
        values = start.copy()  # first the entries into each state, then the time in it
        for step in self._rounds:
            values[step.kept] += step.onward @ values[step.gone]
        for step in reversed(self._rounds):
            values[step.gone] = step.stay(values[step.gone] + step.back @ values[step.kept])
        return values

    def _thin_out(self, chain: Chain) -> tuple[Any, Indices]:
        """Remove sets of states with no transitions among them, for as long as those are large."""
        from scipy.sparse import csr_array, diags_array

        rates = csr_array((chain.rate, (chain.source, chain.target)), (chain.size,) * 2)
        states, leak = np.arange(chain.size), self._leak
        while states.size > _FEW:
            if rates.nnz > _MOST_RATES:
                raise TooHardError
            self._effort.spend(60 * rates.nnz + 1e6)
            chosen = _cheap_and_apart(rates)
            if not _FRUITFUL <= chosen.mean() < 1:
                break
            gone, kept = np.flatnonzero(chosen), np.flatnonzero(~chosen)
            leaving, staying = rates[gone][:, kept], rates[kept]
            stay = diags_array(1 / (leaving.sum(axis=1) + leak[states[gone]]), format="csr")
            onward, back = stay @ leaving, staying[:, gone]
            rates, gone, states = staying[:, kept] + back @ onward, states[gone], states[kept]
            # Not a bound __mul__: NumPy takes a large array that only the method holds for a temporary, and reuses it.
            self._rounds.append(_Round(gone, states, partial(np.multiply, stay.diagonal()), onward.T, back.T))
            self._entries += onward.nnz + back.nnz + 4 * states.size
            leak[states] += back @ (stay @ leak[gone])
            rates.data[rates.indices == np.repeat(np.arange(states.size), np.diff(rates.indptr))] = 0
            rates.eliminate_zeros()
        return rates, states

    def _dissect(self, rates: Any, states: Indices, orders: Orders) -> None:
        """Remove the rest in dense fronts. Each leaves a matrix of rates among its border to the front after it."""
        from relcalc.numerics.markov.dissection import fronts

        if (pattern := rates.indptr.tobytes() + rates.indices.tobytes()) not in orders:
            self._effort.spend(200 * rates.nnz + 2e4 * states.size)
            orders[pattern] = list(fronts(rates))
        plan = orders[pattern]
        self._pay([(front.states.size, front.border.size) for front in plan])
        entries, (place, front_of) = rates.tocoo(), np.zeros((2, states.size), dtype=np.intp)
        for index, front in enumerate(plan):
            front_of[front.states] = index
        owner = np.minimum(front_of[entries.row], front_of[entries.col])  # a rate goes with the first of its ends
        owned = np.split(np.argsort(owner), np.bincount(owner, minlength=len(plan)).cumsum()[:-1])
        left: list[tuple[Indices, Array]] = []
        for (own, children, border), mine in zip(plan, owned, strict=True):
            both = np.concatenate([own, border])
            place[both] = np.arange(both.size)
            dense = np.zeros((both.size, both.size))
            dense[place[entries.row[mine]], place[entries.col[mine]]] = entries.data[mine]
            for linked, among in (left.pop() for _ in range(children)):
                dense.ravel()[np.add.outer(place[linked] * both.size, place[linked])] += among
            left.append((border, self._remove(dense, states[both], own.size)))

    def _pay(self, sizes: list[tuple[int, int]]) -> None:
        """Charge the work of the dense fronts in advance, so that a chain that is too large is refused at once.

        Each front is given by its own states and its border.
        """
        own, border = np.array(sizes, dtype=np.float64).T
        whole = own + border
        self._entries += (whole**2 - border**2).sum()
        if whole.max() > _WIDEST_FRONT or self._entries > _MOST_ENTRIES:
            raise TooHardError
        work = ((whole**3 - border**3) / 3 / _BLAS_GAIN + 10 * whole**2 + 1e4 * own).sum()
        self._effort.foresee(work)
        self._effort.spend(work)

    def _remove(self, rates: Array, states: Indices, count: int) -> Array:
        """The rates among the rest, once the first `count` states are gone. The diagonal is never read."""
        leak = self._leak
        while size := min(count, _BLOCK):
            gone, kept = slice(size), slice(size, None)
            stay = _inverse(rates[gone, gone], leak[states[gone]] + rates[gone, kept].sum(axis=1))
            onward, back = stay @ rates[gone, kept], rates[kept, gone].copy()
            self._rounds.append(_Round(states[gone], states[kept], stay.T.dot, onward.T, back.T))
            leak[states[kept]] += back @ (stay @ leak[states[gone]])
            rates, states, count = rates[kept, kept], states[kept], count - size
            rates += back @ onward
        return rates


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
