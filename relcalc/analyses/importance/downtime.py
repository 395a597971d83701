"""What each site does to the unavailability: at a time, over a mission or in the long run."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from relcalc import limits
from relcalc.analyses.importance import sources
from relcalc.analyses.importance.gain import effects_at
from relcalc.analyses.importance.planning import Plan
from relcalc.analyses.importance.sources import Unavailability
from relcalc.analyses.importance.steps import Effect, Sweep
from relcalc.availability.mission import Amount
from relcalc.availability.scheduled.adapters import scheduled
from relcalc.availability.scheduled.base import POINTS, within_period
from relcalc.errors import UnsolvableError
from relcalc.evaluator.walk import Evaluator
from relcalc.model.node import Node
from relcalc.numerics.periodic.calendar import Recurrence, cycle_of
from relcalc.numerics.periodic.integral import integral
from relcalc.numerics.periodic.pieces import Values
from relcalc.numerics.times import Times

_AFTER_ALL_INSTALLATIONS = 1e300
_CYCLE = 2000  # instants in a common cycle; with more, the system is solved again for each site
_ROUNDING = 1e-13  # of a mean, relative: what is left of the unavailability below this is taken for 0
_VALUES = 2_000_000  # rows × times in one pass


class Effects(NamedTuple):
    plan: Plan
    chance: Amount  # that the system is down
    effects: list[Effect]


def at_one_time(plan: Plan, time: float) -> Effects:
    _, chance, error = (float(each[0]) for each in plan.solution.answer.error_estimate(Times.of(time)))
    return Effects(plan, Amount(chance, error), effects_at(plan, Sweep(Times.of(time)), floors=True))


def at_a_time(system: Node, time: float, evaluator: Evaluator) -> Effects:
    return at_one_time(Plan(system, Unavailability(evaluator, sources.at_times)), time)


def over_a_mission(system: Node, length: float, evaluator: Evaluator) -> Effects:
    course = scheduled(evaluator.availability(system, over_time=True).answer)
    if any(length > limits.MISSION_PERIODS * each.period for each in course.recurrences):
        raise UnsolvableError(f"the mission spans more than {limits.MISSION_PERIODS:,} tests or replacements of a part")
    plan = Plan(system, Unavailability(evaluator, sources.over_a_span))
    return _averaged(plan, 0.0, length, course.single_breaks(length), course.recurrences)


def in_the_long_run(system: Node, evaluator: Evaluator) -> Effects:
    """Parts that follow a calendar are not independent on average, so their effects are averaged over its cycle."""
    whole = evaluator.availability(system, over_time=False).answer
    cycles = {} if whole.statistical or not system.has_service else scheduled(whole).cycles
    breaks = within_period([each for recurrences in cycles.values() for each in recurrences])
    if breaks and not (cycle := cycle_of([*breaks, *(Recurrence(each, each) for each in cycles)], _CYCLE)).error:
        delays = sum(node.installed_at for node in system.walk())
        plan = Plan(system, Unavailability(evaluator, sources.in_a_late_cycle))
        return _averaged(plan, math.ceil(delays / cycle.length) * cycle.length, cycle.length, (), breaks)
    plan = Plan(system, Unavailability(evaluator, sources.in_the_long_run, separable=not breaks))
    return at_one_time(plan, _AFTER_ALL_INSTALLATIONS)


def _averaged(
    plan: Plan, start: float, length: float, once: Iterable[float], recurrences: Sequence[Recurrence]
) -> Effects:
    def at(times: Times) -> Values:
        _, down, error = plan.solution.answer.error_estimate(times)
        effects = effects_at(plan, Sweep(times))
        values = np.array([down, *(row for each in effects for row in (each.birnbaum, each.saved))])
        noises = np.array([0 * error, *(row for each in effects for row in (each.birnbaum_noise, each.saved_noise))])
        return Values(values, noises + np.abs(values) * np.where(down > 0, error / down, 0.0))

    def integrand(times: Times) -> Values:
        times, step = Times(times.origin + start, times.offset), max(_VALUES // plan.size, 1)
        blocks = [at(times.take(slice(first, first + step))) for first in range(0, times.origin.size, step)]
        return Values(*np.concatenate(blocks, axis=2))

    values, errors = np.array(integral(integrand, length, once, recurrences, POINTS))[:, :, None] / length
    chance, effects = float(values[0, 0]), []
    for row, each in enumerate(effects_at(plan, Sweep(Times.of(start + length)))):
        birnbaum, saved = 2 * row + 1, 2 * row + 2
        left = chance - float(values[saved, 0])
        perfect = left if left > _ROUNDING * chance else 0.0
        effects.append(
            Effect(each.site, each.basis, values[birnbaum], values[saved], perfect, errors[birnbaum], errors[saved])
        )
    return Effects(plan, Amount(chance, float(errors[0, 0])), effects)
