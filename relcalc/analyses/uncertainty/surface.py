"""With a few uncertain numbers, most draws can be read off a polynomial response surface.

The degree is raised step by step. Each step solves the draws that the last polynomial pins down least (discrete Leja
points, which include the most extreme draws) and a few ordinary ones. A polynomial is used only if the one before it
predicted these, and its worst miss counts as the error. Otherwise every draw is solved, and no work has been lost.
"""

import math
from collections.abc import Callable, Iterator
from itertools import combinations, combinations_with_replacement, count
from typing import NamedTuple

import numpy as np
from numpy.polynomial.hermite_e import hermevander

from relcalc.model.distributions import normal_quantile
from relcalc.numerics.arrays import Array, Indices, Mask, quiet

_MOST_TERMS = 340  # of a polynomial; choosing the draws for more takes as long as solving them
_FIRST_DEGREE, _MOST_DEGREE = 2, 14
_LEAST_STEP, _ORDINARY = 10, 4  # draws that test a polynomial: Leja points at the least, and ordinary ones
_CANDIDATES = 1024  # for the Leja points: so many of the first draws, and as many of the outermost
_TOLERANCE = 0.02  # of a figure's interquartile range, in the worst draw; a thousand draws' own error is like it
_NEGLIGIBLE = 1e-3  # a relative error that is accepted however little the figure varies; tables show three digits
_INVISIBLE = 0.02  # likewise for the band, where it is less than the width of a line
_CLOSE_CALL = 3  # times the error in a requirement's margin, within which a draw is solved
_ROWS_AT_ONCE = 10_000


class _Scale(NamedTuple):
    """A function of a figure that may be nearer to a polynomial than the figure is, and its inverse."""

    of: Callable[[Array], Array]
    back: Callable[[Array], Array]


_SCALES = (
    _Scale(np.positive, np.positive),
    _Scale(np.log, np.exp),
    _Scale(lambda chance: np.log(-np.log(chance)), lambda y: np.exp(-np.exp(y))),
    _Scale(lambda chance: np.log(-np.log1p(-chance)), lambda y: -np.expm1(-np.exp(y))),
)


