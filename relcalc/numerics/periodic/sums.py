"""The sum of very many terms of a smooth sequence, from polynomials through a few of them."""

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise

import numpy as np

from relcalc.numerics.arrays import TINY, Array
from relcalc.numerics.periodic.pieces import TOLERANCE, Values
from relcalc.numerics.quadrature.chebyshev import lobatto

_POINTS = 21
_LISTED = 8192  # up to so many terms, a polynomial is summed term by term; the formula for more is then exact to 1e-15


def smooth_sum(terms: Callable[[Array], Values], count: int, most: int) -> Values:
    """The sum of the terms numbered 0 to count - 1. Refinement stops once about `most` have been evaluated."""
    blocks, asked = [(0, count)], 0
    done = errors = np.zeros(1)
    while blocks:
        rules = [_rule(high - low) for low, high in blocks]
        found = terms(np.concatenate([float(low) + rule[0] for (low, _), rule in zip(blocks, rules, strict=True)]))
        ends = np.cumsum([0, *(rule[0].size for rule in rules)]).tolist()
        sums, residues, inherited = np.empty((3, len(blocks), found.value.shape[0]))
        for index, (_, weights, last) in enumerate(rules):
            value, error = (each[:, ends[index] : ends[index + 1]] for each in found)
            sums[index], inherited[index] = value @ weights, error @ np.abs(weights)
            residues[index] = np.abs(value @ last).sum(axis=1)
        allowed = TOLERANCE * (np.abs(done) + np.abs(sums).sum(axis=0)) / 4 + inherited + TINY
        rough = (residues > allowed).any(axis=1)
        asked += ends[-1]
        rough &= asked + 3 * _POINTS * np.count_nonzero(rough) < most
        done, errors = done + sums[~rough].sum(axis=0), errors + (residues + inherited)[~rough].sum(axis=0)
        blocks = [part for block, cut in zip(blocks, rough, strict=True) if cut for part in _parts(*block)]
    return Values(done, errors)


def _parts(low: int, high: int) -> list[tuple[int, int]]:
    """A sequence changes fastest near its start, so the first block is cut more finely there."""
    size = high - low
    cuts = (max(size // 32, 4), max(size // 4, 8)) if low == 0 else (size // 3,)
    return list(pairwise([low, *(low + cut for cut in cuts), high]))


@lru_cache(256)
def _rule(size: int) -> tuple[Array, Array, Array]:
    """Whole numbers near the Chebyshev points, their weights, and the map to `size` × the last two coefficients."""
    if size <= _POINTS:
        return np.arange(float(size)), np.ones(size), np.zeros((size, 2))
    span, order = float(size - 1), np.arange(float(_POINTS))
    nodes = np.clip(np.rint(lobatto(_POINTS).nodes * span), order, span - order[::-1])
    to_series = np.linalg.inv(_chebyshev(nodes / span))
    if size <= _LISTED:
        sums = _chebyshev(np.arange(size) / span).sum(axis=0)
    else:  # Euler and Maclaurin, with the polynomials' odd derivatives at the ends
        squares, step = order[::2] ** 2, 2 / span
        third = squares * (squares - 1) * (squares - 4) / 15
        sums = np.zeros(_POINTS)
        sums[::2] = span / (1 - squares) + 1 + step * squares / 6 - step**3 * third / 360
    return nodes, sums @ to_series, span * to_series[-2:].T


def _chebyshev(places: Array) -> Array:
    """A row of the polynomials' values for each place from 0 to 1."""
    values: Array = np.cos(np.outer(np.arccos(2 * places - 1), np.arange(_POINTS)))
    return values
