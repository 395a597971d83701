"""A group as a flat list of components, with the rules that tie them together."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from relcalc import limits
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.markov.phases import Phases
from relcalc.model import groups
from relcalc.model.laws import Law, Probability
from relcalc.model.node import Node
from relcalc.model.queries.crews import crews_bind, crews_of

Works = Callable[[Sequence[bool]], bool]  # whether a node works, given which components do
Shares = tuple[float, float, float]  # of the failures that are known at once, found by a test, and missed by tests


class Crews(NamedTuple):
    group: int  # tells the crews of two like groups apart
    size: int


class Setting(NamedTuple):
    """What the groups above a component impose on it."""

    crews: Crews | None = None
    renewals: frozenset[float] = frozenset()  # the periods of the replacements that reach it


class Repair(NamedTuple):
    """What takes the place of a repair law that is not phase-type."""

    phases: Phases
    fixed_time: float = 0.0  # if set, the phases are ticks of a clock that all repairs of this length share


class Switch(NamedTuple):
    success: float
    unit: int  # which works until a switch-over has failed


@dataclass
class Unit:
    """One physical component."""

    node: Node
    life: Phases
    repair: Phases | None
    setting: Setting
    shares: Shares
    alone: Shares  # `shares` without the common cause
    fixed_time: float = 0.0  # as in `Repair`
    fellows: Sequence[Works] = ()  # the members of its group, if their states add to its rates
    load_sharing: float = 0.0
    repair_assist: float = 0.0
    line: range = range(0)  # the members of its standby group
    dormancy: float = 1.0
    takes_turns: bool = False  # once restored, it waits as the last spare
    switch: Switch | None = None  # of its standby group, if that may fail


class Shock(NamedTuple):
    units: list[int]
    rates: Shares


@dataclass
class Plant:
    repairs: Mapping[Law, Repair]
    units: list[Unit] = field(default_factory=list)
    banks: list[slice] = field(default_factory=list)  # runs of units that are interchangeable
    shocks: list[Shock] = field(default_factory=list)
    _shared: dict[str, Works] = field(default_factory=dict)
    _groups: int = 0

    def add(self, node: Node, setting: Setting) -> Works:
        if node.shared in self._shared:
            return self._shared[node.shared]
        if node.installed_at:
            raise UnsolvableError(f"{node.label} is installed later than the group around it")
        if node.renewed_every:
            setting = setting._replace(renewals=setting.renewals | {node.renewed_every})
        if isinstance(node.body, Law):
            works = self._component(node, node.body, setting)
        elif type(node.body) not in _GROUPS or node.age:
            raise UnsolvableError(f"no Markov chain with tests or replacements follows a {node.kind} like this")
        else:
            if (count := crews_of(node)) is not None:
                self._groups += 1
                setting = setting._replace(crews=Crews(self._groups, count) if crews_bind(node) else None)
            works = _GROUPS[type(node.body)](self, node.body, setting)
        if node.shared is not None:
            self._shared[node.shared] = works
        return works

    def _component(self, node: Node, law: Law, setting: Setting) -> Works:
        if (index := len(self.units)) == limits.PERIODIC_CHAIN_PARTS:
            raise UnsolvableError(f"a Markov chain with tests or replacements holds at most {index} components")
        life = None if law.restores_itself else Phases.of(law)
        repair, fixed_time = self.repairs.get(node.repair, (Phases.of(node.repair), 0.0)) if node.repair else (None, 0)
        if life is None:
            raise UnsolvableError(f"the life of {node.label} is not phase-type")
        if (node.age or node.renewed_at_age) and not is_memoryless(life):
            raise UnsolvableError(f"no Markov chain follows the age of {node.label}")
        never_works = len(life.start) == 1 and not node.test and not node.repair
        if life.may_take_no_time and (node.has_repair or setting.renewals) and not never_works:
            raise UnsolvableError(f"{node.label} may fail at the very instant at which it is restored")
        shares = node.test.shares if node.test else (1.0, 0.0, 0.0)
        self.units.append(Unit(node, life, repair, setting, shares, shares, fixed_time))
        return lambda working: working[index]


def is_memoryless(life: Phases | None) -> bool:
    return life is not None and len(life.moves) == 1 and not life.may_take_no_time


def _voting(plant: Plant, body: groups.Voting, setting: Setting) -> Works:
    members: list[Works] = []
    own: list[int] = []  # the units that are direct members
    for entry, (node, copies) in enumerate(body.members):
        start, load = len(plant.units), body.load_sharing[entry] if body.load_sharing else 0.0
        members += [plant.add(node, setting) for _ in range(min(copies, limits.PERIODIC_CHAIN_PARTS + 1))]
        if node.members or node.shared is not None:
            if (
                load
                or body.has_common_cause
                or (body.repair_assist and node.repair)
                or copies > limits.PERIODIC_CHAIN_PARTS
            ):
                raise UnsolvableError("with tests or replacements, its members must be components that are not shared")
            continue
        own += range(start, len(plant.units))
        for unit in plant.units[start:]:
            unit.fellows, unit.load_sharing, unit.repair_assist = members, load, body.repair_assist
        if entry and body.members[entry - 1].node == node and plant.units[start - 1].load_sharing == load:
            start = plant.banks.pop().start
        plant.banks.append(slice(start, len(plant.units)))
    if body.has_common_cause:
        plant.shocks.append(_shock(body, own, [plant.units[index] for index in own]))
    return lambda working: sum([member(working) for member in members]) >= body.k


def _shock(body: groups.Voting, indices: list[int], units: list[Unit]) -> Shock:
    first = units[0]
    if not is_memoryless(first.life):
        raise UnsolvableError("under repair or tests, common_cause needs exponential components")
    betas = body.beta if body.beta_detected is None else body.beta_detected, body.beta, body.beta
    rate = sum(rate for rate, _ in first.life.moves[0])
    (known, found, missed), (known_beta, found_beta, missed_beta) = first.shares, betas
    for unit in units:
        unit.alone = known * (1 - known_beta), found * (1 - found_beta), missed * (1 - missed_beta)
    return Shock(indices, (rate * known * known_beta, rate * found * found_beta, rate * missed * missed_beta))


def _standby(plant: Plant, body: groups.Standby, setting: Setting) -> Works:
    """It works while any member does, until a switch-over fails."""
    members = [node for node, _ in body.members]
    if any(node.members or node.shared is not None for node in members):
        raise UnsolvableError("with tests, a standby group's chain needs components that are not shared as its members")
    if setting.renewals or any(node.renewed_every for node in members):
        raise UnsolvableError(
            "no Markov chain follows a standby group whose members are replaced at times of their own"
        )
    first = len(plant.units)
    for (node, copies), dormancy in zip(body.members, body.dormancy, strict=True):
        start = len(plant.units)
        for _ in range(min(copies, limits.PERIODIC_CHAIN_PARTS + 1)):
            plant.add(node, setting)
            plant.units[-1].dormancy = dormancy
        if not body.switch_back:
            plant.banks.append(slice(start, len(plant.units)))
    line = range(first, len(plant.units))
    units, switch = plant.units[first:], None
    calls_may_fail = body.switch < 1 or any(node.start_failure for node in members)
    if calls_may_fail and any(unit.life.may_take_no_time for unit in units):
        raise UnsolvableError("a member may be failed from the start, and a call on the next may fail")
    if body.switch < 1:
        switch = Switch(body.switch, len(plant.units))
        plant.add(Node("probability", Probability(0.0, 1.0)), Setting())
    for unit in units:
        unit.line, unit.takes_turns, unit.switch = line, not body.switch_back, switch
    return lambda working: any(working[index] for index in line) and (switch is None or working[switch.unit])


def _network(plant: Plant, body: groups.Network, setting: Setting) -> Works:
    links = [plant.add(node, setting) for node, _ in body.members]
    return lambda working: body.connects([link(working) for link in links])


_GROUPS: dict[type, Callable[[Plant, Any, Setting], Works]] = {
    groups.Voting: _voting,
    groups.Standby: _standby,
    groups.Network: _network,
}
