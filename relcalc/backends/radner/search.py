"""The first float at which a condition holds."""

from collections.abc import Callable

import numpy as np

from relcalc.numerics.arrays import Array, Mask

_SECTIONS = 64


def first_where(holds: Callable[[Array], Mask], low: Array, high: Array) -> Array:
    """For each pair, the least float in [low, high] from which on the condition holds; `high` if there is none.

    `holds` takes a row of points for each pair. Floats from 0 up are ordered as their bits are, so cutting the range
    of the bits finds any magnitude to the last digit in 11 rounds, and is as sure at a jump as at a root.
    """
    before, after = low.view(np.int64) - 1, high.view(np.int64)
    rows, cuts = np.arange(low.size), np.arange(_SECTIONS + 1)
    while (after - before > 1).any():
        step = (after - before - 1) // _SECTIONS + 1
        bits = np.minimum(before[:, None] + step[:, None] * cuts, after[:, None])
        met = holds(np.ascontiguousarray(bits[:, 1:]).view(np.float64)) | (bits[:, 1:] == after[:, None])
        first = met.argmax(axis=1)
        before, after = bits[rows, first], bits[rows, first + 1]
    return after.view(np.float64)
