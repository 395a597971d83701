"""A group and all that its members share, as one dynamic tree."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import takewhile
from typing import Any

from relcalc import limits
from relcalc.errors import UnsolvableError
from relcalc.model.groups import ColdSpare, DynamicTree, Member, Priority, Standby, Voting
from relcalc.model.groups.dynamic_tree import Gate, GateKind, Wait
from relcalc.model.laws import Probability
from relcalc.model.node import Node
from relcalc.model.queries.sharing import Uses

# The spares within which a part waits, from the outermost in, each with its dormancy.
_Clock = tuple[tuple["_Element", float], ...]


@dataclass(eq=False)
class _Element:
    node: Node
    kind: GateKind | None = None  # None for an event
    inputs: list[_Element] = field(default_factory=list)
    needed: int = 0
    strict: bool = False
    clock: _Clock = ()
    is_called: bool = False  # it is a spare, so its `start` counts


def flattened(root: Node, uses: Uses, event: Callable[[Node], Node]) -> DynamicTree:
    """The members that stand alone become events, by way of `event`. The root's own age and timing are left out."""
    top = _Flattening(root, uses).top
    ordered: dict[_Element, None] = {}

    def visit(element: _Element) -> None:
        if element not in ordered:
            for each in element.inputs:
                visit(each)
            ordered[element] = None

    visit(top)
    events, gates = [each for each in ordered if not each.kind], [each for each in ordered if each.kind]
    number = {element: at for at, element in enumerate([*events, *gates])}
    return DynamicTree(
        tuple(Member(event(each.node)) for each in events),
        number[top],
        tuple(
            Gate(
                each.node.name or each.node.kind,
                each.kind,
                tuple(map(number.__getitem__, each.inputs)),
                each.needed,
                each.strict,
            )
            for each in gates
            if each.kind
        ),
        tuple(Wait(number[each], number[spare], speed) for each in events for spare, speed in each.clock if speed != 1),
        simultaneous=True,
    )


