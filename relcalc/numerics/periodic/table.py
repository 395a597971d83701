"""Smooth functions that are dear to evaluate, as polynomials on panels, with the running integral of the first."""

from collections.abc import Callable

import numpy as np

from relcalc.errors import UnsolvableError
from relcalc.numerics.arrays import Array, Indices
from relcalc.numerics.periodic.pieces import Values
from relcalc.numerics.quadrature.chebyshev import Piecewise, lobatto, subdivided

_POINTS = 17
_TOLERANCE = 2e-9  # of a panel's own size; the functions are not known much better
_SLIGHT = 1e-13  # of a function's whole integral: a panel that adds less to its error is good enough
_MOST_PANELS = 3000
_INSET = 1e-12  # the end nodes stand this far inside a panel, so that they see their own side of a jump


class Table:
    """`error` is relative. The functions are taken as 0 after the last edge."""

    def __init__(self, functions: Callable[[Array], Values], edges: Array) -> None:
        rule, low, high = lobatto(_POINTS), edges[:-1], edges[1:]
        nodes, kept, total = np.clip(rule.nodes, _INSET, 1 - _INSET), [], np.zeros((1, 1))
        errors, count = np.zeros((1, 1)), 0
        while low.size:
            if (count := count + low.size) > _MOST_PANELS:
                raise UnsolvableError("its failures are too regular to tabulate")
            width = high - low
            found = functions((low[:, None] + width[:, None] * nodes).ravel())
            values, known = np.nan_to_num(found, posinf=0.0).reshape(2, -1, low.size, _POINTS)
            parts, residue, known = (
                np.abs(values) @ rule.weights * width,
                rule.residue(values) * width,
                known @ rule.weights * width,
            )
            allowed = _TOLERANCE * parts + 4 * known + _SLIGHT * (total + parts.sum(axis=1, keepdims=True))
            good = (residue <= allowed).all(axis=0) | (width < 1e-11 * high)
            kept.append((low[good], values[:, good]))
            total = total + parts[:, good].sum(axis=1, keepdims=True)
            errors = errors + (residue + known)[:, good].sum(axis=1, keepdims=True)
            _, low, high = subdivided(low[~good], high[~good], np.full(np.count_nonzero(~good), 3))
        starts = np.concatenate([each for each, _ in kept])
        values = np.concatenate([each for _, each in kept], axis=1)[:, np.argsort(starts)]
        self._edges = np.append(np.sort(starts), edges[-1])
        self.error = _TOLERANCE + float((errors / np.maximum(total, 1e-300)).max())
        running = values[0] @ _running() * np.diff(self._edges)[:, None]
        self._before = np.append(0.0, np.cumsum(running[:, -1]))
        self._pieces = Piecewise(np.concatenate([running[None], values]))

    def over(self, start: Array, span: Array) -> Array:
        """Rows of the first function's integral over each span, and of each function at the span's end."""
        (first, opening), (last, rows) = self._at(start), self._at(start + span)
        rows[0] += self._before[last] - self._before[first] - opening[0]
        rows[1:] *= start + span <= self._edges[-1]
        return np.maximum(rows, 0.0)

    def _at(self, times: Array) -> tuple[Indices, Array]:
        edges = self._edges
        panel = np.searchsorted(edges[1:-1], times, side="right")
        return panel, self._pieces(panel, np.minimum((times - edges[panel]) / (edges[panel + 1] - edges[panel]), 1.0))


def _running() -> Array:
    """From the values at the nodes to the integrals from 0 to each node."""
    from numpy.polynomial import chebyshev

    rule = lobatto(_POINTS)
    series = chebyshev.chebint(rule.to_series.T, lbnd=-1, scl=0.5)
    return np.array(chebyshev.chebval(2 * rule.nodes - 1, series))
