"""The mean availability of a series_parallel class whose parts are repaired independently."""

from collections.abc import Sequence

import numpy as np

from relcalc import limits
from relcalc.analyses.availability.values import Standing
from relcalc.backends.radner.bounds import nudged
from relcalc.backends.radner.iteration import iterate
from relcalc.backends.radner.schedule import Schedule
from relcalc.backends.radner.stage import Stage
from relcalc.model.groups import SeriesParallel
from relcalc.model.node import Node
from relcalc.numerics.arrays import EPSILON, TINY
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times


def through_stages(node: Node, parts: Sequence[Standing]) -> Standing:
    """`parts` are the component and any connections. Errors are brackets, as for a life."""
    system, schedule = node.body, Schedule.of(node)
    assert isinstance(system, SeriesParallel)
    if schedule.mixed and schedule.order > limits.SERIES_PARALLEL_STAGES:
        raise schedule.too_slow()
    stage, asked = Stage(system.series_size, system.parallel_size), Times.of(0.0)
    slack = 4 * EPSILON * min(schedule.order, limits.SERIES_PARALLEL_STAGES)

    def run(sign: float) -> Tails:
        component, *link = (
            nudged(part.error_estimate(asked), sign, slack)._replace(density=part.at(asked).density) for part in parts
        )
        left = np.full(component.failure.size, float(schedule.order))
        up, down, frequency = iterate(stage, schedule, component, link[0] if link else None, left)
        return Tails(up / (up + down), down / (up + down), frequency)

    found, low, high = run(0.0), run(-1.0), run(1.0)
    runs = np.array([found, low, high])
    gaps = np.abs(runs - runs[0]).max(axis=0)
    rounding = slack - 8 * EPSILON * np.log(np.maximum(found.smaller, TINY))
    errors = np.where(found.failure < 0.5, gaps[1], gaps[0]) + rounding * found.smaller
    standing = Standing(found, errors, statistical=any(part.statistical for part in parts))
    return standing.with_frequency_error(float(gaps[2, -1] + rounding[-1] * found.density[-1]))
