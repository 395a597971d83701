"""A phased mission as gates over independent segments of its items' lives."""

from dataclasses import dataclass
from itertools import accumulate

from relcalc import limits
from relcalc.model.groups import Choice, Member, Network, Phases, Voting
from relcalc.model.laws import Probability
from relcalc.model.node import Node
from relcalc.model.queries.phases import Units
from relcalc.structure.expansion import drawn
from relcalc.structure.gates import Gate, Variable, Vote, joined, voting_node
from relcalc.structure.network import route
from relcalc.structure.refusal import TooLargeError

NOTHING = Node("probability", Probability(0.0, 1.0))  # the needs of a phase that has none


@dataclass(eq=False, repr=False)
class Stretch(Variable):
    """That a unit works at the end of a phase, given that it did at the end of the last phase that needed it."""

    phase: int = 0
    age: float = 0.0  # at the start of the phase
    speed: float = 1.0
    survived: float | None = None  # its age when it was last needed


def series_parts(needs: Member) -> list[Member]:
    """The parts of which all must work, with plain groups in series opened."""
    node, copies = needs
    body = node.body
    if node == NOTHING:
        return []
    if copies > 1 and not node.shared_items:
        return [Member(voting_node(copies, [needs], node))]
    if copies > 1 or node.shared or not node.shared_items or not (isinstance(body, Voting) and body.is_series):
        return [needs]
    return [part for member in body.members for part in series_parts(member)]


class MissionGates:
    """`gate` is true while the mission has not failed, at any time of its last phase.

    Nothing is repaired, so a phase has been passed if its needs work at its end.
    """

    def __init__(self, mission: Node, body: Phases) -> None:
        self._body, self._units = body, Units(mission, body)
        self._items: dict[str, _Lasting] = {}
        self._gates: dict[tuple[_Lasting, int], Gate] = {}
        self._listed = 0
        parts = [(phase, part) for phase, needs in enumerate(body.members) for part in series_parts(needs)]
        inputs = [self._gate(node, phase, None) for phase, (node, copies) in parts for _ in range(copies)]
        self.gate = joined("series", inputs)

    def _gate(self, node: Node, phase: int, owner: "_Lasting | None") -> Gate:
        """`owner` stands for this very node, if it is or lies in a shared item; else the node is new in the phase."""
        self._listed += 1
        if self._listed > limits.DIAGRAM_INPUTS:
            raise TooLargeError(limits.DIAGRAM_INPUTS, "listed members")
        if node.shared is not None:
            owner = self._items.setdefault(node.shared, _Lasting(self._body.speeds_of(node.shared)))
        if owner is None:
            return Stretch(node, phase=phase) if self._units.is_unit(node) else self._opened(node, phase, None)
        if (owner, phase) not in self._gates:
            is_unit = self._units.is_unit(node)
            self._gates[owner, phase] = self._unit(node, phase, owner) if is_unit else self._opened(node, phase, owner)
        return self._gates[owner, phase]

    def _unit(self, node: Node, phase: int, unit: "_Lasting") -> Gate:
        gained = (speed * each.duration for speed, each in zip(unit.speeds, self._body.phases, strict=True))
        ages = list(accumulate(gained, initial=0.0))
        last = unit.stretches[-1].phase if unit.stretches else None
        if last is not None and ages[phase + 1] == ages[last + 1]:
            return self._gates[unit, last]
        survived = None if last is None else ages[last + 1]
        stretch = Stretch(node, phase=phase, age=ages[phase], speed=unit.speeds[phase], survived=survived)
        stretch.kin = unit.stretches
        unit.stretches.append(stretch)
        return stretch if last is None else joined("series", [self._gates[unit, last], stretch])

    def _opened(self, node: Node, phase: int, owner: "_Lasting | None") -> Gate:
        body, members = node.body, list(node.members)
        if isinstance(body, Voting) and body.k in (1, body.n):  # the parts that share nothing are one unit
            private, members = ([m for m in members if bool(m.node.shared_items) is holds] for holds in (False, True))
            k = 1 if body.k == 1 else sum(copies for _, copies in private)
            members += [Member(voting_node(k, private, node))] if private else []
        if isinstance(body, Choice):
            members = [Member(path) for path, _ in members]
        listed = (each for each, copies in members for _ in range(copies))
        inputs = [self._gate(each, phase, owner and owner.part(place)) for place, each in enumerate(listed)]
        if isinstance(body, Network):
            return route(body, inputs)
        if isinstance(body, Voting):
            return Vote(len(inputs) if body.is_series else body.k, inputs=inputs)
        assert isinstance(body, Choice)
        paths = [(weight, gate) for weight, gate in zip(body.weights, inputs, strict=True) if weight > 0]
        return drawn(paths, owner.draws if owner else {})


class _Lasting:
    """One physical part that lasts through the mission."""

    def __init__(self, speeds: tuple[float, ...]) -> None:
        self.speeds = speeds
        self.stretches: list[Stretch] = []
        self.draws: dict[int, Variable] = {}
        self._parts: dict[int, _Lasting] = {}

    def part(self, place: int) -> "_Lasting":
        return self._parts.setdefault(place, _Lasting(self.speeds))
