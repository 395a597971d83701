"""Availability that follows from the answer to a simpler question, whatever the back end."""

from dataclasses import replace
from functools import partial

from relcalc.availability.base import Availability, Points
from relcalc.availability.lockstep import holds_periodic
from relcalc.availability.transforms import DOWN_FOR_GOOD, Assembled, InstalledLater, Unrepaired
from relcalc.backends.protocol import Question
from relcalc.errors import UnsolvableError
from relcalc.evaluator.solution import SolveContext
from relcalc.model.groups import Phases
from relcalc.model.node import Node
from relcalc.model.queries.long_run_class import always_fails
from relcalc.model.queries.negation import changing_negation
from relcalc.numerics.arrays import Array


def reduced(node: Node, context: SolveContext) -> Availability | None:
    """The availability of a node that has no repair or is installed later; None for any other node."""
    stays_failed = not node.has_repair or isinstance(node.body, Phases)
    if stays_failed and not changing_negation(node):
        if context.question is Question.LONG_RUN and always_fails(node, restored=False):
            return Assembled(Points.always_up, DOWN_FOR_GOOD)
        return Unrepaired(context.lifetime(node))
    if node.installed_at:
        return InstalledLater(context.availability(replace(node, installed_at=0.0)), node.installed_at)
    return None


def forgets_its_age(node: Node) -> bool:
    return bool(node.age) and always_fails(node, restored=True) and not holds_periodic(node)


def without_age(node: Node, context: SolveContext, refusal: UnsolvableError, *, may_simulate: bool) -> Availability:
    """The long run of a node that `forgets_its_age` is that of a new one, so only the points need simulating."""
    new: Availability = context.answer(replace(node, age=0.0), Question.LONG_RUN)
    if context.question is Question.LONG_RUN or not may_simulate:

        def refused(times: Array) -> Points:
            raise refusal

        return Assembled(refused, new.long_run, statistical=new.statistical)
    from relcalc.backends.montecarlo.availability import points

    context.credit("montecarlo")
    reason = refusal.problem.message.rstrip(".")
    context.warn(f"Simulated the availability of {node.label} at the times asked for: {reason}.")
    at = partial(points, node, context.sampling, steady=new.long_run)
    return Assembled(at, new.long_run, statistical=True)
