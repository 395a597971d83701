"""A model as the events and gates of a fault tree."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from relcalc.model import groups
from relcalc.model.groups.dynamic_tree import GateKind
from relcalc.model.laws import Probability
from relcalc.model.node import Node
from relcalc.rendering.numbers import figure
from relcalc.rendering.report import captions
from relcalc.rendering.report.fault_tree.symbols import Symbol
from relcalc.rendering.text import amount


@dataclass(eq=False, repr=False)
class Item:
    name: str
    symbol: Symbol
    facts: list[str] = field(default_factory=list)
    description: str = ""
    inputs: list[Item] = field(default_factory=list)
    mark: str = ""  # written in its symbol
    uses: int = 0


class Items:
    """`roots` are the top event, then the dependencies, restrictions and spare gates that feed no gate."""

    def __init__(self, system: Node) -> None:
        self._known: dict[int | str, Item] = {}
        self._apart: list[Item] = []
        self.roots = [self.of(system), *self._apart]

    def of(self, node: Node) -> Item:
        if (key := node.shared or id(node)) not in self._known:
            item = Item(node.name or "", Symbol.BASIC, description=node.description or "")
            if not node.members:
                is_house = isinstance(node.body, Probability) and node.body.house
                item.symbol, item.facts = Symbol.HOUSE if is_house else Symbol.BASIC, _law(node)
            elif gate := _GATES.get(type(node.body)):
                item = gate(self, node.body, item)
            else:
                item.symbol = Symbol.UNDEVELOPED
            self._known[key] = item
        return self._known[key]

    def _gate(self, body: groups.Group, item: Item, symbol: Symbol) -> Item:
        inputs = [self.of(member) for member, copies in body.members for _ in range(min(copies, _MOST_COPIES))]
        return _connected(item, symbol, inputs)

    def _voting(self, body: groups.Voting, item: Item) -> Item:
        symbol, item.mark = _vote(body.n - body.k + 1, body.n)
        return self._gate(body, item, symbol)

    def _standby(self, body: groups.Standby, item: Item) -> Item:
        waiting = body.dormancy[1:] or body.dormancy
        item.facts = [f"dormancy {', '.join(map(figure, dict.fromkeys(waiting)))}"]
        return self._gate(body, item, Symbol.SPARE)

    def _priority(self, body: groups.Priority, item: Item) -> Item:
        item.facts = ["strict"] * body.strict
        return self._gate(body, item, Symbol.PRIORITY_AND if body.needs_all else Symbol.PRIORITY_OR)

    def _choice(self, body: groups.Choice, item: Item) -> Item:
        """An event whose probability is scaled, or that may start failed."""
        item.symbol, item.facts = Symbol.BASIC, [f"{figure(body.weights[0])} ×", *_law(body.members[0].node)]
        return item

    def _dynamic(self, body: groups.DynamicTree, item: Item) -> Item:
        made = [self.of(event) for event, _ in body.members]
        for wait in body.waits:
            made[wait.event].facts += [f"dormancy {figure(wait.dormancy)}"]
        for gate in body.gates:
            symbol, mark = (
                _vote(gate.needed, len(gate.inputs)) if gate.kind is GateKind.VOTE else (_DYNAMIC[gate.kind], "")
            )
            own = Item(gate.name, symbol, ["strict"] * gate.strict, mark=mark)
            made.append(_connected(own, symbol, [made[each] for each in gate.inputs]))
        apart = []
        for trigger, fails, chance in body.dependencies:
            own = Item("dependency", Symbol.DEPENDENCY, [f"probability {figure(chance)}"] * (chance < 1))
            apart.append(_connected(own, own.symbol, [made[each] for each in (trigger, *fails)]))
            own.mark = "PDEP" if chance < 1 else "FDEP"
        for inputs, exclusive in body.restrictions:
            own = Item("exclusion", Symbol.EXCLUSION) if exclusive else Item("sequence", Symbol.SEQUENCE)
            apart.append(_connected(own, own.symbol, [made[each] for each in inputs]))
        top = made[body.top]
        self._apart += [each for each in made if each.inputs and not each.uses and each is not top] + apart
        top.description = top.description or item.description
        return top


def _connected(gate: Item, symbol: Symbol, inputs: list[Item]) -> Item:
    gate.symbol, gate.inputs = symbol, inputs
    for each in inputs:
        each.uses += 1
    return gate


def _vote(failed: int, n: int) -> tuple[Symbol, str]:
    if 1 < failed < n:
        return Symbol.VOTE, f"{amount(failed)}/{amount(n)}"
    return Symbol.OR if failed == 1 else Symbol.AND, ""


def _law(event: Node) -> list[str]:
    if isinstance(event.body, Probability):
        return [("true" if event.body.failure else "false") if event.body.house else f"Q {figure(event.body.failure)}"]
    return [event.kind] * (event.kind != "exponential") + captions.facts(event)


_MOST_COPIES = 100  # of one input that are drawn
_DYNAMIC = {
    GateKind.PRIORITY_AND: Symbol.PRIORITY_AND,
    GateKind.PRIORITY_OR: Symbol.PRIORITY_OR,
    GateKind.SPARE: Symbol.SPARE,
}
_GATES: dict[type, Callable[[Items, Any, Item], Item]] = {
    groups.Voting: Items._voting,
    groups.Negation: lambda items, body, item: items._gate(body, item, Symbol.NOT),
    groups.Standby: Items._standby,
    groups.Priority: Items._priority,
    groups.Choice: Items._choice,
    groups.DynamicTree: Items._dynamic,
}
