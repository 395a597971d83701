"""Simulation as a back end."""

import math
from functools import partial

from relcalc.availability.base import Availability, LongRun
from relcalc.availability.mission import Mission, PartCounts
from relcalc.availability.transforms import DOWN_FOR_GOOD, Assembled
from relcalc.backends.montecarlo.availability import long_run, points
from relcalc.backends.montecarlo.first_failure import first_failure
from relcalc.backends.montecarlo.mission import mission
from relcalc.backends.montecarlo.open_orders import open_order_warnings
from relcalc.backends.montecarlo.part_counts import part_counts
from relcalc.backends.protocol import Backend, Context, Question
from relcalc.lifetimes.base import Lifetime
from relcalc.model.body import LongRunClass
from relcalc.model.node import Node
from relcalc.model.queries.long_run_class import LongRunClasses
from relcalc.model.queries.negation import changing_negation


class MonteCarlo(Backend):
    """It simulates a whole subtree at once, and asks for no member."""

    name = "montecarlo"
    applies_timing = True
    follows_service = True

    def claims(self, node: Node, question: Question) -> bool:
        return True

    def first_failure(self, node: Node, context: Context) -> Lifetime:
        for warning in open_order_warnings(node):
            context.warn(warning)
        return first_failure(node, context.sampling, context)

    def availability(self, node: Node, context: Context) -> Availability:
        if changing_negation(node):  # only its state at given times is simulated
            steady, figures = None, LongRun(*[math.nan] * 5)
        elif LongRunClasses(best=True)[node] == LongRunClass.DOWN:
            steady, figures = None, DOWN_FOR_GOOD
        else:
            steady = figures = long_run(node, context.sampling, context)
        return Assembled(partial(points, node, context.sampling, steady=steady), figures, statistical=True)

    def mission(self, node: Node, length: float, context: Context) -> Mission:
        return mission(node, length, context.sampling)

    def part_counts(self, node: Node, length: float, context: Context) -> PartCounts:
        return part_counts(node, length, context.sampling)


MONTE_CARLO = MonteCarlo()
