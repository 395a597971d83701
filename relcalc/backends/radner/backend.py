"""Radner's statistically described series-parallel systems, at a finite order and in the limit."""

from relcalc.availability.base import Availability
from relcalc.backends.protocol import Backend, Context, Question
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime
from relcalc.model.groups import SeriesParallel
from relcalc.model.node import Node


class Radner(Backend):
    """With `limit`, the order is taken as infinite."""

    name = "radner"

    def __init__(self, *, limit: bool) -> None:
        self._limit = self.approximate = limit

    def claims(self, node: Node, question: Question) -> bool:
        return isinstance(node.body, SeriesParallel) and (question is Question.FIRST_FAILURE or not node.age)

    def first_failure(self, node: Node, context: Context) -> Lifetime:
        from relcalc.backends.radner.first_failure import first_failure

        return first_failure(node, context, limit=self._limit)

    def availability(self, node: Node, context: Context) -> Availability:
        from relcalc.availability.lockstep import refuse_lockstep
        from relcalc.backends.radner.availability import StageAvailability

        refuse_lockstep(node)
        if self._limit:
            raise UnsolvableError(f"the limit of {node.label} is known only for parts without repair", node.place)
        return StageAvailability(node, [context.availability(part) for part, _ in node.members])


FINITE, LIMIT = Radner(limit=False), Radner(limit=True)
