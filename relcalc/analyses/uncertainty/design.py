"""The levels at which the inputs are drawn: points that fill the unit cube more evenly than random ones."""

import math

import numpy as np

from relcalc.numerics.arrays import Array


def levels(draws: int, dimensions: int, seed: int) -> Array:
    """A row for each draw: Halton's sequence, with its digits permuted at random (Owen, 2017).

    Each column is then moved to the middles of `draws` equal strata, which makes it a Latin hypercube too.
    Any run of rows is itself evenly spread, so runs can be compared for the error of the whole.
    """
    generator = np.random.default_rng(seed)
    points = np.empty((draws, dimensions))
    for column, base in enumerate(_primes(dimensions)):
        index, value, weight = np.arange(draws), np.zeros(draws), 1.0
        while weight * draws > 1:
            index, digit = np.divmod(index, base)
            weight /= base
            value += generator.permutation(base)[digit] * weight
        points[np.argsort(value), column] = (np.arange(draws) + 0.5) / draws
    return points


def _primes(count: int) -> list[int]:
    size = 15 + int(2 * count * math.log(count + 1))  # the nth prime is below 2 n log n
    prime = np.ones(size, bool)
    prime[:2] = False
    for number in range(2, math.isqrt(size) + 1):
        prime[number * number :: number] = False
    return list(np.flatnonzero(prime)[:count].tolist())
