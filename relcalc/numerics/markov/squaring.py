"""A small chain at any time, from its transition matrices over h, 2h, 4h...

The matrices have no negative entry and their rows are scaled to sum to 1, so each squaring adds a rounding to the
relative error of every entry and does not double it. A time is put together from its binary digits.
"""

import math
from itertools import islice

import numpy as np

from relcalc.numerics.arrays import EPSILON, Array
from relcalc.numerics.markov.chain import Chain
from relcalc.numerics.markov.uniformisation import jumps, poisson

_TERMS = 24  # for at most half a jump on average
_SAME = 64 * EPSILON
_UNDERFLOW = 1e-307
_MOST_ENTRIES = 50_000_000


class Squared:
    """The chain from a given state on, for as long a time as memory allows.

    It is not used for early times, since a state that is many jumps away needs as many steps to be accurate.
    """

    def __init__(self, chain: Chain, vector: Array, readings: Array) -> None:
        self._rate, self._readings = chain.jump_rate, readings
        self._step = 2.0 ** math.floor(math.log2(0.5 / self._rate))
        self._jumps = np.array(list(islice(jumps(chain, vector), _TERMS)))
        jump = chain.dense() / self._rate + np.diag(1 - chain.total / self._rate)
        matrix = identity = np.eye(chain.size)
        for count in range(_TERMS, 0, -1):
            matrix = identity + matrix @ jump * (self._rate * self._step / count)
        self._ladder = [stochastic(matrix)]
        self.length = self._step
        while self.length < math.inf and len(self._ladder) < min(1000, _MOST_ENTRIES / matrix.size):
            last = self._ladder[-1]
            self._ladder.append(stochastic(last @ last))
            self.length = math.inf if (np.abs(self._ladder[-1] - last) <= _SAME * last).all() else 2 * self.length
        self.end: Array = vector @ self._ladder[-1]
        self.error = EPSILON * (4 * len(self._ladder) + chain.size)

    def read(self, times: Array) -> Array:
        steps = np.minimum(times / self._step, 2.0 ** (len(self._ladder) - 1))
        vectors = poisson(steps % 1 * (self._step * self._rate), _TERMS) @ self._jumps
        digits = np.floor(steps * 0.5 ** np.arange(len(self._ladder))[:, None]) % 2 == 1
        for level in np.flatnonzero(digits.any(axis=1)):
            rows = digits[level].nonzero()
            vectors[rows] = vectors[rows] @ self._ladder[level]
        readings: Array = vectors @ self._readings
        return readings


def stochastic(matrix: Array) -> Array:
    """Scale each row to sum to 1, in place, and drop the entries that are about to underflow."""
    matrix /= matrix.sum(axis=1, keepdims=True)
    matrix[matrix < _UNDERFLOW] = 0
    return matrix
