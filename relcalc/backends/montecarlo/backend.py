"""Simulation as a back end."""

from functools import partial

import numpy as np

from relcalc.availability.base import Availability, LongRun, Points
from relcalc.availability.transforms import Assembled
from relcalc.backends.montecarlo.lives import simulate
from relcalc.backends.montecarlo.long_run import long_run
from relcalc.backends.montecarlo.refusals import refuse_unknown_keys
from relcalc.backends.montecarlo.repairs import points
from relcalc.backends.protocol import Backend, Context, Question, Sampling
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime
from relcalc.model.body import LongRunClass
from relcalc.model.node import Node
from relcalc.model.queries.long_run_class import LongRunClasses
from relcalc.model.queries.negation import changing_negation
from relcalc.numerics.arrays import Array


class MonteCarlo(Backend):
    """It simulates a whole subtree at once, and asks for no member."""

    name = "montecarlo"
    applies_timing = True

    def claims(self, node: Node, question: Question) -> bool:
        return True

    def first_failure(self, node: Node, context: Context) -> Lifetime:
        refuse_unknown_keys(node)
        return simulate(node, context.sampling, context)

    def availability(self, node: Node, context: Context) -> Availability:
        refuse_unknown_keys(node)
        if changing_negation(node):  # only its state at given times is simulated
            unknown = LongRun(*[np.nan] * 5)
            at = partial(simulated_points, node, context.sampling, steady=unknown, reached_at=np.inf)
            return Assembled(at, unknown, statistical=True)
        if LongRunClasses(best=False)[node] != LongRunClass.CYCLING:
            message = f"{node.label} may stay up or down for good, so its long run has no one value"
            raise UnsolvableError(message, node.place)
        down, mtbf, _, error, mtbf_error, mttr_error, reached_at = long_run(node, context.sampling, context)
        steady = LongRun(1 - down, down, 1 / mtbf, error, mtbf_error / mtbf**2, mttr_error)
        at = partial(simulated_points, node, context.sampling, steady=steady, reached_at=reached_at)
        return Assembled(at, steady, statistical=True)


def simulated_points(node: Node, sampling: Sampling, times: Array, *, steady: LongRun, reached_at: float) -> Points:
    """From histories that begin at the true start, or the long run at times when that has been reached."""
    refuse_unknown_keys(node)
    early = points(node, sorted({time for time in times.tolist() if time < reached_at}), sampling)
    return Points(*np.array([early.get(time, (steady.up, steady.down, steady.error)) for time in times.tolist()]).T)


MONTE_CARLO = MonteCarlo()
