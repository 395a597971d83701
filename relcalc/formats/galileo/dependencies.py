"""Functional dependencies as static gates: a dependent has failed when it or one of its triggers has."""

from collections import defaultdict
from dataclasses import replace

from relcalc import limits
from relcalc.formats.faulttree.elements import Element
from relcalc.formats.faulttree.findings import fault
from relcalc.formats.faulttree.graph import strongly_connected_components
from relcalc.formats.galileo.definitions import Dependency


class Dependencies:
    def __init__(self, dependencies: list[Dependency]) -> None:
        self.dependencies = dependencies
        self.triggers = defaultdict[Element, list[Element]](list)
        for _, trigger, dependents, _ in dependencies:
            for dependent in dependents:
                self.triggers[dependent].append(trigger)
        self._failed: dict[Element, Element | None] = {}  # None: cannot have failed, so far as is known yet
        self._made: dict[tuple[object, ...], Element] = {}
        self._unions: set[Element] = set()
        self._work = 0

    def causes(self, element: Element) -> list[Element]:
        return [*element.inputs, *self.triggers.get(element, ())]

    def folded(self, tops: list[Element]) -> list[Element]:
        """The same elements with no dependencies. What no dependency reaches stays the object that it is."""
        for component in strongly_connected_components(tops, self.causes):
            self._unions = set()
            # Triggers may form cycles. Failure spreads from nothing failed to the least fixed point, and each round
            # but the last fails one more of the elements that are read before they are set.
            for _ in range(len(self._read_early(component)) + 1):
                changed = [self._update(element) for element in component]
                if not any(changed):
                    break
        # Every event can fail by itself, and so can every gate of them.
        return [self._failed[top] or top for top in tops]

    def _read_early(self, component: list[Element]) -> set[Element]:
        unset, early = set(component), set[Element]()
        for element in component:
            early.update(cause for cause in self.causes(element) if cause in unset)
            unset.remove(element)
        return early

    def _update(self, element: Element) -> bool:
        parts: dict[Element, None] = {}
        for part in [self._by_itself(element), *map(self._failed.get, self.triggers.get(element, ()))]:
            if part:
                # Within a cycle the unions are merged, so that events which trigger each other stay one level deep.
                parts.update(dict.fromkeys(part.inputs if part in self._unions else [part]))
        failed = self._union(element, list(parts)) if len(parts) > 1 else next(iter(parts), None)
        before, self._failed[element] = self._failed.get(element), failed
        if before:
            self._work += len(parts) + len(element.inputs)
            if self._work > limits.DEPENDENCY_INPUTS:
                message = f"the cycles of dependencies through '{element.name}' are too large to unfold"
                raise fault(message, element.place, f"the limit is {limits.DEPENDENCY_INPUTS:,} gate inputs")
        return failed is not before

    def _by_itself(self, element: Element) -> Element | None:
        if element.life:
            return element
        inputs = [failed for failed in map(self._failed.get, element.inputs) if failed]
        if len(inputs) < element.needed:
            return None
        if inputs == element.inputs:
            return element
        return self._made.setdefault((element, *inputs), replace(element, inputs=inputs))

    def _union(self, element: Element, parts: list[Element]) -> Element:
        union = Element(f"{element.name} or trigger", element.place, inputs=parts)
        union = self._made.setdefault((frozenset(parts),), union)
        self._unions.add(union)
        return union