class _Flattening:
    """A shared item is opened only once all its uses are known, since it runs on the clock that they have in common."""

    def __init__(self, root: Node, uses: Uses) -> None:
        self._root, self._uses, self._count = root, uses, 0
        self._items: dict[str, _Element] = {}
        self._unopened: list[tuple[int, str]] = []
        self.top = _Element(root)
        self._open(self.top)
        while self._unopened:
            self._fill(self._items[heapq.heappop(self._unopened)[1]])

    def _new(self, node: Node, clock: _Clock = ()) -> _Element:
        self._count += 1
        if self._count > limits.DYNAMIC_ELEMENTS:
            raise self._refusal(
                f"has over {limits.DYNAMIC_ELEMENTS:,} parts that act on each other, which is the limit"
            )
        return _Element(node, clock=clock)

    def _gate(self, node: Node, kind: GateKind, inputs: Iterable[_Element], needed: int = 0) -> _Element:
        gate = self._new(node)
        gate.kind, gate.inputs, gate.needed = kind, list(inputs), needed
        return gate

    def _chance(self, node: Node, name: str, failure: float) -> _Element:
        return self._new(Node("probability", Probability(failure, 1 - failure), name, place=node.place))

    def _part(self, node: Node, clock: _Clock) -> _Element:
        element = self._new(node, clock)
        if node.shared is None:
            self._fill(element)
            return element
        if node.shared not in self._items:
            heapq.heappush(self._unopened, (-node.depth, node.shared))
        item = self._items.setdefault(node.shared, element)
        common = takewhile(lambda pair: pair[0] == pair[1], zip(item.clock, clock, strict=False))
        item.clock = tuple(step for step, _ in common)
        return item

    def _spare(self, node: Node, clock: _Clock, dormancy: float) -> _Element:
        """An input of a spare gate. Unless it is pooled it belongs to that gate alone, even if it is a shared item."""
        if node.pooled and node.shared is not None:
            if node.shared not in self._items:
                first = self._part(node, clock)
                first.clock, first.is_called = (*clock, (first, dormancy)), True
            spare = self._items[node.shared]
            if spare.clock != (*clock, (spare, dormancy)):
                reason = f"would give the pooled spare '{node.shared}' two clocks"
                raise self._refusal(reason, "give it one dormancy, in groups that do not wait as spares themselves")
            return spare
        holder = self._new(node)
        holder.clock = (*clock, (holder, dormancy))
        if node.shared is None:
            holder.is_called = True
            self._fill(holder)
        else:
            holder.kind, holder.inputs, holder.needed = GateKind.VOTE, [self._part(node, holder.clock)], 1
        return holder

    def _fill(self, element: _Element) -> None:
        node = element.node
        if node.start_failure and element.is_called:  # not to start is as good as to have been failed all along
            itself = self._part(replace(node, start_failure=0.0, shared=None, pooled=False), element.clock)
            no_start = self._chance(node, f"start of {node.name or node.kind}", node.start_failure)
            element.kind, element.inputs, element.needed = GateKind.VOTE, [itself, no_start], 1
            return
        if not self._uses.stands_alone(node):
            self._open(element)
        timing = {"installed_at": node.installed_at, "age": node.age, "replacement": node.replacement}
        if node != Node(node.kind, node.body, shared=node.shared, pooled=node.pooled, **timing):  # type: ignore[arg-type]
            raise self._refusal(f"holds {node.label}, which has repair, or is shared and has `start`")
        element.node = replace(node, pooled=False) if node.pooled else node

    def _open(self, element: _Element) -> None:
        node = element.node
        rule = _RULES.get(type(node.body))
        if rule is None or not rule(self, element, node.body):
            settings = " with these settings" if rule else ""
            raise self._refusal(f"cannot follow {node.label}{settings} as a dynamic tree")

    def _copies(self, members: Iterable[Member], clock: _Clock) -> list[_Element]:
        return [self._part(node, clock) for node, copies in members for _ in range(copies)]

    def _voting(self, gate: _Element, body: Voting) -> bool:
        gate.kind, gate.needed, gate.inputs = GateKind.VOTE, body.n - body.k + 1, self._copies(body.members, gate.clock)
        return body.static

    def _priority(self, gate: _Element, body: Priority) -> bool:
        gate.kind = GateKind.PRIORITY_AND if body.needs_all else GateKind.PRIORITY_OR
        gate.strict, gate.inputs = body.strict, self._copies(body.members, gate.clock)
        return True

    def _standby(self, gate: _Element, body: Standby) -> bool:
        inputs: dict[_Element, None] = {}
        for (node, copies), dormancy in zip(body.members, body.dormancy, strict=True):
            for _ in range(1 if node.pooled else copies):
                inputs[self._spare(node if inputs else _running(node), gate.clock, dormancy if inputs else 1.0)] = None
        gate.kind, gate.inputs = GateKind.SPARE, list(inputs)
        if body.switch < 1:
            self._add_switch(gate, body.switch)
        # Without repair, crews and switch_back change nothing.
        known = Standby(body.members, body.dormancy, body.switch, body.crews, body.switch_back)
        return body == known and (body.switch == 1 or not any(node.pooled for node, _ in body.members))

    def _add_switch(self, gate: _Element, success: float) -> None:
        """The group also fails if a spare works when all before it have failed, and its switch-over goes wrong."""
        node, (call, *spares) = gate.node, gate.inputs
        ways = [self._gate(node, GateKind.SPARE, gate.inputs)]
        for spare in spares:
            found_working = self._gate(node, GateKind.PRIORITY_OR, [call, spare])
            found_working.strict = True
            stuck = self._chance(node, f"switch of {node.name or node.kind}", float(1 - Fraction(repr(success))))
            ways.append(self._gate(node, GateKind.VOTE, [found_working, stuck], 2))
            call = self._gate(node, GateKind.VOTE, [call, spare], 2)
        gate.kind, gate.inputs, gate.needed = GateKind.VOTE, ways, 1

    def _cold_spare(self, gate: _Element, body: ColdSpare) -> bool:
        """Each place that a spare can fill is a spare gate, and all of them draw on the same spares."""
        node, units = gate.node, self._copies([Member(_running(body.unit), body.n)], gate.clock)
        spares = [
            self._spare(body.spare, gate.clock, 0.0)
            for _ in range(min(body.spares, 1) if body.spare.pooled else body.spares)
        ]
        if body.at_once or body.k == body.n:
            calls = [self._gate(node, GateKind.VOTE, [unit], 1) for unit in units]
        else:  # the first n - k failures call no spare
            calls = [
                self._gate(node, GateKind.VOTE, units, failed) for failed in range(body.n - body.k + 1, body.n + 1)
            ]
        gate.inputs = [self._gate(node, GateKind.SPARE, [call, *spares]) for call in calls]
        gate.kind, gate.needed = GateKind.VOTE, len(calls) - body.k + 1
        return body == ColdSpare(body.k, body.n, body.spares, body.unit, body.spare, body.at_once)

    def _refusal(self, reason: str, hint: str | None = None) -> UnsolvableError:
        hint = hint or "move the shared items out of the spares and priority groups, or share those groups whole"
        message = f"{self._root.label} shares items among spares or priority groups, and {reason}"
        return UnsolvableError(message, self._root.place, hint)


def _running(node: Node) -> Node:
    """What runs from time 0 is not called, so its `start` does not count."""
    return replace(node, start_failure=0.0) if node.start_failure and node.shared is None else node


_RULES: dict[type, Callable[[_Flattening, _Element, Any], bool]] = {
    Voting: _Flattening._voting,
    Priority: _Flattening._priority,
    Standby: _Flattening._standby,
    ColdSpare: _Flattening._cold_spare,
}
