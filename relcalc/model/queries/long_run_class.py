"""What becomes of a node in the end, from its structure alone. No sample can show what holds for ever."""

from dataclasses import replace
from enum import IntEnum

from relcalc.model import groups
from relcalc.model.laws import Law, Probability
from relcalc.model.node import Node
from relcalc.model.queries.mass_at_infinity import may_be_finite, may_be_infinite


class LongRunClass(IntEnum):
    DOWN = 0  # for good
    CYCLING = 1  # fails and is restored for ever
    UP = 2  # for good


class LongRunClasses(dict[Node, LongRunClass]):
    """The best long_run_class (or the worst) that each node has a chance of meeting, found on first use."""

    def __init__(self, *, best: bool) -> None:
        super().__init__()
        self.best = best

    def __missing__(self, node: Node) -> LongRunClass:
        body = node.body
        long_run_class = (
            self._of_group(node, body) if isinstance(body, groups.Group) else self._of_component(node, body)
        )
        if node.age and long_run_class == LongRunClass.DOWN and _is_time_independent(node):
            long_run_class = LongRunClass.UP  # it could only have failed at the start, and did not
        self[node] = long_run_class
        return long_run_class

    def of_members(self, node: Node) -> list[LongRunClass]:
        """One for each entry of the group's list, under the hazard that the group adds."""
        body = node.body
        classes = [self[member] for member, _ in node.members]
        if isinstance(body, groups.PriorityStandby):
            added = [body.active_rate] * len(classes)
        elif isinstance(body, groups.Voting) and body.load_sharing and body.n > 1 and min(classes) < LongRunClass.UP:
            added = list(body.load_sharing)
        else:
            return classes
        entries = zip(node.members, classes, added, strict=True)
        return [self._once_failed(member.node) if rate else long_run_class for member, long_run_class, rate in entries]

    def _is_endless(self, law: Law) -> bool:
        return may_be_infinite(law) if self.best else not may_be_finite(law)

    def _may_fail(self, node: Node) -> bool:
        """Even once: a node that ends up working for good may have been repaired on the way."""
        return (
            self[node.rewritten(lambda part: replace(part, repair=None), lambda part: part.has_repair)]
            < LongRunClass.UP
        )

    def _once_failed(self, node: Node) -> LongRunClass:
        return LongRunClass.DOWN if node.repair is None else LongRunClass.CYCLING

    def _of_component(self, node: Node, law: Law) -> LongRunClass:
        if self._is_endless(law):
            return LongRunClass.UP
        long_run_class = self._once_failed(node)
        # Renewed often enough, it draws a life that never ends.
        return LongRunClass.UP if long_run_class == LongRunClass.CYCLING and may_be_infinite(law) else long_run_class

    def _of_group(self, node: Node, body: groups.Group) -> LongRunClass:
        classes = self.of_members(node)
        match body:
            case groups.Choice():
                possible = [
                    long_run_class for long_run_class, weight in zip(classes, body.weights, strict=True) if weight
                ]
                return max(possible) if self.best else min(possible)
            case groups.Network():
                return LongRunClass(
                    sum(
                        body.connects([own >= long_run_class for own in classes])
                        for long_run_class in (LongRunClass.UP, LongRunClass.CYCLING)
                    )
                )
            case groups.SeriesParallel():
                return min(classes) if body.order else classes[0]
            case groups.Standby() if body.n > 1 and body.switch < 1 and self._may_fail(body.members[0].node):
                return max(classes) if self.best and body.switch else LongRunClass.DOWN
        needed = getattr(body, "k", 1)
        for long_run_class in (LongRunClass.UP, LongRunClass.CYCLING):
            if (
                sum(copies for (_, copies), own in zip(node.members, classes, strict=True) if own >= long_run_class)
                >= needed
            ):
                return long_run_class
        return LongRunClass.DOWN


def _is_time_independent(node: Node) -> bool:
    static = Probability | groups.Voting | groups.Choice | groups.Network
    return not node.has_installation and all(
        isinstance(part.body, static) and not getattr(part.body, "load_sharing", ()) for part in node.walk()
    )
