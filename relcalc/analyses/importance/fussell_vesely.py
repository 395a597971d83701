"""The numerator of Fussell and Vesely's importance: the chance of the union of a component's minimal cut sets."""

from relcalc.analyses.event_chances import event_chances
from relcalc.errors import UnsolvableError
from relcalc.evaluator.walk import Evaluator
from relcalc.model.node import Node
from relcalc.model.queries.coupling import is_coupled, needs_state_space
from relcalc.model.queries.paths import member_paths
from relcalc.structure.cutsets.analysis import Families, union_chances
from relcalc.structure.cutsets.events import Event, Logic


def cut_set_unions(
    system: Node, time: float, evaluator: Evaluator, *, repaired: bool = False
) -> tuple[dict[str, float], list[str]]:
    """By the path of each component for which it is known, and any warnings.

    With `repaired` it is of being down at the time, where infinity is the long run; else of the first failure.
    """
    acts_on_members = is_coupled if repaired else needs_state_space
    try:
        logic = Logic(system, lambda node: not acts_on_members(node) and not node.renewed_every)
        events = list(logic.events.values())
        states = event_chances(events, time, evaluator, repaired=repaired).states
        found = union_chances(Families(logic).root, states)
    except UnsolvableError as refusal:
        return {}, [f"The Fussell-Vesely importance is left out: {refusal.problem.message.rstrip('.')}."]
    unions = {
        path: chance for event in events if (chance := found.get(event, 0.0)) is not None for path in _paths(event)
    }
    remark = "The Fussell-Vesely importance is left out where the diagram of the cut sets is too large for it."
    return unions, [remark] * (None in found.values())


def _paths(event: Event) -> list[str]:
    """The paths of the rows that take the event's figure. A scaled event has its row inside a choice."""
    return [event.path, *(event.parts if event.is_group else member_paths(event.path, event.node))]
