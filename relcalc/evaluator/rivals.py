"""The choice between an asymptotic formula and a simulation, by their stated errors."""

from collections.abc import Callable

import numpy as np

from relcalc.errors import UnsolvableError
from relcalc.evaluator.solution import Solution
from relcalc.lifetimes.base import Lifetime
from relcalc.numerics.arrays import quiet
from relcalc.numerics.times import Times

# Relative errors that a simulation of the default size seldom beats. Where the mean is this good, failures are rare,
# and a simulation of rare failures stops at the second.
_GOOD_MEAN, _GOOD_CHANCE = 5e-3, 2e-2


def more_accurate(
    calculated: Solution[Lifetime], simulate: Callable[[str], Solution[Lifetime]], times: tuple[float, ...]
) -> Solution[Lifetime]:
    """The calculated solution, unless a simulation states a smaller error. `simulate` is told why it is needed."""
    with quiet():  # a sample cannot show that a chance is exactly 0
        possible = Times.of(times).take(calculated.answer.at(Times.of(times)).failure > 0) if times else None
    error = _worst_error(calculated.answer, possible)
    if error <= _GOOD_CHANCE and _worst_error(calculated.answer, None) <= _GOOD_MEAN:
        return calculated
    try:
        simulated = simulate(f"the {calculated.backend} method has an error of {100 * error:.2g}% here")
    except UnsolvableError:
        return calculated
    return simulated if _worst_error(simulated.answer, possible) < error else calculated


@quiet()
def _worst_error(lifetime: Lifetime, times: Times | None) -> float:
    """The largest relative error among the mean and the values of F at the given times."""
    mean = lifetime.moments.mean
    shares = [lifetime.moments.mean_error / mean if 0 < mean < np.inf else 0.0]
    if times is not None and times.origin.size:
        _, failure, error = lifetime.error_estimate(times)
        shares.extend(error / failure)
    return float(np.nan_to_num(shares, nan=np.inf, posinf=np.inf).max())
