"""`dynamic_tree`: a dynamic fault tree whose parts act on each other. docs/dynamic-trees.md gives its rules.

Its elements are numbered: first the events, which are its members, and then the gates, each after its inputs.
"""

from collections.abc import Callable, Iterable, Sequence
from enum import StrEnum
from typing import NamedTuple

from relcalc.model.body import Data, LongRunClass, NumberFormat, present
from relcalc.model.groups.listed import Listed
from relcalc.model.node import Node, Role, WriteMember
from relcalc.model.record import record


class GateKind(StrEnum):
    VOTE = "at_least"
    PRIORITY_AND = "priority_and"
    PRIORITY_OR = "priority_or"
    SPARE = "spare"


class Gate(NamedTuple):
    name: str
    kind: GateKind
    inputs: tuple[int, ...]
    needed: int = 0  # of a vote: the failed inputs that fail it
    strict: bool = False  # of a priority gate: a tie breaks the order
    part_of: int | None = None  # of a spare gate: it puts nothing to use until this input of another one is in use


class Wait(NamedTuple):
    """An event ages at the speed `dormancy` until an input of a spare gate is put to use."""

    event: int
    until: int
    dormancy: float


class Dependency(NamedTuple):
    """When the trigger fails, one draw decides whether all of these events fail after it, in no time."""

    trigger: int
    fails: tuple[int, ...]
    probability: float = 1.0


class Restriction(NamedTuple):
    """The inputs fail in order or, if it is `exclusive`, no two fail. An event that would break this does not age."""

    inputs: tuple[int, ...]
    exclusive: bool = False

    @property
    def held_back(self) -> tuple[int, ...]:
        """The inputs whose failure it can forbid."""
        return self.inputs if self.exclusive else self.inputs[1:]


@record
class DynamicTree(Listed):
    top: int
    gates: tuple[Gate, ...]
    waits: tuple[Wait, ...] = ()
    dependencies: tuple[Dependency, ...] = ()
    restrictions: tuple[Restriction, ...] = ()
    simultaneous: bool = False  # events that fail at one instant do so together, and not one by one in an open order

    static = False
    coherent = False
    is_series = False
    couples_repairs = True
    crew_limit = None
    has_lasting_draws = True
    keeps_time = False
    weighs_by_odds = False
    quorum = None

    @property
    def numbered_gates(self) -> list[tuple[int, Gate]]:
        return list(enumerate(self.gates, len(self.members)))

    def name_of(self, element: int) -> str:
        if element >= len(self.members):
            return self.gates[element - len(self.members)].name
        event = self.members[element].node
        return (event.name or event.kind).strip()

    def added_hazards(self, *, after_a_failure: bool) -> tuple[float, ...]:
        return ()

    def long_run_class(
        self, members: Sequence[LongRunClass], *, best: bool, may_fail: Callable[[Node], bool]
    ) -> LongRunClass:
        """The class is UP only if that holds for every order of failures. Other cases are left to a simulation."""
        classes = list(members)
        for dependency in self.dependencies:
            for event in dependency.fails if dependency.probability == 1 or not best else ():
                classes[event] = LongRunClass.DOWN
        for gate in self.gates:
            inputs = [classes[each] for each in gate.inputs]
            rules = {
                GateKind.VOTE: sorted(inputs)[gate.needed - 1],
                GateKind.PRIORITY_AND: max(inputs),
                GateKind.PRIORITY_OR: inputs[0],
                GateKind.SPARE: inputs[0],
            }
            classes.append(rules[gate.kind])
        return classes[self.top]

    def signature(self) -> str:
        gates = [(str(gate.kind), *gate[2:]) for gate in self.gates]
        links = [list(map(tuple, each)) for each in (self.waits, self.dependencies, self.restrictions)]
        return self._signature("DynamicTree", self.top, gates, links, self.simultaneous)

    def facts(self, number: NumberFormat) -> list[str]:
        exclusions = sum(restriction.exclusive for restriction in self.restrictions)
        counts = {
            "gates": len(self.gates),
            "dependencies": len(self.dependencies),
            "sequences": len(self.restrictions) - exclusions,
            "exclusions": exclusions,
        }
        return [f"{things} {count:,}" for things, count in counts.items() if count]

    def role(self, index: int, number: NumberFormat) -> Role:
        speeds = [wait.dormancy for wait in self.waits if wait.event == index]
        return Role(f"dormancy {number(min(speeds))}", waits=True) if speeds else Role()

    def written(self, keyword: str, use: WriteMember) -> Data:
        waiting: dict[tuple[int, float], list[int]] = {}
        for event, until, dormancy in self.waits:
            waiting.setdefault((until, dormancy), []).append(event)
        settings = present(
            top=self.name_of(self.top),
            events=[use(node, 1) for node, _ in self.members],
            gates=[self._written_gate(gate) for gate in self.gates],
            waiting=[
                {"events": self._names(events), "until": self.name_of(until), "dormancy": dormancy}
                for (until, dormancy), events in waiting.items()
            ],
            dependencies=[
                {"trigger": self.name_of(trigger), "fails": self._names(fails)} | ({"probability": p} if p < 1 else {})
                for trigger, fails, p in self.dependencies
            ],
            sequences=[self._names(inputs) for inputs, exclusive in self.restrictions if not exclusive],
            exclusions=[self._names(inputs) for inputs, exclusive in self.restrictions if exclusive],
            simultaneous=self.simultaneous,
        )
        return {"dynamic_tree": settings}

    def _names(self, elements: Iterable[int]) -> list[str]:
        return [self.name_of(element) for element in elements]

    def _written_gate(self, gate: Gate) -> Data:
        inputs = self._names(gate.inputs)
        rule: Data = {str(gate.kind): inputs}
        if gate.kind is GateKind.VOTE:
            word = {len(inputs): "and", 1: "or"}.get(gate.needed)
            rule = {word: inputs} if word else {"at_least": gate.needed, "of": inputs}
        part_of = gate.part_of is not None and self.name_of(gate.part_of)
        return {"name": gate.name, **rule, **present(strict=gate.strict, part_of=part_of)}
