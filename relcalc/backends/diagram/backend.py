"""Members that depend on each other: shared items, networks and common cause."""

from relcalc.availability.base import Availability
from relcalc.backends.protocol import Backend, Context, Question
from relcalc.lifetimes.base import Lifetime
from relcalc.model.groups import Network, Phases, Voting
from relcalc.model.node import Node
from relcalc.model.queries import sharing
from relcalc.model.queries.coupling import is_coupled, needs_state_space


class DecisionDiagram(Backend):
    """The node's state at each time, from its independent parts' states at that time."""

    name = "exact"

    def claims(self, node: Node, question: Question) -> bool:
        body = node.body
        if isinstance(body, Phases):
            return question is Question.FIRST_FAILURE
        needs_diagram = sharing.is_static(node) and (node.has_repeated_events or isinstance(body, Network))
        if question is not Question.FIRST_FAILURE:
            return needs_diagram and not node.age and not is_coupled(node)
        return (needs_diagram or (isinstance(body, Voting) and body.beta > 0)) and not needs_state_space(node)

    def first_failure(self, node: Node, context: Context) -> Lifetime:
        if isinstance(node.body, Phases):
            from relcalc.backends.diagram.phases import mission_lifetime

            return mission_lifetime(node, node.body, context)
        if isinstance(node.body, Voting) and node.body.beta:
            from relcalc.backends.diagram.common_cause import common_cause

            sharing.check(node)
            return common_cause(node, node.body, context)
        from relcalc.backends.diagram.lifetime import diagram_lifetime

        return diagram_lifetime(node, context)

    def availability(self, node: Node, context: Context) -> Availability:
        from relcalc.availability.lockstep import refuse_lockstep
        from relcalc.availability.structured import StructuredAvailability
        from relcalc.availability.transforms import Unrepaired
        from relcalc.lifetimes.families.probability import Probability
        from relcalc.structure.bdd.decomposition import decompose
        from relcalc.structure.bdd.function import DiagramFunction

        refuse_lockstep(node)
        diagram, variables, _ = decompose(node)
        if not variables:
            return Unrepaired(Probability(float(not diagram.always_works), float(diagram.always_works)))
        return StructuredAvailability(DiagramFunction(diagram), [context.availability(each.node) for each in variables])


DIAGRAM = DecisionDiagram()
