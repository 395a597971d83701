"""The nodes that stand for parts of a model at the leaves of the event simulator."""

from dataclasses import replace

from relcalc.errors import UnsolvableError
from relcalc.model import groups
from relcalc.model.laws import Exponential, Probability
from relcalc.model.node import Node
from relcalc.model.service_level import ServiceLevel

_MOST_UNFOLDED = 200  # components of a group without repair that are followed one by one
_UNFOLDED = (groups.Voting, groups.Network, groups.Standby, groups.ColdSpare, groups.PriorityStandby, groups.Choice)


def _components(node: Node) -> float:
    """With each shared item counted once."""
    counted: dict[Node, float] = {}

    def below(part: Node) -> float:
        if part not in counted:
            own = sum(0 if member.shared else copies * below(member) for member, copies in part.members)
            counted[part] = own if part.members else 1.0
        return counted[part]

    return sum(map(below, {node} | {part for part in node.walk() if part.shared}))


def may_unfold(node: Node) -> bool:
    """Whether a node without repair can be followed through events, where its failures can be forced."""
    body = node.body
    if not isinstance(body, groups.Group):
        return True
    if node.age or not isinstance(body, _UNFOLDED) or _components(node) > _MOST_UNFOLDED:
        return False
    if isinstance(body, groups.Voting) and body.has_common_cause:
        return isinstance(body.members[0].node.body, Exponential)
    return body.static or not node.shared_items


def drawn_whole(system: Node) -> frozenset[str]:
    """The shared items in groups that cannot be unfolded. Every use of one must take the life that is drawn for it."""
    groups_with_items = [part for part in system.walk() if part.members and part.shared_items and not part.has_repair]
    items: frozenset[str] = frozenset()
    while True:
        whole = [part for part in groups_with_items if not (may_unfold(part) and items.isdisjoint(part.shared_items))]
        found = items.union(*(part.shared_items - {part.shared} for part in whole))
        if found == items:
            return items
        items = found


def as_leaf(node: Node) -> Node:
    """A part that is known only by its availability is drawn once, since only its state at one time is asked for."""
    body = node.body
    return replace(node, body=Probability(body.down, body.up)) if isinstance(body, ServiceLevel) else node


def split_by_cause(node: Node, group: groups.Voting, member: Node) -> tuple[Node, Node | None]:
    """The member as it fails alone, and a component that fails as the common cause strikes."""
    if not group.has_common_cause:
        return member, None
    law, test = member.body, member.test
    if not isinstance(law, Exponential):
        message = f"{node.label} has a common cause and repair, so its members must be exponential components"
        raise UnsolvableError(message, node.place, "put the common cause in series with the group, as a component")
    diagnostics = test.diagnostics if test else 0.0
    beta_detected = group.beta if group.beta_detected is None else group.beta_detected

    def with_shares(part: Node, of_detected: float, of_hidden: float) -> Node:
        detected = of_detected * diagnostics
        share = detected + of_hidden * (1 - diagnostics)
        own_test = test._replace(diagnostics=detected / share) if test and share else test
        return replace(part, body=Exponential(share * law.rate), test=own_test)

    shock = with_shares(Node("exponential", law), beta_detected, group.beta)
    return with_shares(member, 1 - beta_detected, 1 - group.beta), shock
