"""A tree of nodes laid out as the leaves, gates, clocks and crews of the event simulator."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from relcalc import limits
from relcalc.backends.montecarlo.events import hazards
from relcalc.backends.montecarlo.events.gates import ChoiceGate, Gate, InstallationGate, NetworkGate, VotingGate
from relcalc.backends.montecarlo.events.negation import NotGate
from relcalc.backends.montecarlo.events.spares import SparesGate
from relcalc.errors import UnsolvableError
from relcalc.model import groups
from relcalc.model.laws import Exponential, Fixed
from relcalc.model.node import Node
from relcalc.model.queries.expansion import expanded
from relcalc.model.queries.negation import changing_negation


class Leaf(NamedTuple):
    node: Node
    clock: int


class Crews(NamedTuple):
    size: int
    leaves: list[int]


class Aged(NamedTuple):
    """A group with repair that has run for a while, and where its rows begin."""

    node: Node
    crews: int | None  # of the nearest group above it that has them
    leaf: int
    memory: int


class _Setting(NamedTuple):
    """What a node inherits from the groups above it."""

    clock: int = 0
    shared_clock: int = 0  # a shared item runs whichever path of a choice is drawn
    crews: int | None = None
    in_aged: bool = False


class _Part(NamedTuple):
    row: int  # in State.up
    leaf: int | None  # the leaf on which an added hazard would act
    uncrewed: frozenset[int]  # the repaired leaves below that no group's crews have claimed yet


class Layout:
    """Gates are listed with members before their groups. `crews` serve the leaves that no group's crews do."""

    def __init__(self, node: Node, crews: int | None = None) -> None:
        self.leaves: list[Leaf] = []
        self.gates: list[Gate] = []
        self.hazards: list[hazards.Hazard] = []
        self.crews: list[Crews] = []
        self.aged: list[Aged] = []
        self.switches: list[tuple[Node, SparesGate]] = []  # the standby groups whose switch-over may fail
        self.loaded: list[tuple[Node, list[int | None]]] = []  # the groups that add a hazard, and their members' leaves
        self.clocks, self.memory = 1, 0
        self._system = node
        self._shared: dict[str, _Part] = {}
        self._crewed: set[int] = set()
        self.root = self._claimed(node, self._add(node, _Setting(crews=crews)), crews).row

    def _add(self, node: Node, setting: _Setting, exposed: bool = False) -> _Part:
        if node.shared is None:
            return self._installed(node, setting, exposed)
        if node.shared not in self._shared:
            self._shared[node.shared] = self._installed(node, setting._replace(clock=setting.shared_clock), exposed)
        return self._shared[node.shared]

    def _installed(self, node: Node, setting: _Setting, exposed: bool) -> _Part:
        if not node.installed_at or not (node.has_repair or exposed or changing_negation(node)):
            return self._aged(node, setting)
        timer = self._leaf(Node("fixed", Fixed(node.installed_at)), setting)
        clock = self._new_clocks(1).start
        part = self._aged(replace(node, installed_at=0.0), setting._replace(clock=clock, shared_clock=clock))
        return part._replace(row=self._gate(InstallationGate(timer.row, part.row, setting.clock, clock)))

    def _aged(self, node: Node, setting: _Setting) -> _Part:
        if not isinstance(node.body, groups.Group) or not (node.has_repair or changing_negation(node)):
            return self._leaf(node, setting)
        if node.age and not setting.in_aged:
            self.aged.append(Aged(node, setting.crews, len(self.leaves), self.memory))
            setting = setting._replace(in_aged=True)
        if isinstance(node.body, groups.SeriesParallel):
            return self._add(expanded(node, node.body), setting)
        crews = node.body.crew_limit
        return self._claimed(node, self._group(node, setting._replace(crews=crews or setting.crews)), crews)

    def _leaf(self, node: Node, setting: _Setting) -> _Part:
        row = len(self.leaves)
        if row == limits.SIMULATED_REPAIRS:
            raise UnsolvableError(
                f"{self._system.label} has too many parts to simulate with repair: the limit is {row:,}",
                self._system.place,
                "with exponential or Erlang laws, --method exact counts identical members instead of listing them",
            )
        self.leaves.append(Leaf(node, setting.clock))
        return _Part(row, row, frozenset([row] if node.repair else []))

    def _gate(self, gate: Gate) -> int:
        self.gates.append(gate)
        return -len(self.gates)

    def _new_clocks(self, count: int) -> slice:
        self.clocks += count
        return slice(self.clocks - count, self.clocks)

    def _new_memory(self, count: int) -> int:
        self.memory += count
        return self.memory - count

    def _claimed(self, node: Node, part: _Part, crews: int | None) -> _Part:
        if crews is None:
            return part
        if not self._crewed.isdisjoint(part.uncrewed):
            message = f"a shared item in {node.label} would be repaired by the crews of two groups"
            raise UnsolvableError(message, node.place, "give `crews` to one group above all of its uses")
        self._crewed |= part.uncrewed
        if crews < len(part.uncrewed):
            self.crews.append(Crews(crews, sorted(part.uncrewed)))
        return part._replace(uncrewed=frozenset())

    def _group(self, node: Node, setting: _Setting) -> _Part:
        if (build := _GATES.get(type(node.body))) is None:
            raise UnsolvableError(f"simulation has no rule for {node.label} with repair", node.place)
        gate, parts = build(self, node, node.body, setting)
        return _Part(self._gate(gate), None, frozenset().union(*(part.uncrewed for part in parts)))

    def _choice(self, node: Node, group: groups.Choice, setting: _Setting) -> tuple[Gate, list[_Part]]:
        clocks = self._new_clocks(len(group.members))
        paths = enumerate(group.members, clocks.start)
        parts = [self._add(path.node, setting._replace(clock=clock)) for clock, path in paths]
        return ChoiceGate(_rows(parts), group.weights, setting.clock, clocks, self._new_memory(1)), parts

    def _spares(
        self, node: Node, group: groups.Standby | groups.ColdSpare, setting: _Setting
    ) -> tuple[Gate, list[_Part]]:
        clocks = self._new_clocks(sum(copies for _, copies in group.members))
        members = enumerate((member for member, copies in group.members for _ in range(copies)), clocks.start)
        parts = [self._add(member, setting._replace(clock=clock, shared_clock=clock)) for clock, member in members]
        gate = SparesGate(_rows(parts), group, setting.clock, clocks, self._new_memory(len(parts) + 1))
        if gate.switch < 1 and len(parts) > 1:
            self.switches.append((node, gate))
        return gate, parts

    def _network(self, node: Node, group: groups.Network, setting: _Setting) -> tuple[Gate, list[_Part]]:
        parts = [self._add(member, setting) for member, copies in group.members for _ in range(copies)]
        return NetworkGate(_rows(parts), group), parts

    def _negation(self, node: Node, group: groups.Negation, setting: _Setting) -> tuple[Gate, list[_Part]]:
        parts = [self._add(group.member, setting)]
        return NotGate(_rows(parts)), parts

    def _priority(self, node: Node, group: groups.PriorityStandby, setting: _Setting) -> tuple[Gate, list[_Part]]:
        exposed = bool(group.active_rate)
        parts = [self._add(member, setting, exposed) for member, copies in group.members for _ in range(copies)]
        self._hazard(node, hazards.Priority, parts, [group.active_rate] * len(parts))
        if exposed:
            self.loaded.append((node, [part.leaf for part in parts]))
        return VotingGate(_rows(parts), 1), parts

    def _voting(self, node: Node, group: groups.Voting, setting: _Setting) -> tuple[Gate, list[_Part]]:
        loads = group.load_sharing or [0.0] * len(group.members)
        parts, rates, shocks, assists = list[_Part](), list[float](), list[float](), list[float]()
        for (member, copies), load in zip(group.members, loads, strict=True):
            alone, shock = _split(node, member, group.beta)
            parts += [self._add(alone, setting, exposed=bool(load or shock)) for _ in range(copies)]
            rates += [load] * copies
            shocks += [shock] * copies
            assists += [group.repair_assist if member.repair else 0.0] * copies
        self._hazard(node, hazards.LoadSharing, parts, rates)
        self._hazard(node, hazards.Shock, parts, shocks)
        self._hazard(node, hazards.RepairAssist, parts, assists)
        if any(rates):
            self.loaded.append((node, [part.leaf for part in parts]))
        return VotingGate(_rows(parts), group.k), parts

    def _hazard(self, node: Node, kind: type[hazards.Hazard], parts: list[_Part], rates: list[float]) -> None:
        leaves = [part.leaf for part, rate in zip(parts, rates, strict=True) if rate]
        if None in leaves:
            message = f"{node.label} adds a hazard to a member that is a group with repair"
            raise UnsolvableError(message, node.place, "put `repair` on the group's direct members")
        if leaves:
            rows = [leaf for leaf in leaves if leaf is not None]
            self.hazards.append(kind([part.row for part in parts], rows, [rate for rate in rates if rate]))


# The kinds that are followed event by event. Each gives its gate, and the parts that are its members.
_GATES: dict[type, Callable[[Layout, Node, Any, _Setting], tuple[Gate, list[_Part]]]] = {
    groups.Voting: Layout._voting,
    groups.Network: Layout._network,
    groups.Choice: Layout._choice,
    groups.Negation: Layout._negation,
    groups.Standby: Layout._spares,
    groups.ColdSpare: Layout._spares,
    groups.PriorityStandby: Layout._priority,
}


def _rows(parts: list[_Part]) -> list[int]:
    return [part.row for part in parts]


def _split(group: Node, member: Node, beta: float) -> tuple[Node, float]:
    """The member as it fails alone, and the rate of the common shock."""
    if not beta:
        return member, 0.0
    if not isinstance(member.body, Exponential):
        message = f"{group.label} has a common cause and repair, so its members must be exponential components"
        raise UnsolvableError(message, group.place, "put the common cause in series with the group, as a component")
    return replace(member, body=Exponential((1 - beta) * member.body.rate)), beta * member.body.rate
