"""Roots of many monotone functions at once."""

from collections.abc import Callable

import numpy as np

from relcalc.numerics.arrays import EPSILON, Array, Indices

_CLOSE = 1e-7  # from a residual this small, Newton's step leaves about its square
_NEWTON_ROUNDS = 12  # after these, every other step bisects, which a wrong slope cannot stall
_MAX_ROUNDS = 150


def bracketed_newton(
    function: Callable[[Indices, Array], tuple[Array, Array]], below: Array, above: Array, guess: Array
) -> Array:
    """Where each function crosses 0, between an argument at which it is below 0 and one at which it is not.

    `function(which, x)` gives the values and slopes of the functions numbered `which`.
    """
    root = np.empty_like(guess)
    which, x = np.arange(guess.size), guess
    for step in range(_MAX_ROUNDS):
        value, slope = function(which, x)
        short = value < 0
        below, above = np.where(short, x, below), np.where(short, above, x)
        newton = x - value / slope
        inside = (newton - below) * (newton - above) <= 0
        settled = inside & (np.abs(value) < _CLOSE) & (np.abs(newton - x) < _CLOSE)
        root[which] = np.where(settled, newton, above)
        going = ~settled & (np.abs(above - below) > 2 * EPSILON * np.maximum(np.abs(x), 1))
        if not going.any():
            break
        trusted = inside & (newton != x) & (step < _NEWTON_ROUNDS or step % 2 == 0)
        x = np.where(trusted, newton, (below + above) / 2)
        which, x, below, above = which[going], x[going], below[going], above[going]
    return root
