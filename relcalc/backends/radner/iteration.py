"""Many stages at once. Wherever T is a straight line to the last digit, any number of stages is one step."""

from collections.abc import Callable

import numpy as np

from relcalc import limits
from relcalc.backends.radner.fixed_points import taken
from relcalc.backends.radner.schedule import Schedule
from relcalc.backends.radner.stage import Stage
from relcalc.numerics.arrays import EPSILON, TINY, Array, Mask
from relcalc.numerics.tails import Tails

_SKIP_EVERY = 4  # stages


def run(
    schedule: Schedule, rows: Array, advance: Callable[[Array, int], None], finished: Callable[[Array], Mask]
) -> Array:
    """Advance each column in place until it is finished. Finished columns cost nothing more."""
    result, which = rows.copy(), np.arange(rows.shape[1])
    for count in range(limits.SERIES_PARALLEL_STAGES + 1):
        done = finished(rows)
        if done.any():
            result[:, which[done]] = rows[:, done]
            rows, which = rows.compress(~done, axis=1), which[~done]
        if not which.size:
            return result
        advance(rows, count)
    raise schedule.too_slow()


def affine(value: Array, forcing: Array, rate: Array | float, stages: Array) -> Array:
    """The value after so many stages of value -> rate × value + forcing."""
    exponent = stages * np.log(np.maximum(rate, TINY * 1e-20))
    total = np.where(rate == 1, stages, np.expm1(exponent) / (rate - 1))
    return np.where(value != 0, value * rate**stages, 0.0) + np.where(forcing != 0, forcing * total, 0.0)


def stages_within(reach: float, value: Array, forcing: Array, rate: Array | float, left: Array) -> Array:
    """For how many of the stages left that value is sure to stay within the reach."""
    size = np.abs(value) + np.abs(forcing) * np.minimum(1 / np.abs(np.subtract(rate, 1)), left)
    stages = np.where(rate > 1, np.floor(np.log(reach / size) / np.log(rate)), left)
    return np.where(size < reach, np.minimum(stages, left), 0.0)


def iterate(stage: Stage, schedule: Schedule, start: Tails, link: Tails | None, left: Array) -> Tails:
    """The tails after the stages that each point has left."""

    def advance(rows: Array, count: int) -> None:
        state, left = rows[:3], rows[3]
        links = None if link is None else Tails(*rows[4:])
        new = np.array(stage.apply(Tails(*state), links))
        resting = None
        if count % _SKIP_EVERY == _SKIP_EVERY - 1 and not schedule.mixed:
            close = np.abs(new - state) <= 4 * EPSILON * new
            resting = close[0] & close[1]
        state[:] = schedule.blend(state, new, left)
        left -= 1
        if resting is not None:
            _skip_at_rest(stage, state, links, left, resting)
            _skip_near_ends(stage, state, links, left)

    rows = run(schedule, np.array([*start, left, *(link or ())]), advance, lambda rows: rows[3] == 0)
    return Tails(rows[0], rows[1], np.fmax(rows[2], 0.0))  # an infinite density at a point where T' is 0 counts as 0


def _skip_at_rest(stage: Stage, state: Array, link: Tails | None, left: Array, resting: Mask) -> None:
    """Skip the remaining stages of the points that are on a fixed point, where only the density still changes."""
    if resting.any():
        survival, failure, density = state[:, resting]
        point, link = Tails(survival, failure, np.zeros_like(density)), taken(link, resting)
        state[2, resting] = affine(density, stage.apply(point, link).density, stage.slope(point, link), left[resting])
        left[resting] = 0


def _skip_near_ends(stage: Stage, state: Array, link: Tails | None, left: Array) -> None:
    survival, failure, density = state
    straight = 1e-15 / (stage.series.largest * stage.parallel.largest) ** 2
    intact, broken, breaking = link or Tails(np.ones_like(left), *np.zeros((2, left.size)))

    rate, gain = stage.slope_at_0, 1 + stage.parallel.single
    reach = straight * min(rate, 1.0)
    if (low := np.flatnonzero(failure < reach)).size:
        stages = stages_within(reach, failure[low], gain * broken[low], rate, left[low])
        failure[low] = affine(failure[low], gain * broken[low], rate, stages)
        density[low] = affine(density[low], gain * breaking[low], rate, stages)
        left[low] -= stages

    reach = straight * min(stage.slope_at_1, 1.0)
    if (high := np.flatnonzero((survival < reach) & (intact > 0))).size:
        rates, nothing = stage.slope_at_1 * intact[high] ** 2, np.zeros(high.size)
        stages = stages_within(reach, survival[high], nothing, rates, left[high])
        from_links = 2 * stages * survival[high] * breaking[high] / intact[high]
        density[high] = affine(density[high] + from_links, nothing, rates, stages)
        survival[high] = affine(survival[high], nothing, rates, stages)
        left[high] -= stages
