"""A large stiff chain over a long time, in the space spanned by powers of the resolvent R = (1 - hQ)^-1.

R comes from a solver without subtraction, and it damps fast modes whatever their speed, so the cost does not depend
on stiffness. States are scaled by their own size, so that small ones weigh as much as large ones.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relcalc.numerics.arrays import EPSILON, TINY, Array
from relcalc.numerics.markov.chain import Effort
from relcalc.numerics.markov.occupation import Solver

REACH = 16  # the longest stretch, in units of h
_GRID = 1024  # steps in it
_STENCIL = 10
_MOST_VECTORS = 40
_TOLERANCE = 1e-11  # on the readings
_STATE_SLACK = 1e3  # the scaled states, most of which never matter, may be this much worse
_IGNORED = 1e-20  # states this far below the smallest reading are not scaled up any further


class Projected:
    """As much of the stretch as two spaces of different size agree on; `length` is 0 if that is none."""

    def __init__(self, solver: Solver, h: float, vector: Array, readings: Array, effort: Effort) -> None:
        once = solver(vector) / h
        smallest = (once @ readings / (readings.max(axis=0) + TINY)).min()
        scale = vector + once + solver(once, once * h) / h + max(_IGNORED * smallest, 1e-290)
        basis = np.empty((_MOST_VECTORS + 1, vector.size))
        norm = float(np.linalg.norm(vector / scale))
        basis[0] = vector / scale / norm
        scaled = readings * (norm * scale[:, None])
        self._step, self.length = h * REACH / _GRID, 0.0
        before, steps = np.zeros((1, _GRID + 1)), 2 * _STENCIL
        for matrix, whole in _arnoldi(solver, h, scale, basis):
            size = len(matrix)
            effort.spend(1e6 + 4 * size * vector.size)
            path, seen = _path(matrix), basis[:size] @ scaled
            change = path.copy()
            change[: len(before)] -= path[: len(before)] if whole else before
            change[len(before) :] *= not whole
            values, before = path.T @ seen, path
            noise = np.abs(path.T) @ np.abs(seen) * solver.error / 16
            errors = ((np.abs(change.T @ seen) + noise + _roughness(values)) / np.maximum(values, 1e-280)).max(axis=1)
            drift = np.linalg.norm(change, axis=0) * norm / _STATE_SLACK
            tolerance = max(_TOLERANCE, 100 * solver.error)
            good = int(np.append(np.maximum(errors, drift) <= tolerance, False).argmin())
            if good > steps:
                steps, self._values = good, values[:good]
                self.length, self.error = (good - 1) * self._step, float(errors[:good].max()) + REACH * solver.error
                self.end: Array = np.maximum(path[:, good - 1] @ basis[:size] * (norm * scale), 0.0)
            if good > _GRID:
                break

    def read(self, times: Array) -> Array:
        """Lagrange interpolation on the grid."""
        position, nodes = times / self._step, np.arange(_STENCIL)
        first = np.clip(position.astype(np.intp) - _STENCIL // 2 + 1, 0, len(self._values) - _STENCIL)
        gaps = (position - first)[:, None] - nodes
        total = np.zeros((times.size, self._values.shape[1]))
        for node in nodes:
            others = nodes != node
            total += (gaps[:, others] / (node - nodes[others])).prod(axis=1)[:, None] * self._values[first + node]
        return np.maximum(total, 0.0)


def _arnoldi(solver: Solver, h: float, scale: Array, basis: Array) -> Iterator[tuple[Array, bool]]:
    """Fills the basis. Gives R's projection on it as it grows, and whether R keeps to that space."""
    matrix, lift = np.zeros((_MOST_VECTORS + 1, _MOST_VECTORS)), solver(scale)
    for size in range(1, _MOST_VECTORS + 1):
        # The solver takes no negative entries, so a multiple of the scale is added and its image taken away.
        shift = 1.5 * np.abs(basis[size - 1]).max()
        image = (solver((basis[size - 1] + shift) * scale, shift * lift) - shift * lift) / (h * scale)
        for _ in range(2):
            overlap = basis[:size] @ image
            matrix[:size, size - 1] += overlap
            image -= overlap @ basis[:size]
        matrix[size, size - 1] = rest = np.linalg.norm(image)
        whole = bool(rest <= 4 * EPSILON)
        if whole or size % 2 == 0:
            yield matrix[:size, :size], whole
        if whole or not np.isfinite(rest):
            return
        basis[size] = image / rest


def _path(matrix: Array) -> Array:
    """The coordinates at each grid time. One step is exp(z) with z = (1 - 1/R) step / h, and R may be singular.

    So it is taken from Padé's [5/6] approximant, whose factors are multiplied through by R.
    """
    size = len(matrix)
    zeros, poles = _pade()
    z = (matrix - np.eye(size)) * (REACH / _GRID)
    path = np.eye(size, 1)
    try:
        factors = np.linalg.solve(matrix - z / poles[:, None, None], [*(matrix - z / zeros[:, None, None]), matrix])
    except np.linalg.LinAlgError:
        return np.full((size, _GRID + 1), np.nan)
    step = np.linalg.multi_dot(list(factors)).real
    while path.shape[1] <= _GRID:
        path = np.concatenate([path, step @ path[:, : _GRID + 1 - path.shape[1]]], axis=1)
        step = step @ step
    return path


@cache
def _pade() -> tuple[NDArray[Any], NDArray[Any]]:
    def roots(degree: int, sign: int) -> NDArray[Any]:
        return np.roots([sign**j * math.comb(degree, j) * math.factorial(11 - j) for j in range(degree, -1, -1)])

    return roots(5, 1), roots(6, -1)


def _roughness(values: Array) -> Array:
    """The error of interpolation, from the first difference that the stencil cannot follow."""
    return np.pad(np.abs(np.diff(values, _STENCIL, axis=0)), ((_STENCIL, 0), (0, 0)), mode="edge") / 80
