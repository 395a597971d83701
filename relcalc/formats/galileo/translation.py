"""From a Galileo tree to nodes. Static gates are used wherever they can be, and the rest is cut into modules."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

from relcalc.formats.faulttree.elements import Element, constant, in_order, inputs_of, system_of, warn_of_unused
from relcalc.formats.faulttree.findings import Findings
from relcalc.formats.faulttree.graph import reachable
from relcalc.formats.galileo.definitions import Definitions, Dependency
from relcalc.formats.galileo.dependencies import Dependencies
from relcalc.formats.galileo.influences import Influences
from relcalc.formats.galileo.modules import Modules
from relcalc.formats.galileo.spares import Spares
from relcalc.formats.hints import listed
from relcalc.model.laws import Exponential, Gamma
from relcalc.model.node import Node


def system(tree: Definitions, findings: Findings) -> Node:
    ordered = in_order(tree.elements, findings)
    spares = Spares(tree, ordered, findings)
    findings.settle()
    influences = Influences(tree, spares, tree.dependencies)
    used = set(reachable([tree.top], influences.on))
    spares.check(used)
    _check_supported(tree, used, findings)
    _warn_of_phases(tree, influences, used, findings)
    _warn_of_ties(tree, used, findings)
    dependencies = [
        each._replace(dependents=[dependent for dependent in each.dependents if dependent in used])
        for each in tree.dependencies
        if each.gate in used
    ]
    _check_unrepaired(dependencies, ordered, findings)
    findings.settle()
    defined = [*tree.elements, *(each.gate for each in tree.dependencies), *tree.restrictions]
    warn_of_unused([str(element.name) for element in defined if element not in used], findings)

    ordering = [gate for gate in (*spares.gates, *tree.priority_gates, *tree.restrictions) if gate in used]
    sensitive = set(reachable((each for gate in ordering for each in gate.inputs), inputs_of))
    dependencies = _on_whole_gates(dependencies, [gate for gate in spares.gates if gate not in sensitive], tree)
    static, dynamic, coins = _divided(dependencies, sensitive)
    dynamic = _on_events(dynamic, tree, spares)
    tops = [tree.top, *(each.trigger for each in dynamic)]
    top, *triggers = Dependencies(static).folded(tops) if static else tops
    if ordering:
        dynamic = [each._replace(trigger=trigger) for each, trigger in zip(dynamic, triggers, strict=True)]
        Modules(top, Influences(tree, spares, dynamic), coins, findings).collapse()
    return system_of(top, findings)


def _check_supported(tree: Definitions, used: set[Element], findings: Findings) -> None:
    for element, (error, acts_on) in tree.unsupported.items():
        if element in used or not used.isdisjoint(reachable(acts_on, inputs_of)):
            with findings.recording():
                raise error


def _warn_of_phases(tree: Definitions, influences: Influences, used: set[Element], findings: Findings) -> None:
    held = [
        f"'{event.name}'"
        for event, links in influences.links.items()
        if event in used and event.life and isinstance(event.life.body, Gamma)
        if any(link in tree.restrictions for link in links)
    ]
    if held:
        findings.warnings.append(
            f"seq and mutex hold back every phase of {listed(held)}; Storm 2.0 holds back the last"
        )


def _warn_of_ties(tree: Definitions, used: set[Element], findings: Findings) -> None:
    for gate in (gate for gate, exclusive in tree.restrictions.items() if gate in used and not exclusive):
        for earlier, later in pairwise(gate.inputs):
            if later.life and later in reachable(earlier.inputs, inputs_of):
                findings.warnings.append(
                    f"'{gate.name}' lets '{later.name}' fail if that fails '{earlier.name}' too; Storm 2.0 does not"
                )


def _check_unrepaired(dependencies: list[Dependency], ordered: list[Element], findings: Findings) -> None:
    """Tools differ on whether a dependent comes back with its trigger, or needs a repair of its own."""
    repaired = set[Element]()
    for element in ordered:
        if (element.life and element.life.repair) or not repaired.isdisjoint(element.inputs):
            repaired.add(element)
    for gate, trigger, dependents, _ in dependencies:
        if part := next((element for element in (trigger, *dependents) if element in repaired), None):
            message = f"the dependency '{gate.name}' involves the repairable '{part.name}', which is not supported"
            findings.refuse(message, gate.place, "if they recover together, join trigger and dependent by 'or'")


def _on_whole_gates(dependencies: list[Dependency], gates: list[Element], tree: Definitions) -> list[Dependency]:
    """To fail all the events of one of these spare gates is to fail the gate, if nothing else reads those events."""
    readers = Counter(each for gate in (*tree.elements, *tree.restrictions) for each in gate.inputs)
    readers.update([tree.top, *(dependency.trigger for dependency in dependencies)])
    gate_of = {
        each: gate
        for gate in gates
        if all(one.life and readers[one] == 1 for one in gate.inputs)
        for each in gate.inputs
    }

    def lifted(dependents: list[Element]) -> list[Element]:
        struck = set(dependents)
        whole = {gate_of[each] for each in struck if each in gate_of and struck.issuperset(gate_of[each].inputs)}
        return list(dict.fromkeys(gate_of[each] if gate_of.get(each) in whole else each for each in dependents))

    return [each._replace(dependents=lifted(each.dependents)) for each in dependencies]


def _divided(
    dependencies: list[Dependency], sensitive: set[Element]
) -> tuple[list[Dependency], list[Dependency], set[Element]]:
    """The dependencies that feed only static gates, the other dependencies, and events for the first kind's draws."""
    static, dynamic, coins = list[Dependency](), list[Dependency](), set[Element]()
    for dependency in dependencies:
        gate, trigger, dependents, probability = dependency
        if probability == 1:
            static.append(dependency._replace(dependents=[each for each in dependents if each not in sensitive]))
            dynamic.append(dependency._replace(dependents=[each for each in dependents if each in sensitive]))
        elif sensitive.isdisjoint(dependents):
            coins.add(coin := Element(gate.name, gate.place, life=constant(probability)))
            fires = Element(f"{gate.name} fires", gate.place, inputs=[trigger, coin], needed=2)
            static.append(Dependency(gate, fires, dependents))
        else:
            dynamic.append(dependency)
    return [each for each in static if each.dependents], [each for each in dynamic if each.dependents], coins


def _on_events(dependencies: list[Dependency], tree: Definitions, spares: Spares) -> list[Dependency]:
    """A gate that is a dependent becomes an OR of itself and of an event that only dependencies fail."""
    events: dict[Element, Element] = {}
    for gate in dict.fromkeys(each for dependency in dependencies for each in dependency.dependents if not each.life):
        inner = replace(gate, name=f"{gate.name} by itself")
        events[gate] = Element(f"{gate.name} by trigger", gate.place, life=Node("exponential", Exponential(0.0)))
        gate.inputs, gate.needed = [inner, events[gate]], 1
        spares.gates = [inner if each is gate else each for each in spares.gates]
        if gate in tree.priority_gates:
            tree.priority_gates[inner] = tree.priority_gates.pop(gate)
        if gate in spares.owners:
            spares.owners[inner] = spares.owners[gate]
    return [each._replace(dependents=[events.get(one, one) for one in each.dependents]) for each in dependencies]
