"""A positive iteration for chains on which elimination fills in, such as those of many unlike members.

Gauss-Seidel sweeps settle the proportions within each basin of fast jumps. What makes the chain stiff is the slow flow
between basins and out of them, and that is solved exactly on the chain of basins before every round of sweeps.
"""

from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from relcalc.numerics.arrays import EPSILON, TINY, Array, Indices
from relcalc.numerics.markov.chain import Chain, Effort, TooHardError, sums
from relcalc.numerics.markov.elimination import Elimination

_TOLERANCE = 1e-13  # on the relative change of every entry in one round
_MOST_ROUNDS = 250
_SWEEPS = (4, 64)  # in a round: at first, and at most
_SLUGGISH = 14  # rounds, after which they are made twice as long
_MOST_BLOCKS = 100
_PLAIN_ROUNDS = 2
_MEMORY = 8
_THIN = 16  # states of a basin at one distance from the start
_SLOW = 0.1  # the rate of leaving a basin, as a share of that of moving within it
_NEGLIGIBLE = 1e-280
_LEAST_LEAK = 1e-296


class Basins:
    """The chain divided into basins: sets of states between which jumps are fast. It serves for any leak."""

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
        self.sweeps = 1 if self.are_thin else _SWEEPS[0]  # what one solve learns of this serves the next

    def between(self, shares: Array) -> Chain:
        """The chain of basins, if each is spread over its states in the given shares."""
        return Chain(self.count, *self._ends, self._flows @ shares)


class Aggregation:
    """Solves x (leak - Q) = b for b ≥ 0."""

    def __init__(self, basins: Basins, leak: Array, effort: Effort) -> None:
        # An early round can miss the way out altogether. This keeps its times finite, for later rounds to correct.
        leak = leak + _LEAST_LEAK * max(float(basins.chain.total.max()) / 1e6, 1.0)
        self._basins, self._leak, self._effort = basins, leak, effort
        self._pivots = basins.chain.total + leak
        self._within = Elimination(basins.inner, basins.outer.total + leak, effort) if basins.are_thin else None
        self.error, self.price = 0.0, 0.0

    def __call__(self, start: Array, guess: Array | None = None) -> Array:
        basins, before = self._basins, self._effort.spent
        entering = basins.gather @ start
        times = self._swept(np.zeros(start.size), start) if guess is None else guess
        history = _Anderson()
        for rounds in range(1, _MOST_ROUNDS):
            following = self._balanced(times, entering)
            for _ in range(basins.sweeps):
                following = self._swept(following, start)
            change = float((np.abs(following - times) / (following + _NEGLIGIBLE)).max())
            if not np.isfinite(following).all():
                break
            if change <= _TOLERANCE:
                # An iteration that took long contracts slowly, and is further from its end than its last step.
                self.error = max(self.error, max(rounds, 4) / 2 * (_TOLERANCE + EPSILON * basins.sweeps))
                self.price = max(self.price, self._effort.spent - before)
                return following
            times = history.improved(times, following) if rounds > _PLAIN_ROUNDS and change < 0.5 else following
            # A sweep costs far less than balancing and extrapolating, so a slow iteration does more between them.
            if rounds % _SLUGGISH == 0 and change > _TOLERANCE**0.5 and basins.sweeps < _SWEEPS[1]:
                basins.sweeps, history = 2 * basins.sweeps, _Anderson()
        raise TooHardError

    def _balanced(self, times: Array, entering: Array) -> Array:
        basins, times = self._basins, np.maximum(times, TINY)
        self._effort.spend(60 * times.size)  # with the extrapolation
        shares = times / sums(basins.of, times, basins.count)[basins.of]
        coarse = Elimination(basins.between(shares), basins.gather @ (shares * self._leak), self._effort)
        balanced: Array = shares * coarse(entering)[basins.of]
        return balanced

    def _swept(self, times: Array, start: Array) -> Array:
        self._effort.spend(self._basins.chain.rate.size + 5 * times.size + 1e4 * len(self._basins.blocks))
        if self._within:
            return self._within(start + self._basins.outer.inflow(times))
        for states, inflow in self._basins.blocks:
            times[states] = (start[states] + inflow @ times) / self._pivots[states]
        return times


class _Anderson:
    """Anderson acceleration, from the last few rounds. Convergence is still judged on a round without it."""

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
