"""A positive iteration for chains on which elimination fills in, such as those of many unlike members.

Gauss-Seidel sweeps settle the proportions within each basin of fast jumps. What makes the chain stiff is the slow flow
between basins and out of them, and that is solved exactly on the chain of basins before every sweep.
"""

from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from relcalc.numerics.arrays import TINY, Array, Indices
from relcalc.numerics.markov.chain import Chain, Effort, TooHardError, sums
from relcalc.numerics.markov.elimination import Elimination

_TOLERANCE = 1e-13  # on the relative change of every entry in one sweep
_MOST_SWEEPS = 1500
_MOST_BLOCKS = 100
_PLAIN_SWEEPS = 6
_MEMORY = 8
_THIN = 16  # states of a basin at one distance from the start
_SLOW = 0.1  # the rate of leaving a basin, as a share of that of moving within it
_NEGLIGIBLE = 1e-280


class Basins:
    """What the iteration needs of a chain, whatever the leak."""

    def __init__(self, chain: Chain, levels: Indices) -> None:
        self.chain = chain
        names, self.of = np.unique(chain.basins(), return_inverse=True)
        self.count = names.size
        self.gather = csr_array((np.ones(chain.size), (self.of, np.arange(chain.size))))
        crossing = self.of[chain.source] != self.of[chain.target]
        source, target = chain.source[crossing], chain.target[crossing]
        pairs, pair = np.unique(self.of[source] * self.count + self.of[target], return_inverse=True)
        self._ends = np.divmod(pairs, self.count)
        self._flows = csr_array((chain.rate[crossing], (pair, source)), (pairs.size, chain.size))
        inflow = csr_array((chain.rate, (chain.target, chain.source)), (chain.size,) * 2)
        order = np.argsort(levels, kind="stable")
        cuts = np.flatnonzero(np.diff(levels[order], prepend=-2))
        edges = [*cuts[:: 1 + cuts.size // _MOST_BLOCKS], chain.size]
        self.blocks = [(order[a:b], inflow[order[a:b]]) for a, b in pairwise(edges)]
        self.inner = Chain(chain.size, chain.source[~crossing], chain.target[~crossing], chain.rate[~crossing])
        self.outer = Chain(chain.size, source, target, chain.rate[crossing])
        widest = np.unique(self.of * (levels.max() + 2) + levels, return_counts=True)[1].max()
        # Sweeps crawl along a long, thin basin, but that is just where elimination is cheap.
        self.are_thin = bool(widest <= _THIN and (self.outer.total <= _SLOW * self.inner.total).mean() > 0.9)

    def between(self, shares: Array) -> Chain:
        """The chain of basins, if each is spread over its states in the given shares."""
        return Chain(self.count, *self._ends, self._flows @ shares)


class Aggregation:
    """Solves x (leak - Q) = b for b ≥ 0."""

    def __init__(self, basins: Basins, leak: Array, effort: Effort) -> None:
        self._basins, self._leak, self._effort = basins, leak, effort
        self._pivots = basins.chain.total + leak
        self._within = Elimination(basins.inner, basins.outer.total + leak, effort) if basins.are_thin else None
        self.error = 10 * _TOLERANCE

    def __call__(self, start: Array, guess: Array | None = None) -> Array:
        entering = self._basins.gather @ start
        times = self._swept(np.zeros(start.size), start) if guess is None else guess
        history = _Anderson()
        for sweep in range(_MOST_SWEEPS):
            following = self._swept(self._balanced(times, entering), start)
            change = float((np.abs(following - times) / (following + _NEGLIGIBLE)).max())
            if change <= _TOLERANCE or not np.isfinite(following).all():
                # An iteration that took long contracts slowly, and is further from its end than its last step.
                self.error = max(self.error, _TOLERANCE * sweep / 2)
                return following
            times = history.improved(times, following) if sweep >= _PLAIN_SWEEPS and change < 0.5 else following
        raise TooHardError

    def _balanced(self, times: Array, entering: Array) -> Array:
        basins, times = self._basins, np.maximum(times, TINY)
        shares = times / sums(basins.of, times, basins.count)[basins.of]
        coarse = Elimination(basins.between(shares), basins.gather @ (shares * self._leak), self._effort)
        balanced: Array = shares * coarse(entering)[basins.of]
        return balanced

    def _swept(self, times: Array, start: Array) -> Array:
        self._effort.spend(self._basins.chain.rate.size + 30 * times.size + 1e4 * len(self._basins.blocks))
        if self._within:
            return self._within(start + self._basins.outer.inflow(times))
        for states, inflow in self._basins.blocks:
            times[states] = (start[states] + inflow @ times) / self._pivots[states]
        return times


class _Anderson:
    """Extrapolates from the last few sweeps. It only proposes: convergence is judged on a plain sweep."""

    def __init__(self) -> None:
        self._results: list[Array] = []
        self._steps: list[Array] = []

    def improved(self, before: Array, after: Array) -> Array:
        self._results = [*self._results[-_MEMORY:], after]
        self._steps = [*self._steps[-_MEMORY:], (after - before) / (after + _NEGLIGIBLE)]
        if len(self._steps) < 2:
            return after
        changes = np.diff(self._steps, axis=0)
        changes /= (sizes := np.linalg.norm(changes, axis=1, keepdims=True) + TINY)
        weights = np.linalg.lstsq(changes @ changes.T, changes @ self._steps[-1], rcond=1e-12)[0] / sizes[:, 0]
        proposal: Array = np.clip(after - weights @ np.diff(self._results, axis=0), after / 4, after * 4)
        return proposal
