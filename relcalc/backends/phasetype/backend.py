"""Repair and shared load: a group as a Markov chain of its members' phases (Moon and Lie, for any nesting)."""

from relcalc.availability.base import Availability
from relcalc.availability.mission import PartCounts
from relcalc.backends.protocol import Backend, Context, Question
from relcalc.lifetimes.base import Lifetime
from relcalc.model.node import Node
from relcalc.model.queries.coupling import is_coupled, needs_state_space
from relcalc.model.state_diagram import StateDiagram


class MarkovChain(Backend):
    """With `fit`, it takes every first failure, and replaces other laws by phase-type ones."""

    name = "phasetype"
    counts_parts = True

    def __init__(self, *, fit: bool) -> None:
        self._fit = fit

    def claims(self, node: Node, question: Question) -> bool:
        if question is Question.FIRST_FAILURE:
            return self._fit or needs_state_space(node)
        if node.members:
            return bool(node.age) or is_coupled(node)
        if node.repair is None:
            return isinstance(node.body, StateDiagram)
        from relcalc.availability.component import has_small_chain

        return question is Question.AVAILABILITY and has_small_chain(node)

    def first_failure(self, node: Node, context: Context) -> Lifetime:
        from relcalc.backends.phasetype.first_failure import first_failure

        return first_failure(node, context, fit=self._fit)

    def availability(self, node: Node, context: Context) -> Availability:
        from relcalc.backends.phasetype.availability import ComponentByChain, of_node

        return of_node(node, context, fit=self._fit) if node.repair is None else ComponentByChain(node)

    def part_counts(self, node: Node, length: float, context: Context) -> PartCounts:
        from relcalc.backends.phasetype.part_counts import part_counts

        return part_counts(node, length)


CHAIN, FITTED_CHAIN = MarkovChain(fit=False), MarkovChain(fit=True)
