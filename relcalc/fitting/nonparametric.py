"""The share of units failed by each age, with no law assumed: Turnbull's estimate.

Where every failure has a known age, its first round gives the Kaplan-Meier estimate, and it stops there.
"""

from typing import NamedTuple

import numpy as np

from relcalc.fitting.life_data import LifeData
from relcalc.numerics.arrays import TINY, Array, quiet

_SETTLED = 1e-7  # the change in any chance, in one round
_MOST_WORK = 50_000_000  # rounds times rows
_MOST_ROUNDS = 5000
_NO_MASS = 1e-3  # of a unit: what the iteration is still draining from an age that should have none


class Steps(NamedTuple):
    """The chance of surviving just before and just after each age at which the estimate falls."""

    ages: Array
    before: Array
    after: Array
    exact: bool  # every failure has a known age


@quiet()
def steps(data: LifeData) -> Steps:
    """The estimate of survival, conditional on surviving to the first `entry`."""
    failed = np.isfinite(data.upper)
    lower, upper, count, _ = data.rows(failed)
    starts = np.where(lower == upper, np.nextafter(lower, 0), lower)
    ages = np.unique(upper)
    # Mass can lie only where an interval's end directly follows another's start.
    openings = np.sort(np.concatenate([starts, data.lower[~failed]]))
    ages = ages[np.diff(np.searchsorted(openings, ages), prepend=0) > 0]
    size = ages.size + 1

    def tally(times: Array, weights: Array) -> Array:
        return np.bincount(np.searchsorted(ages, times, "right"), weights, size).cumsum()[:-1]

    entries = data.entry.copy()
    entries[failed] = np.minimum(entries[failed], starts)
    watched = tally(entries, data.counts) - tally(data.lower[~failed], data.counts[~failed])
    first, past = np.searchsorted(ages, starts, "right"), np.searchsorted(ages, upper, "right")
    sure = past - first == 1
    known = np.bincount(first[sure], count[sure], size)[:-1]
    first, past, count = first[~sure], past[~sure], count[~sure]
    survival = np.linspace(1.0, 0.5, size)
    for _round in range(max(min(_MOST_ROUNDS, _MOST_WORK // (size + count.size)), 20)):
        share = count / np.maximum(survival[first] - survival[past], TINY)
        spread = (np.bincount(first, share, size) - np.bincount(past, share, size)).cumsum()[:-1]
        failures = known - np.diff(survival) * spread
        hazard = np.clip(np.nan_to_num(failures / (watched - failures.cumsum() + failures)), 0.0, 1.0)
        previous, survival = survival, np.append(1.0, np.cumprod(1 - hazard))
        if not count.size or np.abs(survival - previous).max() < _SETTLED:
            break
    kept = failures > _NO_MASS
    return Steps(ages[kept], survival[:-1][kept], survival[1:][kept], bool((lower == upper).all()))
