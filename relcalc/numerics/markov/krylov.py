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

from relcalc.numerics.arrays import EPSILON, TINY, Array, Mask
from relcalc.numerics.markov.chain import Effort
from relcalc.numerics.markov.occupation import Solver

REACH = 16  # the longest stretch, in units of h
_GRID = 1024  # steps in it
_ELAPSED = np.maximum(np.linspace(0, REACH, _GRID + 1), 1)  # times that R has acted
_STENCIL = 10
_MOST_VECTORS = 40
_CHECKS = (2, 4, 6, 9, 12, 16, 20, 24, 28, 32, 36, _MOST_VECTORS)
_TOLERANCE = 1e-11  # on the readings
_STRICT, _MOST_SLACK = 1e-20, 1e3  # the tolerance loosens as the first reading falls below this, by up to that
_STATE_SLACK = 30  # factor on the tolerance for the scaled states, most of which never matter
_NOISE_SLACK = 100  # factor on the tolerance for the bound on rounding
_SHIFTED = 4  # what the solver is given and what is taken away, for each unit of a basis vector's largest entry
_IGNORED = 1e-20  # states this far below the smallest reading are not scaled up any further


class Projected:
    """The chain over a stretch of time, by projection on a Krylov space.

    The stretch ends where two spaces of different size stop agreeing, so `length` may be 0. States that are not
    `moving` are held still, so that the rest can fall by many orders of magnitude and keep their digits.
    """

    def __init__(self, solver: Solver, h: float, vector: Array, moving: Mask, readings: Array, effort: Effort) -> None:
        held, vector = vector * ~moving, vector * moving
        scale = _scale(solver, h, vector, readings)
        basis = np.empty((_MOST_VECTORS + 1, vector.size))
        norm = float(np.linalg.norm(vector / scale))
        basis[0] = vector / scale / norm
        scaled, constant = readings * (norm * scale[:, None]), held @ readings
        slack = np.clip((_STRICT / ((vector + held) @ readings[:, 0] + TINY)) ** 0.2, 1, _MOST_SLACK)
        self._step, self.length = h * REACH / _GRID, 0.0
        before, steps = np.zeros((1, _GRID + 1)), 2 * _STENCIL
        for matrix, whole in _arnoldi(solver, h, scale, moving, basis):
            size = len(matrix)
            effort.spend(1e6 + 4 * size * vector.size)
            path, seen = _path(matrix), basis[:size] @ scaled
            change = np.zeros_like(path) if whole else path - np.pad(before, ((0, size - len(before)), (0, 0)))
            values, before = seen.T @ path + constant[:, None], path
            sizes, least = np.abs(path).max(axis=0), np.maximum(values, 1e-280)
            errors = ((np.abs(seen.T @ change) + _roughness(values)) / least).max(axis=0)
            drift = norm * np.abs(change).max(axis=0) / np.minimum(sizes, 1.0) / _STATE_SLACK
            # Both spaces share the solver's errors, which are in proportion to the scale and not to the readings.
            peaks = np.minimum(_SHIFTED * np.abs(basis[:size]).max(axis=1) @ np.abs(path), sizes)
            noise = solver.error * _ELAPSED * peaks * ((moving @ scaled)[:, None] / least).max(axis=0)
            allowed = max(_TOLERANCE * slack, 50 * solver.error)
            sound = int(np.append(np.maximum(errors, noise / _NOISE_SLACK) <= allowed, False).argmin())
            good = int(np.flatnonzero(drift[:sound] <= allowed).max(initial=-1)) + 1  # the states count only at the end
            if good > steps:
                steps, self._values = good, values.T[:good]
                self.length = (good - 1) * self._step
                self.error = float((2 * errors + noise)[:good].max() + drift[good - 1])
                self.error += REACH * solver.error + _GRID * EPSILON
                self.end: Array = held + np.maximum(path[:, good - 1] @ basis[:size] * (norm * scale), 0.0)
            if good > _GRID or (good == steps and np.maximum(errors, drift)[good] <= _TOLERANCE):  # only noise stops it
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


def _scale(solver: Solver, h: float, vector: Array, readings: Array) -> Array:
    """A rough size for each state's probability, now or in the near future."""
    once = solver(vector) / h
    smallest = (once @ readings / (readings.max(axis=0) + TINY)).min()
    scale: Array = vector + once + solver(once, once * h) / h + max(_IGNORED * smallest, 1e-290)
    return scale


def _arnoldi(solver: Solver, h: float, scale: Array, moving: Mask, basis: Array) -> Iterator[tuple[Array, bool]]:
    """Fills the basis. Gives R's projection on it as it grows, and whether R keeps to that space."""
    matrix, lift = np.zeros((_MOST_VECTORS + 1, _MOST_VECTORS)), solver(scale)
    for size in range(1, _MOST_VECTORS + 1):
        # The solver takes no negative entries, so a multiple of the scale is added and its image taken away.
        shift = 1.5 * np.abs(basis[size - 1]).max()
        image = (solver((basis[size - 1] + shift) * scale, shift * lift) - shift * lift) / (h * scale) * moving
        for _ in range(2):
            overlap = basis[:size] @ image
            matrix[:size, size - 1] += overlap
            image -= overlap @ basis[:size]
        matrix[size, size - 1] = rest = np.linalg.norm(image)
        whole = bool(rest <= 4 * EPSILON)
        if whole or size in _CHECKS:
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
    differences = np.abs(np.diff(values, _STENCIL)) / 80
    padded: Array = np.concatenate([differences[:, :1].repeat(_STENCIL, axis=1), differences], axis=1)
    return padded
