"""How each kind of node and each key becomes leaves, gates and clocks of a layout."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from relcalc import limits
from relcalc.backends.montecarlo.events import hazards
from relcalc.backends.montecarlo.events.diagram import DiagramGate, dangers_of, transitions_of
from relcalc.backends.montecarlo.events.gates import (
    ChoiceGate,
    Gate,
    InstallationGate,
    NetworkGate,
    RenewedGate,
    VotingGate,
    has_a_rare_path,
)
from relcalc.backends.montecarlo.events.layout import Aged, Crews, Layout, Spares
from relcalc.backends.montecarlo.events.leaf_nodes import as_leaf, drawn_whole, may_unfold, split_by_cause
from relcalc.backends.montecarlo.events.negation import NotGate
from relcalc.backends.montecarlo.events.spares import SparesGate
from relcalc.backends.montecarlo.events.spells import Leaf
from relcalc.backends.montecarlo.events.state import EVEN_SHARE
from relcalc.backends.montecarlo.events.triggers import Move, Overhaul, Shock
from relcalc.errors import UnsolvableError
from relcalc.model import groups
from relcalc.model.body import LongRunClass
from relcalc.model.laws import Exponential, Fixed
from relcalc.model.node import Node
from relcalc.model.queries.expansion import expanded
from relcalc.model.queries.long_run_class import LongRunClasses
from relcalc.model.queries.negation import changing_negation
from relcalc.model.state_diagram import StateDiagram


class _Setting(NamedTuple):
    """What a node inherits from the groups above it."""

    clock: int = 0
    shared_clock: int = 0  # a shared item runs whichever path of a choice is drawn
    crews: int | None = None
    in_aged: bool = False
    origin: int | None = None  # as in `Leaf`
    renewed_every: float = math.inf
    component: Node | None = None


class _Part(NamedTuple):
    row: int  # in State.up
    leaf: int | None  # the leaf on which an added hazard would act
    uncrewed: frozenset[int]  # the repaired leaves below that no group's crews have claimed yet


def laid_out(node: Node, crews: int | None = None, *, unfolded: bool = False) -> Layout:
    """`crews` serve the leaves that no group's crews do."""
    layout = Layout(unfolded, drawn_whole(node) if unfolded else frozenset())
    layout.root = _Builder(layout, node).root(crews)
    choices = [gate for gate in layout.gates if isinstance(gate, ChoiceGate) and has_a_rare_path(gate.weights)]
    for gate in choices:  # they divide the share, so that the product of their weights stays near 1
        gate.even_share = EVEN_SHARE / len(choices)
    return layout


