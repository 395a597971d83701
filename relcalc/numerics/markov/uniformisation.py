"""The chain over a short time: a Poisson number of jumps of a matrix with no negative entry."""

from collections.abc import Iterator

import numpy as np

from relcalc.numerics.arrays import EPSILON, TINY, Array
from relcalc.numerics.markov.chain import Chain, Effort

_CELLS = 2**20  # of the table of weights, at a time


def jump_cost(chain: Chain) -> float:
    return float(chain.rate.size + 8 * chain.size + 1e4)


def jumps(chain: Chain, vector: Array) -> Iterator[Array]:
    """The state probabilities after 0, 1, 2... jumps."""
    while True:
        yield vector
        vector = chain.jump(vector)


def poisson(means: Array, terms: int) -> Array:
    """A row of weights for each mean. Products outward from the mode keep more digits than logarithms would."""
    ratios = means[:, None] / np.arange(1, terms)
    weights = np.ones((means.size, terms))
    np.cumprod(np.minimum(ratios, 1), axis=1, out=weights[:, 1:])
    weights[:, :-1] *= np.cumprod(1 / np.maximum(ratios[:, ::-1], 1), axis=1)[:, ::-1]
    weights /= weights.sum(axis=1, keepdims=True)
    return weights


class Uniformised:
    """The stretch of time in which `mean` jumps are expected."""

    def __init__(self, chain: Chain, vector: Array, readings: Array, mean: float, effort: Effort) -> None:
        self._rate = chain.jump_rate
        self.length = mean / self._rate
        weights = poisson(np.array([mean]), int(mean + 38 * mean**0.5 + 300))[0]  # down to underflow
        unused = np.cumsum(weights[::-1])[::-1]
        scale, readings = readings.max(axis=0) + TINY, np.asfortranarray(readings)
        self.end, rows, before = np.zeros(chain.size), [], vector
        for count, (weight, state) in enumerate(zip(weights, jumps(chain, vector), strict=False)):
            self.end += weight * state
            rows.append(state @ readings)
            # What is left out must be small beside the smallest reading, and not only beside 1.
            if count % 8 == 0 and unused[count] <= EPSILON / 8:
                if unused[count] <= max(EPSILON / 8 * (self.end @ readings / scale).min(), TINY):
                    break
                # No later jump multiplies any state by more than this one did.
                growth = float((state / (before + TINY)).max())
                rest = weights[count:] @ growth ** np.arange(weights.size - count)
                if (rest * rows[-1] <= EPSILON / 8 * (self.end @ readings)).all():
                    break
            before = state
        effort.spend(len(rows) * jump_cost(chain))
        self._rows = np.array(rows)
        self.error = EPSILON * (16 + mean)

    def read(self, times: Array) -> Array:
        terms = len(self._rows)
        pieces = np.array_split(times * self._rate, 1 + times.size * terms // _CELLS)
        return np.concatenate([poisson(means, terms) @ self._rows for means in pieces])
