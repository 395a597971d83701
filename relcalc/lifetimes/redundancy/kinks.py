"""The breaks of a distribution that is an integral over others."""

import math
from collections.abc import Iterable

import numpy as np

from relcalc import limits
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Breaks, Lifetime, merged
from relcalc.numerics.arrays import quiet
from relcalc.numerics.times import SNAP, Times

_SMOOTH = 4.5  # a kink of higher order costs less to resolve by halving than to treat as a break
_ANCHORS = 8  # the most breaks kept that mark a narrow peak and no kink


def live_breaks(lifetime: Lifetime) -> Breaks:
    """The breaks within the lifetime's range: the first is where failures start, and the last where they may end."""
    times = sorted(lifetime.breaks)
    if len(times) == 1:
        return lifetime.breaks
    with quiet():
        early = np.count_nonzero(lifetime.at(Times.just_before(times[1:])).failure == 0)
        late = np.count_nonzero(lifetime.at(Times.of(times[:-1])).survival == 0)
    return {time: lifetime.breaks[time] for time in times[early : max(len(times) - late, early + 1)]}


def summed(first: Breaks, second: Breaks, slope: float = 1.0) -> list[tuple[float, float]]:
    """The breaks of slope × X + Y."""
    if slope == 0:  # all of X is then one point mass
        return list(second.items())
    if len(first) * len(second) > 1000 * limits.KINKS:
        raise UnsolvableError(f"its members have too many kinks and jumps (the limit is {limits.KINKS})")
    return [(slope * a + b, p + q) for a, p in first.items() for b, q in second.items()]


def kinks(candidates: Iterable[tuple[float, float]], ends: Iterable[float] = ()) -> Breaks:
    """The candidates worth keeping: the sharp ones, the first and the last, and any at which a tail may vanish."""
    every = merged(candidates)
    ends = (min(every), max(every), *ends)
    anchors = sum(order == math.inf for order in every.values()) <= _ANCHORS
    kept = {
        time: order
        for time, order in every.items()
        if order < _SMOOTH or (anchors and order == math.inf) or any(abs(time - end) <= SNAP * abs(end) for end in ends)
    }
    if len(kept) > limits.KINKS:
        raise UnsolvableError(f"its distribution has {len(kept):,} kinks and jumps, past the limit of {limits.KINKS}")
    return kept
