"""Trees that hold `not`. A failure can bring such a tree back up, so it has a state at each time, but no life."""

from relcalc.errors import UnsolvableError
from relcalc.model.groups import Negation
from relcalc.model.node import Node
from relcalc.model.queries.kinds import kinds_in
from relcalc.model.queries.sharing import is_static
from relcalc.model.queries.time_independence import is_time_independent


def has_negation(node: Node) -> bool:
    return Negation in kinds_in(node)


def changing_negation(node: Node) -> Node | None:
    """A `not` in the subtree whose member can change state after time 0, if there is one.

    Without one, every `not` is decided at time 0, so the node still has a time to failure.
    """
    negations = (part for part in node.walk() if isinstance(part.body, Negation)) if has_negation(node) else ()
    return next((part for part in negations if not is_time_independent(part)), None)


def require_a_life(node: Node) -> None:
    if negation := changing_negation(node):
        raise UnsolvableError(
            f"{node.label} has no time to first failure: under 'not', a failure can bring it back up",
            negation.place,
            "'relcalc evaluate --at TIME' gives its unavailability",
        )


def check(system: Node) -> None:
    """Refuse a `not` under a node that is defined by the lives of its members."""
    if not has_negation(system):
        return
    for node in system.walk():
        if node.members and (node.age or not is_static(node)) and (negation := changing_negation(node)):
            what = f"the age of {node.label}" if node.age else node.label
            raise UnsolvableError(
                f"{what} needs times to failure, but it holds 'not', which has none",
                negation.place,
                "use 'not' only under series, parallel, k_of_n, network and choice, with no age",
            )
