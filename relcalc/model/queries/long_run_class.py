"""What becomes of a node in the end, from its structure alone. No sample can show what holds for ever."""

from dataclasses import replace
from enum import IntEnum

from relcalc.model import groups
from relcalc.model.laws import Law, Probability
from relcalc.model.node import Node
from relcalc.model.queries.mass_at_infinity import may_be_finite, may_be_infinite


class Fate(IntEnum):
    DOWN = 0  # for good
    CYCLING = 1  # fails and is restored for ever
    UP = 2  # for good


class Fates(dict[Node, Fate]):
    """The best fate (or the worst) that each node has a chance of meeting, found on first use."""

    def __init__(self, *, best: bool) -> None:
        super().__init__()
        self.best = best

    def __missing__(self, node: Node) -> Fate:
        body = node.body
        fate = self._of_group(node, body) if isinstance(body, groups.Group) else self._of_component(node, body)
        if node.age and fate == Fate.DOWN and _is_timeless(node):
            fate = Fate.UP  # it could only have failed at the start, and did not
        self[node] = fate
        return fate

    def of_members(self, node: Node) -> list[Fate]:
        """One for each entry of the group's list, under the hazard that the group adds."""
        body = node.body
        fates = [self[member] for member, _ in node.members]
        if isinstance(body, groups.PriorityStandby):
            added = [body.active_rate] * len(fates)
        elif isinstance(body, groups.Voting) and body.load_sharing and body.n > 1 and min(fates) < Fate.UP:
            added = list(body.load_sharing)
        else:
            return fates
        entries = zip(node.members, fates, added, strict=True)
        return [self._once_failed(member.node) if rate else fate for member, fate, rate in entries]

    def _is_endless(self, law: Law) -> bool:
        return may_be_infinite(law) if self.best else not may_be_finite(law)

    def _may_fail(self, node: Node) -> bool:
        """Even once: a node that ends up working for good may have been repaired on the way."""
        return self[node.rewritten(lambda part: replace(part, repair=None), lambda part: part.has_repair)] < Fate.UP

    def _once_failed(self, node: Node) -> Fate:
        return Fate.DOWN if node.repair is None else Fate.CYCLING

    def _of_component(self, node: Node, law: Law) -> Fate:
        if self._is_endless(law):
            return Fate.UP
        fate = self._once_failed(node)
        # Renewed often enough, it draws a life that never ends.
        return Fate.UP if fate == Fate.CYCLING and may_be_infinite(law) else fate

    def _of_group(self, node: Node, body: groups.Group) -> Fate:
        fates = self.of_members(node)
        match body:
            case groups.Choice():
                possible = [fate for fate, weight in zip(fates, body.weights, strict=True) if weight]
                return max(possible) if self.best else min(possible)
            case groups.Network():
                return Fate(sum(body.connects([own >= fate for own in fates]) for fate in (Fate.UP, Fate.CYCLING)))
            case groups.SeriesParallel():
                return min(fates) if body.order else fates[0]
            case groups.Standby() if body.n > 1 and body.switch < 1 and self._may_fail(body.members[0].node):
                return max(fates) if self.best and body.switch else Fate.DOWN
        needed = getattr(body, "k", 1)
        for fate in (Fate.UP, Fate.CYCLING):
            if sum(copies for (_, copies), own in zip(node.members, fates, strict=True) if own >= fate) >= needed:
                return fate
        return Fate.DOWN


def _is_timeless(node: Node) -> bool:
    static = Probability | groups.Voting | groups.Choice | groups.Network
    return not node.has_installation and all(
        isinstance(part.body, static) and not getattr(part.body, "load_sharing", ()) for part in node.walk()
    )
