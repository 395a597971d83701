"""The unavailability over a mission, with both sides of the drop at every test."""

from typing import NamedTuple

import numpy as np

from relcalc.availability.scheduled.adapters import scheduled
from relcalc.availability.scheduled.base import Detail
from relcalc.evaluator.missions.solver import MissionSolver
from relcalc.evaluator.walk import Evaluator
from relcalc.model.node import Node
from relcalc.numerics.arrays import quiet
from relcalc.numerics.periodic.calendar import distinct, instants
from relcalc.numerics.times import Times

_MOST_TEETH = 400  # more would run together on the page, so only the first are drawn
_POINTS = 4000
_FEWEST = 8  # points on one tooth


class SawTooth(NamedTuple):
    times: list[float]  # the time of a drop stands twice
    unavailability: list[float]


@quiet()
def saw_tooth(system: Node, length: float, evaluator: Evaluator) -> SawTooth:
    """Raises UnsolvableError if the unavailability is only simulated."""
    node = scheduled(MissionSolver(evaluator).calculator.availability(system, over_time=True).answer)
    end = min([length, *(each.first + _MOST_TEETH * each.period for each in node.recurrences)])
    edges = distinct(np.r_[0.0, end, list(node.single_breaks(end)), instants(node.recurrences, 0.0, end)].clip(max=end))
    # Closer together early in a tooth, where repairs end and a logarithm changes fastest.
    shares = np.linspace(1e-5, 1, max(min(_POINTS // edges.size, 200), _FEWEST)) ** 2 * (1 - 1e-12)
    times = Times(edges[:-1].repeat(shares.size), np.outer(np.diff(edges), shares).ravel())
    return SawTooth(times.value.tolist(), node.course(times, Detail.POINTS).down.tolist())
