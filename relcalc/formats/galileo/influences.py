"""What bears on each element of a Galileo tree, beyond its inputs."""

from collections import defaultdict

from relcalc.formats.faulttree.elements import Element, inputs_of
from relcalc.formats.faulttree.graph import reachable
from relcalc.formats.galileo.definitions import Definitions, Dependency
from relcalc.formats.galileo.spares import Spares


class Influences:
    """Dependencies and restrictions count as elements, between what they read and the events that they act on."""

    def __init__(self, tree: Definitions, spares: Spares, dependencies: list[Dependency]) -> None:
        self.priority_gates, self.restrictions = dict(tree.priority_gates), tree.restrictions
        self.spare_gates, self.owners, self.dormancies = set(spares.gates), dict(spares.owners), dict(spares.dormancies)
        self.dependencies = {each.gate: each for each in dependencies}
        self.links = defaultdict[Element, list[Element]](list)  # those that act on each element
        self.claimants = defaultdict[Element, list[Element]](list)
        for dependency in dependencies:
            for dependent in dict.fromkeys(dependency.dependents):
                self.links[dependent].append(dependency.gate)
        for gate, exclusive in tree.restrictions.items():
            for part in reachable(gate.inputs if exclusive else gate.inputs[1:], inputs_of):
                if not part.inputs:
                    self.links[part].append(gate)
        for gate in spares.gates:
            for each in gate.inputs:
                self.claimants[each].append(gate)
        # All the gates that list a spare bear on each other. One element between them keeps the edges few.
        self.pools = {
            spare: Element(spare.name, spare.place, inputs=gates)
            for spare, gates in self.claimants.items()
            if len(gates) > 1
        }

    def on(self, element: Element, *, but_for: Element | None = None) -> list[Element]:
        """`but_for` leaves out the wait for that input of a spare gate."""
        if element in self.dependencies:
            return [self.dependencies[element].trigger]
        found = [*element.inputs, *self.links.get(element, ())]
        if element in self.spare_gates:
            found += [self.pools[each] for each in element.inputs if each in self.pools]
        if (owner := self.awaited(element)) and owner is not but_for:
            found += [owner, self.pools.get(owner) or self.claimants[owner][0]]
        return found

    def awaited(self, element: Element) -> Element | None:
        """The input of a spare gate whose use changes what this element does."""
        return self.owners.get(element) if element in self.dormancies or element in self.spare_gates else None

    def is_dynamic(self, element: Element) -> bool:
        return element in self.spare_gates or element in self.priority_gates or bool(self.links.get(element))
