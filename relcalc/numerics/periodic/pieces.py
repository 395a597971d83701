"""Adaptive integrals of several functions over many pieces at once. The functions are smooth inside each piece."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from relcalc.numerics.arrays import EPSILON, TINY, Array, Indices
from relcalc.numerics.quadrature.chebyshev import lobatto
from relcalc.numerics.times import Times

TOLERANCE = 5e-10  # on the last Chebyshev coefficients, which is the error reported; the integral is far better
_INSET = 1e-13  # of a panel's width: its end nodes stand this far inside, so that they see their own side of a jump
_BLOCK = 1 << 15  # the most times in one call of the integrand
_ROUNDS = 80  # enough to close in on a density like t^-0.8
_PANELS_PER_PIECE, _SPARE_PANELS = 40, 4000  # refinement stops when it has made this many
_EVEN = np.array([0, 0.25, 0.5, 0.75, 1])
_GRADED = np.array([0, 1 / 128, 1 / 32, 1 / 6, 1])  # a repair that a test starts is over early in the piece


class Values(NamedTuple):
    """A row for each function, and the absolute errors."""

    value: Array
    error: Array


Integrand = Callable[[Times], Values]


class Pieces(NamedTuple):
    origin: Array
    width: Array
    total: Indices  # the number of the total that each adds to


def integrate(function: Integrand, pieces: Pieces, points: int) -> Values:
    """A column for each total. A value that is not finite counts as 0, as at the pole of a density."""
    rule, count = lobatto(points), int(pieces.total.max()) + 1
    nodes = np.clip(rule.nodes, _INSET, 1 - _INSET)
    origin, width, total = pieces
    low, shares = np.zeros_like(origin), np.bincount(total)
    budget = _PANELS_PER_PIECE * origin.size + _SPARE_PANELS
    done = errors = np.zeros(1)
    for rounds_left in reversed(range(_ROUNDS)):
        times = Times(origin.repeat(points), (low[:, None] + width[:, None] * nodes).ravel())
        values, inherited = (each.reshape(-1, origin.size, points) for each in _in_blocks(function, times))
        parts, residue, inherited = values @ rule.weights, rule.residue(values), inherited @ rule.weights
        parts, residue, inherited = parts * width, residue * width, inherited * width
        size = np.abs(done) + _sums(total, np.abs(parts), count)
        allowed = TOLERANCE * (np.abs(parts) + (size / shares)[:, total] / 8) + 2 * inherited + TINY
        rough = (residue > allowed).any(axis=0) & (width > 64 * EPSILON * low)
        budget -= 4 * int(rough.sum())
        rough &= budget > 0 and rounds_left > 0
        done = done + _sums(total[~rough], parts[:, ~rough], count)
        errors = errors + _sums(total[~rough], (residue + inherited + _INSET * np.abs(parts))[:, ~rough], count)
        if not rough.any():
            break
        cuts = np.where(low[rough, None] == 0, _GRADED, _EVEN) * width[rough, None]
        origin, total = origin[rough].repeat(4), total[rough].repeat(4)
        low, width = (low[rough, None] + cuts[:, :-1]).ravel(), np.diff(cuts).ravel()
    return Values(done, errors)


def _in_blocks(function: Integrand, times: Times) -> Array:
    blocks = [function(times.take(slice(start, start + _BLOCK))) for start in range(0, times.origin.size, _BLOCK)]
    rows: Array = np.concatenate(blocks, axis=2)
    rows[~np.isfinite(rows)] = 0.0
    return rows


def _sums(index: Indices, rows: Array, count: int) -> Array:
    if count == 1:
        return np.array(rows.sum(axis=1, keepdims=True))
    return np.array([np.bincount(index, row, count) for row in rows])
