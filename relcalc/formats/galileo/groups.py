"""One module of a Galileo tree as a group of the model: a plain kind where one means the same, else a dynamic tree."""

from dataclasses import replace

from relcalc import limits
from relcalc.formats.faulttree.elements import Element, constant
from relcalc.formats.faulttree.findings import fault
from relcalc.formats.galileo.influences import Influences
from relcalc.formats.galileo.spares import ages
from relcalc.model.groups import DynamicTree, Member, Priority, Standby, Voting
from relcalc.model.groups.dynamic_tree import Dependency, Gate, GateKind, Restriction, Wait
from relcalc.model.laws import Exponential, Probability
from relcalc.model.node import Node
from relcalc.structure.dynamic.wiring import has_set_times


def dynamic_node(
    top: Element, parts: list[Element], ordered: list[Element], influences: Influences, coins: set[Element]
) -> Node:
    """`parts` are all that bear on `top`, and `ordered` the events and gates among them, inputs first."""
    for part in parts:
        if part.dormancy or (part.life and part.life.has_repair):
            message = f"'{part.name}' has repair, and bears on the order of failures in '{top.name}'"
            raise fault(f"{message}, which is not supported", part.place, "in a model file, `markov` takes any states")
    if plain := _plain_group(top, parts, influences):
        return plain
    if len(ordered) > limits.DYNAMIC_ELEMENTS:
        message = f"'{top.name}' has {len(ordered):,} events and gates that act on each other"
        raise fault(f"{message}; the limit is {limits.DYNAMIC_ELEMENTS:,}", top.place)
    return Node("dynamic_tree", _tree(top, parts, ordered, influences, coins))


def _member(event: Element) -> Member:
    life = event.life or Node("exponential", Exponential(0.0))
    return Member(replace(life, name=event.name, place=event.place))


def _plain_group(top: Element, parts: list[Element], influences: Influences) -> Node | None:
    inputs = top.inputs
    if not inputs:
        return _with_triggers(top, parts, influences)
    if len(set(inputs)) < len(inputs) or not all(each.life for each in inputs):
        return None
    members, others = tuple(map(_member, inputs)), set(parts) - {top, *inputs}
    if top in influences.priority_gates:
        # Events that are failed from the start come in an open order in Galileo, but tie in a priority group.
        if others or sum(has_set_times(member.node) for member in members) > 1:
            return None
        group = Priority(members, *influences.priority_gates[top])
        return Node(group.keyword, group)
    if top in influences.spare_gates:
        dormancy = [influences.dormancies.get(each, 1.0) for each in inputs[1:]] or [1.0]
        return None if others or max(dormancy) > 1 else Node("standby", Standby(members, (dormancy[0], *dormancy)))
    if len(others) == 1 and top.needed == len(inputs):  # all of a sequence: each starts when the one before has failed
        (link,) = others
        if influences.restrictions.get(link) is False and sorted(map(id, link.inputs)) == sorted(map(id, inputs)):
            return Node("standby", Standby(tuple(map(_member, link.inputs)), (0.0,) * len(inputs)))
    return None


def _with_triggers(event: Element, parts: list[Element], influences: Influences) -> Node | None:
    """An event in series with its triggers, if they are events that nothing else touches."""
    dependencies = [
        influences.dependencies[link] for link in influences.links[event] if link in influences.dependencies
    ]
    triggers = {each.trigger for each in dependencies if each.trigger.life and not influences.is_dynamic(each.trigger)}
    if len(parts) != 1 + 2 * len(triggers) or len(triggers) < len(dependencies):
        return None
    members = [Member(replace(_member(event).node, name=f"{event.name} by itself"))]
    for gate, trigger, _, probability in dependencies:
        both = Voting((_member(trigger), Member(replace(constant(probability), name=gate.name))), 1)
        members.append(_member(trigger) if probability == 1 else Member(Node("parallel", both)))
    return Node("series", Voting(tuple(members), len(members)))


def _tree(
    top: Element, parts: list[Element], ordered: list[Element], influences: Influences, coins: set[Element]
) -> DynamicTree:
    """`coins` are the events that stand for the draws of probabilistic dependencies."""
    draws = _draws(ordered, coins)
    drawn = {gate.inputs[1] for gate in draws}
    events = [each for each in ordered if (each.life or each in draws) and each not in drawn]
    gates = [each for each in ordered if not each.life and each not in draws]
    number = {element: at for at, element in enumerate([*events, *gates])}

    def awaited(element: Element) -> int | None:
        """None if the wait is the whole module's, or ends at the start."""
        owner = influences.awaited(element)
        if owner is None or owner is influences.owners.get(top):
            return None
        starters = [gate for gate in influences.claimants[owner] if gate.inputs[0] is owner]
        if starters and influences.awaited(starters[0]) in (None, influences.owners.get(top)):
            return None
        return number[owner]

    def gate(element: Element) -> Gate:
        name, inputs = str(element.name).strip(), tuple(number[each] for each in element.inputs)
        if element in influences.spare_gates:
            return Gate(name, GateKind.SPARE, inputs, part_of=awaited(element))
        if order := influences.priority_gates.get(element):
            return Gate(
                name, GateKind.PRIORITY_AND if order.needs_all else GateKind.PRIORITY_OR, inputs, 0, order.strict
            )
        return Gate(name, GateKind.VOTE, inputs, element.needed)

    dependencies = [
        Dependency(number[trigger], tuple(number[each] for each in dict.fromkeys(dependents) if each in number), chance)
        for _, trigger, dependents, chance in (
            influences.dependencies[part] for part in parts if part in influences.dependencies
        )
    ]
    dependencies += [Dependency(number[each.inputs[0]], (number[each],), chance) for each, chance in draws.items()]
    restrictions = [
        Restriction(tuple(number[each] for each in part.inputs), influences.restrictions[part])
        for part in parts
        if part in influences.restrictions
    ]
    return DynamicTree(
        tuple(map(_member, events)),
        number[top],
        tuple(map(gate, gates)),
        tuple(
            Wait(number[each], until, influences.dormancies[each])
            for each in events
            if ages(each) and (until := awaited(each)) is not None
        ),
        tuple(dependencies),
        tuple(sorted(restrictions, key=lambda restriction: restriction.exclusive)),
    )


def _draws(ordered: list[Element], coins: set[Element]) -> dict[Element, float]:
    """The gates that stand for a pdep, with its probability. As a dependency again, its coin waits for the trigger."""
    gates = [gate for gate in ordered if len(gate.inputs) == 2 and gate.inputs[1] in coins]
    used = [gate.inputs[1] for gate in gates]
    laws = {gate: coin.life.body for gate, coin in zip(gates, used, strict=True) if coin.life and used.count(coin) == 1}
    return {gate: law.failure for gate, law in laws.items() if isinstance(law, Probability)}
