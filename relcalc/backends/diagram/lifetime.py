"""The life of a decision diagram over independent lives."""

from relcalc.backends.protocol import Context
from relcalc.lifetimes.base import Lifetime, integrable
from relcalc.lifetimes.families.probability import Probability
from relcalc.lifetimes.structures.settled import Settled
from relcalc.lifetimes.structures.structured import Structured
from relcalc.lifetimes.transforms.clamped import clamped
from relcalc.model.node import Node
from relcalc.model.queries.time_independence import is_time_independent
from relcalc.structure.bdd.decomposition import decompose
from relcalc.structure.bdd.function import DiagramFunction
from relcalc.structure.gates import Role

_LARGE = 100_000  # nodes


def diagram_lifetime(node: Node, context: Context) -> Lifetime:
    is_settled = is_time_independent(node)
    diagram, variables, _ = decompose(node, hasty=is_settled)
    if not variables:
        return Probability(float(not diagram.always_works), float(diagram.always_works))
    members = [context.lifetime(variable.node) for variable in variables]
    if len(members) == 1 and variables[0].role is not Role.DRAW and diagram.coherent:
        return members[0]
    if is_settled and not any(member.statistical for member in members):
        return Settled(DiagramFunction(diagram), members)
    lifetime = Structured(DiagramFunction(diagram), members)
    if not diagram.coherent:  # before time 0 every variable works, which may fail the node
        return clamped(integrable(lifetime))
    # Only a step in F, or a law that starts late or ends early, leaves the density far below its terms.
    if diagram.size > _LARGE and not lifetime.discrete and _has_flats(lifetime) and not diagram.can_avoid_subtraction:
        context.warn(
            f"The decision diagram of {node.label} is so large that its density and hazard may have lost digits "
            "at times when R hardly changes."
        )
    return lifetime


def _has_flats(lifetime: Lifetime) -> bool:
    return len(lifetime.breaks) > 1 or 0 in lifetime.breaks.values()
