"""What becomes of a node in the end, from its structure alone. No sample can show what holds for ever."""

from dataclasses import replace

from relcalc.model.body import LongRunClass
from relcalc.model.laws import Law
from relcalc.model.node import Node
from relcalc.model.queries.time_independence import fails_only_at_start
from relcalc.model.self_restoring import SelfRestoring


class LongRunClasses(dict[Node, LongRunClass]):
    """The best class (or the worst) that each node has a chance of ending in, found on first use."""

    def __init__(self, *, best: bool) -> None:
        super().__init__()
        self.best = best

    def __missing__(self, node: Node) -> LongRunClass:
        body = node.body
        if isinstance(body, Law):
            found = self._of_component(node, body)
        else:
            found = body.long_run_class(self.of_members(node), best=self.best, may_fail=self._may_fail)
        if node.age and found == LongRunClass.DOWN and fails_only_at_start(node):
            found = LongRunClass.UP  # it could only have failed at the start, and did not
        if node.renewed_every and (found != LongRunClass.UP or self._may_fail(node)):
            found = LongRunClass.CYCLING
        self[node] = found
        return found

    def of_members(self, node: Node) -> list[LongRunClass]:
        """The class of each entry of the group's list, allowing for any hazard that the group adds."""
        classes = [self[member] for member, _ in node.members]
        if isinstance(node.body, Law):
            return classes
        if not (added := node.body.added_hazards(after_a_failure=min(classes) < LongRunClass.UP)):
            return classes
        entries = zip(node.members, classes, added, strict=True)
        return [_after_a_failure(member.node) if rate else own for member, own, rate in entries]

    def _may_fail(self, node: Node) -> bool:
        """Whether the node can fail even once. One that ends up working for good may have been repaired on the way."""
        unrepaired = node.rewritten(_unrepaired, lambda part: part.has_repair)
        return self[unrepaired] < LongRunClass.UP

    def _of_component(self, node: Node, law: Law) -> LongRunClass:
        if isinstance(law, SelfRestoring) and law.restores_itself:
            return law.own_long_run_class(best=self.best)
        if law.may_be_infinite if self.best else not law.may_be_finite:
            return LongRunClass.UP
        found = _after_a_failure(node)
        # Renewed often enough, it draws a life that never ends.
        return LongRunClass.UP if found == LongRunClass.CYCLING and law.may_be_infinite else found


def _unrepaired(node: Node) -> Node:
    body = node.body.unrestored() if isinstance(node.body, SelfRestoring) else node.body
    return replace(node, body=body, repair=None, test=None, replacement=None)


def _after_a_failure(component: Node) -> LongRunClass:
    return LongRunClass.CYCLING if component.renewed_every or _is_repaired(component) else LongRunClass.DOWN


def _is_repaired(component: Node) -> bool:
    """Whether the node is restored after every failure. Without `repair`, a test restores it at once."""
    if component.repair is not None and not component.repair.may_be_finite:
        return False
    return component.test.finds_all if component.test else component.repair is not None


def always_fails(node: Node, *, restored: bool) -> bool:
    """Whether every life in it is sure to end and (if `restored`) to be renewed, with no draw that lasts."""
    for part in node.walk():
        if part.replacement:  # it may be renewed before it can fail
            return False
        if isinstance(part.body, Law):
            if part.body.may_be_infinite or (restored and not _is_repaired(part)):
                return False
        elif part.body.has_lasting_draws:
            return False
    return True


def is_restored_for_ever(system: Node) -> bool:
    """False if the system may end up down for good, or is sure to end up never failing again."""
    return system.has_repair and LongRunClasses(best=False)[system] == LongRunClass.CYCLING
