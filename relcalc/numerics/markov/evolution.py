"""Weighted sums of a chain's state probabilities ("readings"): in the long run, at given times, and integrated."""

import math
from functools import cached_property

import numpy as np

from relcalc.numerics.arrays import TINY, Array
from relcalc.numerics.markov.chain import Chain, Effort, TooHardError
from relcalc.numerics.markov.longrun import long_run
from relcalc.numerics.markov.transient import Settled, Transient

STEADY = 1e-10  # the relative gap to its limit at which a chain has settled
_GONE = 1e-30  # a passing state this unlikely, beside the smallest reading, has been left
_TOLERANCE = 1e-11  # of a panel's integral, beside the whole
_MOST_PANELS = 20_000


class Evolution:
    """A chain that runs for ever. `limit` is what `long_run` gives for it, if that is already known."""

    def __init__(self, chain: Chain, start: Array, limit: tuple[Array, float] | None = None) -> None:
        self._chain, self._start, self._known_limit, self._effort = chain, start, limit, Effort()

    @cached_property
    def limit(self) -> tuple[Array, float]:
        """The state probabilities in the long run, and their relative error."""
        return self._known_limit or long_run(self._chain, self._start, self._effort)

    def transient(self, readings: Array, steady: float = STEADY) -> Transient:
        def settled(_time: float, vector: Array, _error: float) -> Settled | None:
            """Recognise the steady state. Once every state is within some factor of its limit, it stays within it."""
            limit, error = self.limit
            final, tolerance = limit @ readings, max(steady, 30 * error)
            smallest = (final / np.maximum(readings.max(axis=0), TINY)).min()
            if (np.abs(vector - limit) > tolerance * limit + _GONE * smallest + 1e-280).any():
                return None
            return Settled(final, final, math.ulp(0.0), tolerance)

        return Transient(self._chain, self._start, readings, settled, self._effort)

    def integrals(self, readings: Array, length: float) -> tuple[Array, Array]:
        """The integral of each reading from time 0 to `length`, and its absolute error.

        The first panel is as wide as the shortest mean stay in a state. Later ones double in width, and a panel is
        halved where two Gauss rules disagree.
        """
        total, error = np.zeros((2, readings.shape[1]))
        if not length:
            return total, error
        transient, rules = self.transient(readings), [np.polynomial.legendre.leggauss(points) for points in (8, 14)]
        doublings = math.ceil(math.log2(length) + math.log2(max(float(self._chain.total.max()), 1 / length)))
        high = length * 0.5 ** np.arange(doublings + 1)
        low = np.append(high[1:], 0.0)
        while 0 < low.size <= _MOST_PANELS:
            half, sums = (high - low)[:, None] / 2, []
            for nodes, weights in rules:
                values, errors = transient.read((low[:, None] + half * (1 + nodes)).ravel())
                sums.append(half * (weights @ values.reshape(low.size, nodes.size, -1)))
            noise = sums[1] * errors.reshape(low.size, -1).max(axis=1, keepdims=True)
            gaps = np.abs(sums[1] - sums[0])
            done = (gaps <= _TOLERANCE * (total + sums[1].sum(axis=0)) + 2 * noise).all(axis=1)
            total, error = total + sums[1][done].sum(axis=0), error + (gaps + noise)[done].sum(axis=0)
            middle = (low + half[:, 0])[~done]
            low, high = np.append(low[~done], middle), np.append(middle, high[~done])
        if low.size:
            raise TooHardError
        return total, error
