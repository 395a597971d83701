"""Array types and floating-point constants."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

EPSILON = 2.0**-52
TINY = 1e-300  # below this, a product of probabilities may have lost digits

# Until glibc has freed one large block, it returns the heap's top to the system after nearly every array expression,
# and faulting those pages in again costs a tenth of the time. The block is never touched, so it takes no memory.
np.empty(2**21)


def quiet() -> np.errstate:
    """Silence NumPy's warnings, since tails overflow, underflow and take log(0) by design.

    Use it as a decorator or in `with`.
    """
    return np.errstate(all="ignore")