class _Polynomials:
    """Products of Hermite polynomials in the draws' normal scores, in order of degree."""

    def __init__(self, scores: Array, most_terms: int) -> None:
        self._scores, (self.draws, dimensions) = scores, scores.shape
        self.sizes: list[int] = []  # the numbers of terms to try
        for degree in range(_FIRST_DEGREE, _MOST_DEGREE + 1):
            size = math.comb(degree + dimensions, degree)
            if size <= most_terms and (not self.sizes or size >= self.sizes[-1] + _LEAST_STEP):
                self.sizes.append(size)
        terms = (each for degree in count() for each in combinations_with_replacement(range(dimensions), degree))
        self._powers = [
            np.bincount(np.array(next(terms), int), minlength=dimensions) for _ in range(max([0, *self.sizes]))
        ]

    def at(self, rows: Indices, size: int) -> Array:
        basis = np.ones((rows.size, size))
        for scores, powers in zip(self._scores[rows].T, np.transpose(self._powers[:size]), strict=True):
            basis *= hermevander(scores, powers.max())[:, powers]
        return basis

    def leja_points(self, candidates: Indices) -> Iterator[int]:
        """One draw for each term: the pivots of Gaussian elimination (Bos, De Marchi, Sommariva and Vianello)."""
        rest = self.at(candidates, self.sizes[-1]).T.copy()
        while len(rest):
            pivot = int(np.abs(rest[0]).argmax())
            yield int(candidates[pivot])
            rest = rest[1:] - np.outer(rest[1:, pivot], rest[0] / rest[0, pivot])

    def fitted(self, size: int, known: Indices, targets: Array, wanted: Indices) -> Array:
        basis = self.at(known, size)
        norms = np.linalg.norm(basis, axis=0)
        weights = np.linalg.lstsq(basis / norms, targets, rcond=None)[0] / norms[:, None]
        pieces = np.array_split(wanted, wanted.size // _ROWS_AT_ONCE + 1)
        return np.concatenate([self.at(rows, size) @ weights for rows in pieces])


def fill(levels: Array, values: Array, solve: Callable[[Indices], None], margins: slice) -> Array:
    """As `interpolation.fill`. The requirements' values, then their statuses, stand just before their `margins`.

    The band's columns come after them.
    """
    errors, solved = np.zeros_like(values), np.zeros(len(values), bool)
    columns = np.arange(values.shape[1])
    margin = columns[margins]
    status, value = margin - margin.size, margin - 2 * margin.size

    def smooth(rows: Indices) -> Array:
        """A requirement's value and its bound are each smoother than their difference."""
        solve(new := np.unique(rows[~solved[rows]]))
        solved[new] = True
        found = values[rows]
        found[:, margin], found[:, status] = found[:, value] - found[:, margin], 0.0
        return found

    if surface := _surface(levels, smooth, np.where(columns < margins.stop, _NEGLIGIBLE, _INVISIBLE)):
        predicted, error = surface
        predicted[:, margin] = predicted[:, value] - predicted[:, margin]
        error[:, margin] += error[:, value]
        read = ~solved
        for at_margin, at_status in zip(margin, status, strict=True):
            statuses = _statuses(
                predicted[:, at_margin], error[:, at_margin], values[solved][:, [at_margin, at_status]]
            )
            predicted[:, at_status] = statuses
            read &= ~np.isnan(statuses)
        values[read], errors[read], solved[read] = predicted[read], error[read], True
    solve(np.flatnonzero(~solved))
    return errors


def _statuses(margins: Array, errors: Array, known: Array) -> Array:
    """That of the `known` draws on the same side of the bound. NaN if they differ, or if the side is in doubt."""
    statuses = np.full(margins.size, np.nan)
    for sign in (-1, 1):
        side = known[sign * known[:, 0] > 0]
        if side.size:
            clearest = side[np.abs(side[:, 0]).argmax(), 1]
            doubtful = np.abs(side[side[:, 1] != clearest, 0]).max(initial=0.0)  # undecided by the solver's own error
            statuses[sign * margins > _CLOSE_CALL * (errors + doubtful)] = clearest
    return statuses


def _surface(levels: Array, solved: Callable[[Indices], Array], accepted: Array) -> tuple[Array, Array] | None:
    """The values of all draws, and their errors. None if no polynomial passes its test.

    `accepted` has, for each column, a relative error that always passes.
    """
    if math.comb(_FIRST_DEGREE + 1 + levels.shape[1], _FIRST_DEGREE + 1) > (most := min(len(levels) // 2, _MOST_TERMS)):
        return None
    scores = np.vectorize(normal_quantile)(levels)
    polynomials, draws = _Polynomials(scores, most), np.arange(len(levels))
    candidates = np.union1d(draws[:_CANDIDATES], np.argsort((scores**2).sum(axis=1))[-_CANDIDATES:])
    points, known, last = polynomials.leja_points(candidates), draws[:0], 0
    for step, size in enumerate(polynomials.sizes):
        new = np.setdiff1d([*(next(points) for _ in range(size - last)), *draws[: _ORDINARY * (step + 1)]], known)
        new = new if last else np.union1d(new, _outermost(scores))
        known = np.append(known, new)
        rows = solved(known)
        constant = (rows == rows[0]).all(axis=0) | np.isnan(rows).all(axis=0)
        if not new.size or constant.all() or not np.isfinite(rows[:, ~constant]).all():
            return None
        if last and (test := _tested(polynomials, last, known, new.size, rows[:, ~constant], accepted[~constant])):
            values, errors = np.tile(rows[0], (draws.size, 1)), np.zeros((draws.size, constant.size))
            for scale, chosen, misses in test:
                at = np.flatnonzero(~constant)[chosen]
                with quiet():
                    found = polynomials.fitted(size, known, scale.of(rows[:, at]), draws)
                    values[:, at] = scale.back(found)
                    errors[:, at] = np.abs(scale.back(found + misses) - scale.back(found - misses)) / 2
            chances = ((rows >= 0) & (rows <= 1)).all(axis=0) & (rows == 1).any(axis=0)  # which must stay at most 1
            values[:, chances] = np.minimum(values[:, chances], 1.0)
            return values, errors
        last = size
    return None


def _outermost(scores: Array) -> Indices:
    """In each input, and in each sum and difference of two. A draw that is not valid is likeliest to be among them."""
    pairs = [first + sign * second for first, second in combinations(scores.T, 2) for sign in (-1, 1)]
    directions = np.vstack([scores.T, *pairs])
    return np.union1d(directions.argmin(axis=1), directions.argmax(axis=1))


@quiet()
def _tested(
    polynomials: _Polynomials, size: int, known: Indices, new: int, rows: Array, accepted: Array
) -> list[tuple[_Scale, Mask, Array]] | None:
    """Fit all but the last `new` rows, and predict those. None if some column is missed on every scale.

    Otherwise each scale, the columns that it suits best, and their worst misses on it.
    """
    ordinary = np.arange(min(polynomials.draws, _CANDIDATES))
    misses, shares = [], []
    for scale in _SCALES:
        usable = np.isfinite(targets := scale.of(rows)).all(axis=0)
        targets[:, ~usable] = 0.0
        found = polynomials.fitted(size, known[:-new], targets[:-new], np.append(known[-new:], ordinary))
        misses.append(np.abs(found[:new] - targets[-new:]).max(axis=0))
        share = misses[-1] / np.ptp(np.quantile(found[new:], [0.25, 0.75], axis=0), axis=0)
        close = (np.abs(scale.back(found[:new]) - rows[-new:]) <= accepted * np.abs(rows[-new:])).all(axis=0)
        shares.append(np.where(usable & ((share <= _TOLERANCE) | close), np.nan_to_num(share), np.inf))
    if np.isinf(shares).all(axis=0).any():
        return None
    best = np.argmin(shares, axis=0)
    return [(scale, best == at, misses[at][best == at]) for at, scale in enumerate(_SCALES) if at in best]
