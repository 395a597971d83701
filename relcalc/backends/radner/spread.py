"""How much F(t) differs between the systems of one class: the paper's section 6."""

import numpy as np

from relcalc import limits
from relcalc.backends.radner.schedule import Schedule
from relcalc.backends.radner.stage import Stage
from relcalc.numerics.arrays import EPSILON, Array
from relcalc.numerics.tails import Tails

_STAGES = 5 * limits.SERIES_PARALLEL_STAGES  # few times are asked for, so more stages can be afforded


def variance_between(weights: Array, kinds: Tails) -> Array:
    """The variance of F between kinds, which have a row each, from whichever tail is the smaller."""
    tail = np.where(weights @ kinds.failure < 0.5, kinds.failure, kinds.survival)
    gaps = tail - tail[weights.argmax()]
    variance: Array = weights @ (gaps - weights @ gaps) ** 2
    return variance


def finite_variance(stage: Stage, schedule: Schedule, part: Tails, variance: Array, link: Tails | None) -> Array:
    """NaN where the order is too high to follow and the variance has not come to rest."""
    state = np.array([part.survival, part.failure, variance])
    for done in range(min(schedule.order, _STAGES)):
        tails = Tails(state[0], state[1], np.zeros_like(variance))
        new = np.array([*stage.apply(tails, link)[:2], stage.variance(tails, state[2], link)])
        if schedule.mixed and done + 1 < schedule.order:
            # The next stage draws from done + 2 orders, whose different means add to the variance.
            weights, pair = np.array([done + 1, 1]) / (done + 2), np.array([state, new])
            new = weights[0] * state + weights[1] * new
            new[2] += variance_between(weights, Tails(*pair.swapaxes(0, 1)))
        resting = (np.abs(new - state) <= 4 * EPSILON * new + 1e-320).all(axis=0)
        state = new
        if resting.all() and not schedule.mixed:
            break
    return state[2] if schedule.order <= _STAGES else np.where(resting, state[2], np.nan)


def limit_variance(stage: Stage, limit: Tails, variance: Array, link: Tails | None) -> Array:
    """With F at its fixed point, the variance goes on to a fixed point of its own."""
    whole = limit.survival * limit.failure
    # The paper's equation 12: each system has either failed or not. It needs perfect connections, a fixed point that
    # does not repel, and some group of more than one.
    decided = (stage.slope(limit, link) <= 1 + 1e-9) & (link is None or link.failure == 0)
    decided &= stage.series.largest * stage.parallel.largest > 1
    variance = np.where(decided, 0.0, np.minimum(variance, whole))
    for _ in range(_STAGES):
        previous, variance = variance, np.where(decided, whole, stage.variance(limit, variance, link))
        resting = np.abs(variance - previous) <= 4 * EPSILON * variance + 1e-320
        if resting.all():
            break
    return np.where(resting, variance, np.nan)
