"""Who acts on whom in a dynamic tree, and where the order of two failures at one instant can matter."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property

from relcalc.model.groups.dynamic_tree import DynamicTree, Gate, GateKind
from relcalc.model.laws import Fixed, Law
from relcalc.model.node import Node

_MOST_NAMED = 4


class Wiring:
    """Dependencies and restrictions are numbered after the gates, so that every part of the tree has a number."""

    def __init__(self, tree: DynamicTree) -> None:
        self.tree, self.events = tree, range(len(tree.members))
        self.gates = dict(tree.numbered_gates)
        self.dependencies = dict(enumerate(tree.dependencies, len(self.events) + len(self.gates)))
        self.restrictions = dict(
            enumerate(tree.restrictions, len(self.events) + len(self.gates) + len(self.dependencies))
        )
        self.size = len(self.events) + len(self.gates) + len(self.dependencies) + len(self.restrictions)
        self.spare_gates = {at: gate for at, gate in self.gates.items() if gate.kind is GateKind.SPARE}
        claims = Counter(each for gate in self.spare_gates.values() for each in gate.inputs)
        self.pooled = {each for each, count in claims.items() if count > 1}
        self.users: list[list[int]] = [[] for _ in range(self.size)]  # the gates and links that read each element
        self.causes: list[list[int]] = [[] for _ in self.events]  # the dependencies that can fail each event
        self.waiters = defaultdict[int, list[int]](list)  # the events and gates that wait for each spare's use
        for parts in (self.gates, self.restrictions):
            for at in parts:
                for each in parts[at].inputs:
                    self.users[each].append(at)
        for at, dependency in self.dependencies.items():
            self.users[dependency.trigger].append(at)
            for event in dependency.fails:
                self.causes[event].append(at)
        for wait in tree.waits:
            self.waiters[wait.until].append(wait.event)
        for at, gate in self.spare_gates.items():
            if gate.part_of is not None:
                self.waiters[gate.part_of].append(at)

    def below(self, *elements: int) -> set[int]:
        """The elements with their inputs, and the inputs of those."""
        found, stack = set(elements), list(elements)
        while stack:
            if gate := self.gates.get(stack.pop()):
                stack += [each for each in gate.inputs if each not in found]
                found.update(gate.inputs)
        return found

    def above(self, element: int, *, onward: bool = False) -> set[int]:
        """All that the element's failure can reach in one step or, with `onward`, through dependencies too."""
        found, stack = {element}, [element]
        while stack:
            at = stack.pop()
            following = self.dependencies[at].fails if onward and at in self.dependencies else self.users[at]
            stack += [each for each in following if each not in found]
            found.update(following)
        return found

    def inputs_of_all(self, parts: Iterable[int]) -> int:
        """How many inputs the gates and restrictions among these parts have together."""
        return sum(len(reader.inputs) for at in parts if (reader := self.gates.get(at) or self.restrictions.get(at)))

    @cached_property
    def held_back(self) -> dict[int, list[int]]:
        """For each restriction, the events whose failure it may forbid."""
        below = {at: self.below(*each.held_back) for at, each in self.restrictions.items()}
        return {at: sorted(each for each in elements if each in self.events) for at, elements in below.items()}

    @cached_property
    def order_sensitive(self) -> dict[int, int]:
        """The gates and restrictions that can tell which of two failures came first, each with a number for it.

        Spare gates that compete for spares, even at a remove, have the same number.
        """
        found = {at: at for at in self.restrictions}
        found |= {at: at for at, gate in self.gates.items() if self._tells_order(gate)}
        for spare in self.pooled:
            rivals = {found[user] for user in self.users[spare] if user in self.spare_gates}
            found |= {at: min(rivals) for at, number in found.items() if number in rivals}
        return found

    def sensing(self, element: int, *, onward: bool = False) -> set[int]:
        """The numbers of the order-sensitive parts that the element's failure can reach."""
        return {self.order_sensitive[at] for at in self.above(element, onward=onward) if at in self.order_sensitive}

    def contested(self) -> list[str]:
        """The names of the gates, or of a restriction's inputs, that may meet two failures in an open order."""
        if self.tree.simultaneous:
            return []
        # Failures at one instant follow from one event's, or from laws that have set times.
        at_set_times = {event for event in self.events if has_set_times(self.tree.members[event].node)}
        reached = [self.above(event, onward=True) for event in self.events]
        bursts = [{each for each in reached[event] if each in self.events} - {event} for event in self.events]
        bursts.append({each for event in at_set_times for each in reached[event] if each in self.events})
        if self.restrictions:  # what one holds back may join any later burst
            held = {event for events in self.held_back.values() for event in events}
            late = {each for event in held for each in reached[event] if each in self.events}
            bursts = [burst | (late & set().union(*bursts)) for burst in bursts]
        sensing = [self.sensing(event) for event in self.events]
        counts = (Counter(number for event in burst for number in sensing[event]) for burst in bursts)
        numbers = {number for count in counts for number, events in count.items() if events > 1}
        parts = [at for at, number in self.order_sensitive.items() if number in numbers]
        named = [each for at in parts for each in (self.restrictions[at].inputs if at in self.restrictions else [at])]
        return list(dict.fromkeys(map(self.tree.name_of, named)))

    def _tells_order(self, gate: Gate) -> bool:
        if gate.kind is not GateKind.SPARE:
            return gate.kind is not GateKind.VOTE
        return any(each in self.pooled or self.is_seen_from_outside(each) for each in gate.inputs)

    def is_seen_from_outside(self, spare: int) -> bool:
        """Whether the parts that wait for a spare's use bear on anything but that spare's own failure."""
        if spare not in self.waiters:
            return False
        inside = self.below(spare)
        used_outside = any(not inside.issuperset(self.users[each]) for each in inside - {spare})
        return used_outside or not inside.issuperset(self.waiters[spare])


def has_set_times(node: Node) -> bool:
    """Whether the node may fail at some one time, such as the start, with a chance above 0."""
    laws = [part.body for part in node.walk() if isinstance(part.body, Law)]
    return any(law.may_start_failed or isinstance(law, Fixed) for law in laws)


def open_order(node: Node, tree: DynamicTree, verb: str = "depends") -> str:
    """The start of a warning that a tree's life is not settled by its rules."""
    names = Wiring(tree).contested()
    shown = ", ".join(f"'{name}'" for name in names[:_MOST_NAMED]) + " and others" * (len(names) > _MOST_NAMED)
    where = f" reach {shown}" if names else " take effect"
    return f"The life of {node.label} {verb} on the order in which failures at one instant{where}, which is left open"
