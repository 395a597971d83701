"""How the relative tolerance loosens for values far smaller than anyone reports."""

import numpy as np

from relcalc.numerics.arrays import Array

FLOOR = 1e-200  # a smaller value may be taken for 0
_STRICT = 1e-40  # down to here, the whole tolerance holds


def slack(value: Array) -> Array:
    """The factor on a relative tolerance: 1 down to 1e-40, and ten times more for every twelve decades below."""
    factor: Array = np.maximum(_STRICT / np.maximum(value, FLOOR * 1e-100), 1.0) ** (1 / 12)
    return factor
