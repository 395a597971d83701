"""Which input of a spare gate each element waits for, by Storm's rule.

A spare module is such an input with all that other gates join to it, upwards as well as downwards. It stops at spare
gates, and does not follow dependencies or restrictions. What is joined to the top event runs from the start.
"""

from collections import defaultdict
from collections.abc import Collection

from relcalc.formats.faulttree.elements import Element
from relcalc.formats.faulttree.graph import reachable
from relcalc.formats.galileo.definitions import Definitions


class SpareModules:
    def __init__(self, tree: Definitions) -> None:
        self._tree = tree
        self.parents = defaultdict[Element, list[Element]](list)
        for gate in tree.elements:
            for element in dict.fromkeys(gate.inputs):
                self.parents[element].append(gate)
        self._claimants = defaultdict[Element, list[Element]](list)
        for gate in tree.spare_gates:
            for element in dict.fromkeys(gate.inputs):
                self._claimants[element].append(gate)
        self._joined: dict[Element, list[Element]] = {}
        self._roots: dict[Element, list[Element]] = {}

    def claimants(self, element: Element) -> list[Element]:
        return self._claimants.get(element, [])

    def joined(self, element: Element) -> list[Element]:
        """All that is joined to the element, which for a spare gate is only itself."""
        if element not in self._joined:
            found = [element] if element in self._tree.spare_gates else reachable([element], self._neighbours)
            self._joined |= dict.fromkeys(found, found)
        return self._joined[element]

    def nested_gates(self, element: Element) -> list[Element]:
        """The spare gates at which the element's module stops."""
        if element in self._tree.spare_gates:
            return [element]
        return [each for part in self.joined(element) for each in part.inputs if each in self._tree.spare_gates]

    def roots(self, element: Element, plain: Collection[Element]) -> list[Element]:
        """The inputs of spare gates in whose module the element is; or else the top event, if it is joined to that.

        The `plain` spare gates keep nothing waiting, so what they hold waits as they do themselves.
        """
        key = self.joined(element)[0]
        if key not in self._roots:
            self._roots[key] = []  # in a cycle of plain gates, nothing waits
            parts = self.joined(element)
            found = [part for part in parts if any(gate not in plain for gate in self.claimants(part))]
            above = self.parents[element] if element in self._tree.spare_gates else []
            above = [gate for gate in above if gate not in self._tree.spare_gates]
            above += [] if found else [gate for part in parts for gate in self.claimants(part)]
            found = list(dict.fromkeys([*found, *(root for gate in above for root in self.roots(gate, plain))]))
            top = self._tree.top
            self._roots[key] = [top] if top in parts or top in found else found
        return self._roots[key]

    def _neighbours(self, element: Element) -> list[Element]:
        return [each for each in (*element.inputs, *self.parents[element]) if each not in self._tree.spare_gates]
