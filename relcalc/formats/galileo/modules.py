"""The independent modules of a dynamic tree, found from the bottom up. Each is replaced by one event.

A module is an element with all that bears on it, if nothing else is touched by any of that. It may wait as a part of
a spare, if all its events then age at one speed.
"""

from collections import Counter, defaultdict

from relcalc.formats.faulttree.elements import Element, in_order, system_of
from relcalc.formats.faulttree.findings import Findings
from relcalc.formats.faulttree.graph import reachable
from relcalc.formats.galileo.groups import dynamic_node
from relcalc.formats.galileo.influences import Influences
from relcalc.formats.galileo.spares import ages
from relcalc.model.groups import DynamicTree
from relcalc.model.node import Node
from relcalc.structure.dynamic.wiring import Wiring

_SEARCH = 1_000_000  # elements visited in looking for modules; after that, what is left is taken as one
_FEW_DRAWS = 3  # up to this many, all their outcomes are few states


class Modules:
    def __init__(self, top: Element, influences: Influences, coins: set[Element], findings: Findings) -> None:
        self._top, self._influences, self._coins, self._findings = top, influences, coins, findings
        self._tried: set[Element] = set()
        self._visited = 0
        self._elements = reachable([top], influences.on)
        self._links = {*influences.dependencies, *influences.restrictions, *influences.pools.values()}
        self._names = Counter[str]()
        self._users = defaultdict[Element, set[Element]](set)
        for element in self._elements:
            self._enter(element)
            if element not in self._links:
                element.name = self._free_name(str(element.name))

    def collapse(self) -> None:
        """Afterwards the top event has only static gates and events under it."""
        influences, pending = self._influences, set[Element]()
        for element in self._ordered(self._elements):
            if influences.is_dynamic(element) or influences.awaited(element) or not pending.isdisjoint(element.inputs):
                self._try(element)
                if influences.is_dynamic(element) or influences.awaited(element) or not element.life:
                    pending.add(element)
        self._try(self._top, insist=self._top in pending)

    def _free_name(self, name: str) -> str:
        """Folding a cycle of dependencies makes several elements of one name."""
        free = name
        while self._names[free.strip()]:
            self._names[name.strip()] += 1
            free = f"{name} ({self._names[name.strip()]})"
        self._names[free.strip()] = 1
        return free

    def _ordered(self, elements: list[Element]) -> list[Element]:
        return in_order([each for each in elements if each not in self._links], self._findings)

    def _enter(self, element: Element) -> None:
        for other in self._influences.on(element):
            self._users[other].add(element)

    def _leave(self, element: Element) -> None:
        for other in self._influences.on(element):
            self._users[other].discard(element)

    def _closure(self, element: Element, owner: Element | None) -> list[Element]:
        parts = reachable([element], lambda each: self._influences.on(each, but_for=owner))
        self._visited += len(parts)
        return parts

    def _try(self, element: Element, *, insist: bool = False) -> None:
        """Make the element an event if it is a module. With `insist`, the limit of the search does not apply."""
        influences = self._influences
        if (element.life and not influences.is_dynamic(element)) or not (
            insist or (element not in self._tried and element is not self._top and self._visited < _SEARCH)
        ):
            return
        self._tried.add(element)
        if not insist and self._has_a_rival_in_use(element):
            return
        owner = influences.owners.get(element)
        parts = self._closure(element, owner)
        speed = self._common_speed(parts, owner)
        if speed is None or not (element is self._top or self._stands_alone(parts, owner)):
            return
        if any(map(influences.is_dynamic, parts)):
            self._split(element, owner)
            for part in self._closure(element, owner):
                self._gather_chances(part)
            for part in self._ordered(self._closure(element, owner)):
                if part is not element and self._users[part]:
                    self._try(part)
            parts = self._closure(element, owner)
        if any(map(influences.is_dynamic, parts)):
            life = dynamic_node(element, parts, self._ordered(parts), influences, self._coins)
        else:
            life = system_of(element, self._findings)
        if element is not self._top and self._leaves_order_open(element, life, parts):
            return
        for part in parts:
            self._leave(part)
        element.life, element.inputs, element.dormancy = life, [], ()
        for facts in (influences.links, influences.priority_gates, influences.dormancies):
            facts.pop(element, None)
        influences.spare_gates.discard(element)
        if speed != 1:
            influences.dormancies[element] = speed
        self._enter(element)

    def _has_a_rival_in_use(self, gate: Element) -> bool:
        """A quick sign that a spare gate is no module: another gate that lists one of its spares feeds something."""
        influences = self._influences
        spares = gate.inputs if gate in influences.spare_gates else []
        rivals = (rival for spare in spares for rival in influences.claimants[spare] if rival is not gate)
        return any(user.inputs and user not in self._links for rival in rivals for user in self._users[rival])

    def _leaves_order_open(self, element: Element, life: Node, parts: list[Element]) -> bool:
        """Whether the module leaves an order of failures open, so that its life is known only as a range.

        Under another dynamic part, that range has to be found for both together.
        """
        if not isinstance(life.body, DynamicTree) or not Wiring(life.body).contested():
            return False
        above = set(reachable([element], self._users.__getitem__)).difference(parts)
        return any(map(self._influences.is_dynamic, above))

    def _stands_alone(self, parts: list[Element], owner: Element | None) -> bool:
        inside = set(parts)
        starts_itself = owner is not None and not inside.isdisjoint(self._influences.claimants[owner])
        private = all(inside.issuperset(self._users[part]) for part in parts[1:])
        return private and self._top not in inside and not starts_itself

    def _common_speed(self, parts: list[Element], owner: Element | None) -> float | None:
        """How fast the whole ages until `owner` is put to use; None if it has no one clock."""
        influences = self._influences

        def waits(part: Element) -> bool:
            def above(spare: Element) -> list[Element]:
                return [influences.owners[gate] for gate in influences.claimants[spare] if gate in influences.owners]

            return part in influences.owners and owner in reachable([influences.owners[part]], above)

        if owner is None:
            return 1.0
        timed = [part for part in parts if ages(part)]
        speeds = {influences.dormancies.get(part, 1.0) if waits(part) else 1.0 for part in timed} or {1.0}
        if speeds == {1.0}:
            return 1.0
        # A warm spare within a warm spare ages at its own `dorm`, and not at the product of the two.
        nested = any(influences.owners.get(part) is not owner for part in timed)
        all_wait = all(waits(part) for part in parts if part in influences.spare_gates)
        return min(speeds) if len(speeds) == 1 and all_wait and (speeds == {0.0} or not nested) else None

    def _split(self, gate: Element, owner: Element | None) -> None:
        """Give an AND or OR gate one input for each set of inputs that act on each other."""
        kinds = self._kinds(gate)
        if not kinds:
            return
        is_or = "or" in kinds

        def opened(each: Element) -> list[Element]:
            alike = ("or" if is_or else "and") in self._kinds(each) and len(self._users[each]) == 1
            return each.inputs if each is gate or (alike and self._coins.isdisjoint(each.inputs)) else []

        spliced = [each for each in reachable([gate], opened) if opened(each)]
        inputs = list(dict.fromkeys(each for part in spliced for each in part.inputs if not opened(each)))
        sets: list[tuple[set[Element], list[Element]]] = []
        for each in inputs:
            parts = set(self._closure(each, owner))
            tied = [other for other in sets if not parts.isdisjoint(other[0])]
            sets = [other for other in sets if parts.isdisjoint(other[0])]
            sets.append((parts.union(*(other[0] for other in tied)), [*(x for other in tied for x in other[1]), each]))
        if len(sets) == 1:
            return
        for part in spliced:
            self._leave(part)
        gate.inputs = [members[0] if len(members) == 1 else self._part_of(gate, members, is_or) for _, members in sets]
        gate.needed = 1 if is_or else len(sets)
        self._enter(gate)

    def _gather_chances(self, gate: Element) -> None:
        """Make one input of the `prob` events that only this AND or OR gate reads, so that they take one draw."""
        kinds = () if gate in self._links else self._kinds(gate)
        plain = [each for each in gate.inputs if each.life and not self._influences.is_dynamic(each)] if kinds else []
        chances = dict.fromkeys(each for each in plain if not ages(each) and self._users[each] == {gate})
        if len(chances) > _FEW_DRAWS and any(each not in chances for each in gate.inputs):
            self._leave(gate)
            others = [each for each in gate.inputs if each not in chances]
            gate.inputs = [*others, self._part_of(gate, list(chances), "or" in kinds)]
            gate.needed = 1 if "or" in kinds else len(gate.inputs)
            self._enter(gate)

    def _kinds(self, gate: Element) -> set[str]:
        """Which of "and" and "or" the gate is. One with a single input is both."""
        if gate.life or gate.dormancy or self._influences.is_dynamic(gate):
            return set()
        return {kind for kind, needed in (("or", 1), ("and", len(gate.inputs))) if gate.needed == needed}

    def _part_of(self, gate: Element, inputs: list[Element], is_or: bool) -> Element:
        part = Element(
            self._free_name(f"part of {gate.name}"), gate.place, inputs=inputs, needed=1 if is_or else len(inputs)
        )
        if gate in self._influences.owners:
            self._influences.owners[part] = self._influences.owners[gate]
        self._enter(part)
        return part