class _Builder:
    def __init__(self, layout: Layout, system: Node) -> None:
        self.layout, self._system = layout, system
        self._shared: dict[str, _Part] = {}
        self._first_transitions: set[int] = set()
        self._crewed: set[int] = set()

    def root(self, crews: int | None) -> int:
        return self._claimed(self._system, self._add(self._system, _Setting(crews=crews)), crews).row

    def _add(self, node: Node, setting: _Setting, exposed: bool = False) -> _Part:
        if not node.members and setting.component is None:
            setting = setting._replace(component=node)
        if node.shared is None:
            return self._installed(node, setting, exposed)
        if node.shared not in self._shared:
            self._shared[node.shared] = self._installed(node, setting._replace(clock=setting.shared_clock), exposed)
        return self._shared[node.shared]

    def _installed(self, node: Node, setting: _Setting, exposed: bool) -> _Part:
        if not node.installed_at or not (exposed or node.has_service or self._is_followed(node)):
            return self._replaced(node, setting, exposed)
        timer = self._leaf(Node("fixed", Fixed(node.installed_at)), setting._replace(component=None), is_part=False)
        clock, row, before = self._new_clocks(1).start, self._new_memory(1), self.layout.delay
        inner, self.layout.delay = setting._replace(clock=clock, shared_clock=clock, origin=row), 0.0
        part = self._replaced(replace(node, installed_at=0.0), inner, exposed)
        self.layout.delay = max(before, self.layout.delay + node.installed_at)
        return part._replace(row=self._gate(InstallationGate(timer.row, part.row, setting.clock, clock, row)))

    def _replaced(self, node: Node, setting: _Setting, exposed: bool) -> _Part:
        if node.replacement is None:
            return self._aged(node, setting, exposed)
        if period := node.renewed_every:
            timer, gates = (
                self._leaf(Node("fixed", Fixed(period)), setting._replace(component=None), is_part=False).row,
                len(self.layout.gates),
            )
            setting = setting._replace(renewed_every=min(period, setting.renewed_every))
            part = self._aged(replace(node, replacement=None), setting, exposed)
            leaves = [leaf for leaf in range(timer + 1, len(self.layout.leaves)) if leaf not in self.layout.timers]
            counted = [leaf for leaf in leaves if self.layout.leaves[leaf].is_part or leaf in self._first_transitions]
            self.layout.triggers[timer] = Overhaul(leaves, counted, self.layout.gates[gates:])
            self.layout.timers.append(timer)
        else:
            part = self._leaf(node, setting)
        never_fails = LongRunClasses(best=False)[node] == LongRunClass.UP
        return part._replace(row=self._gate(RenewedGate(part.row, never_fails=never_fails)))

    def _is_followed(self, node: Node) -> bool:
        """Whether what happens inside it needs events."""
        unfolds = self.layout.unfolded and may_unfold(node) and self.layout.drawn_whole.isdisjoint(node.shared_items)
        return node.has_repair or bool(changing_negation(node)) or unfolds

    def _aged(self, node: Node, setting: _Setting, exposed: bool) -> _Part:
        is_diagram = isinstance(node.body, StateDiagram) and not (node.repair or node.test)
        must_stay_whole = exposed and not node.has_repair
        if must_stay_whole or not (is_diagram or (node.members and self._is_followed(node))):
            return self._leaf(as_leaf(node), setting)
        if node.age and not setting.in_aged:
            self.layout.aged.append(Aged(node, setting.crews, len(self.layout.leaves), self.layout.memory))
            setting = setting._replace(in_aged=True)
        if isinstance(node.body, groups.SeriesParallel):
            return self._add(expanded(node, node.body), setting)
        if not isinstance(node.body, groups.Group):
            return self._group(node, setting)
        crews = node.body.crew_limit
        return self._claimed(node, self._group(node, setting._replace(crews=crews or setting.crews)), crews)

    def _leaf(self, node: Node, setting: _Setting, *, is_part: bool = True) -> _Part:
        row = len(self.layout.leaves)
        if row == limits.SIMULATED_REPAIRS:
            raise UnsolvableError(
                f"{self._system.label} has too many parts to simulate with repair: the limit is {row:,}",
                self._system.place,
                "with exponential or Erlang laws, --method exact counts identical members instead of listing them",
            )
        self.layout.leaves.append(
            Leaf(node, setting.clock, setting.origin, setting.renewed_every, setting.component, is_part)
        )
        return _Part(row, row, frozenset([row] if node.repair else []))

    def _gate(self, gate: Gate) -> int:
        self.layout.gates.append(gate)
        return -len(self.layout.gates)

    def _new_clocks(self, count: int) -> slice:
        self.layout.clocks += count
        return slice(self.layout.clocks - count, self.layout.clocks)

    def _new_memory(self, count: int) -> int:
        self.layout.memory += count
        return self.layout.memory - count

    def _claimed(self, node: Node, part: _Part, crews: int | None) -> _Part:
        if crews is None:
            return part
        if not self._crewed.isdisjoint(part.uncrewed):
            message = f"a shared item in {node.label} would be repaired by the crews of two groups"
            raise UnsolvableError(message, node.place, "give `crews` to one group above all of its uses")
        self._crewed |= part.uncrewed
        if crews < len(part.uncrewed):
            self.layout.crews.append(Crews(crews, sorted(part.uncrewed)))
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
        gate = ChoiceGate(_rows(parts), group.weights, setting.clock, clocks, self._new_memory(1))
        gate.is_drawn_again = setting.renewed_every < math.inf
        return gate, parts

    def _spares(
        self, node: Node, group: groups.Standby | groups.ColdSpare, setting: _Setting
    ) -> tuple[Gate, list[_Part]]:
        clocks = self._new_clocks(sum(copies for _, copies in group.members))
        members = [member for member, copies in group.members for _ in range(copies)]
        parts, bounds = [], [len(self.layout.leaves)]
        for clock, member in enumerate(members, clocks.start):
            own = setting._replace(clock=clock, shared_clock=clock)
            parts.append(self._add(member, own, exposed=bool(member.start_failure)))
            bounds.append(len(self.layout.leaves))
        leaves, memory = [part.leaf for part in parts], self._new_memory(len(parts) + 1)
        gate = SparesGate(_rows(parts), leaves, group, setting.clock, clocks, memory)
        self.layout.spares.append(Spares(gate, bounds, is_uniform=len(set(members)) == 1))
        if any(chance and leaf is None for chance, leaf in zip(gate.start_failures, leaves, strict=True)):
            raise UnsolvableError(
                f"simulation has no rule for start on a member of {node.label} that is not a plain component",
                node.place,
            )
        if gate.switch < 1 and len(parts) > 1 and setting.renewed_every == math.inf:
            self.layout.switches.append((node, gate))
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
            self.layout.loaded.append((node, [part.leaf for part in parts]))
        return VotingGate(_rows(parts), 1), parts

    def _voting(self, node: Node, group: groups.Voting, setting: _Setting) -> tuple[Gate, list[_Part]]:
        loads = group.load_sharing or [0.0] * len(group.members)
        parts, rates, assists, shock = list[_Part](), list[float](), list[float](), None
        for (member, copies), load in zip(group.members, loads, strict=True):
            alone, shock = split_by_cause(node, group, member)
            parts += [
                self._add(alone, setting._replace(component=member if shock else None), exposed=bool(load or shock))
                for _ in range(copies)
            ]
            rates += [load] * copies
            assists += [group.repair_assist if member.repair else 0.0] * copies
        self._hazard(node, hazards.LoadSharing, parts, rates)
        self._hazard(node, hazards.RepairAssist, parts, assists)
        if any(rates):
            self.layout.loaded.append((node, [part.leaf for part in parts]))
        gate = VotingGate(_rows(parts), group.k)
        if shock is None:
            return gate, parts
        # In series with the group, the trigger changes no state, but shows the rare-event search what it threatens.
        trigger = self._leaf(replace(shock, test=None), setting, is_part=False).row
        self.layout.triggers[trigger] = Shock([part.leaf for part in parts if part.leaf is not None], shock.test)
        return VotingGate([self._gate(gate), trigger], 2), parts

    def _diagram(self, node: Node, diagram: StateDiagram, setting: _Setting) -> tuple[Gate, list[_Part]]:
        clocks, row, dangers = self._new_clocks(len(diagram.states)), self._new_memory(1), dangers_of(diagram)
        parts = []
        self._first_transitions.add(len(self.layout.leaves))
        for source, target, rate in transitions_of(diagram):
            own = setting._replace(clock=clocks.start + source)
            parts.append(self._leaf(Node("exponential", Exponential(rate)), own, is_part=False))
            fails = target in diagram.down and source not in diagram.down
            self.layout.triggers[parts[-1].row] = Move(
                row, target, harms=bool(dangers[target] > dangers[source]), fails=fails
            )
        return DiagramGate(_rows(parts), diagram, setting.clock, clocks, row), parts

    def _hazard(self, node: Node, kind: type[hazards.Hazard], parts: list[_Part], rates: list[float]) -> None:
        leaves = [part.leaf for part, rate in zip(parts, rates, strict=True) if rate]
        if None in leaves:
            message = f"{node.label} adds a hazard to a member that is a group with repair"
            raise UnsolvableError(message, node.place, "put `repair` on the group's direct members")
        if leaves:
            rows = [leaf for leaf in leaves if leaf is not None]
            self.layout.hazards.append(kind([part.row for part in parts], rows, [rate for rate in rates if rate]))


# The kinds that are followed event by event. Each gives its gate, and the parts that are its members.
_GATES: dict[type, Callable[[_Builder, Node, Any, _Setting], tuple[Gate, list[_Part]]]] = {
    groups.Voting: _Builder._voting,
    groups.Network: _Builder._network,
    groups.Choice: _Builder._choice,
    groups.Negation: _Builder._negation,
    groups.Standby: _Builder._spares,
    groups.ColdSpare: _Builder._spares,
    groups.PriorityStandby: _Builder._priority,
    StateDiagram: _Builder._diagram,
}


def _rows(parts: list[_Part]) -> list[int]:
    return [part.row for part in parts]
