"""Array types and floating-point constants."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

EPSILON = 2.0**-52
TINY = 1e-300  # below this, a product of probabilities may have lost digits


def quiet() -> np.errstate:
    """Tails overflow, underflow and take log(0) by design. Usable as a decorator or in `with`."""
    return np.errstate(all="ignore")
