"""Gauss-Legendre panels, with an error estimate and running integrals from the same nodes."""

from functools import cache
from typing import NamedTuple

import numpy as np

from relcalc.numerics.arrays import TINY, Array, Mask


class Gauss(NamedTuple):
    nodes: Array  # rising, on [0, 1]
    weights: Array  # sum to 1
    last_terms: Array  # values @ last_terms are the two highest Legendre coefficients
    running: Array  # values @ running are the integrals from 0 to each node

    def residue(self, values: Array) -> Array:
        """The error of the interpolating polynomial, and so of a running integral."""
        last = np.abs(values @ self.last_terms)
        return last[..., 0] + last[..., 1]

    def integrate(self, values: Array, singular: Mask) -> tuple[Array, Array]:
        """The integrals along the last axis, and their errors.

        The rule is exact to twice the polynomial's degree, so its relative error is about the residue's square.
        The power 1.5 leaves a margin, as in QUADPACK. That does not hold on a panel that may be `singular` at an end.
        """
        integral, residue = values @ self.weights, self.residue(values)
        return integral, residue * np.where(
            singular, 1.0, np.minimum(np.sqrt(residue / (np.abs(integral) + TINY)), 1.0)
        )


@cache
def gauss(points: int) -> Gauss:
    # Golub and Welsch: the nodes are the eigenvalues of the Legendre recurrence.
    degree = np.arange(1, points)
    x = np.linalg.eigvalsh(np.diag(degree / np.sqrt(4.0 * degree**2 - 1), -1))
    legendre = np.ones((points + 1, points))
    legendre[1] = x
    for n in range(1, points):
        legendre[n + 1] = ((2 * n + 1) * x * legendre[n] - n * legendre[n - 1]) / (n + 1)
    norms = 2 * np.arange(points)[:, None] + 1
    weights = 1 / (norms * legendre[:-1] ** 2).sum(axis=0)
    to_series = (norms * legendre[:-1] * weights).T
    integrals = np.vstack([x + 1, legendre[2:] - legendre[:-2]]) / (2 * norms)
    return Gauss((1 + x) / 2, weights, to_series[:, -2:].copy(), to_series @ integrals)
