"""From the model's tree to parts."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from relcalc.backends.phasetype.bank import Entry, bank, counted, in_runs
from relcalc.backends.phasetype.component import Component, Queue
from relcalc.backends.phasetype.exploration import fewest_queues, fewest_states, survivors, working_states
from relcalc.backends.phasetype.laws import Laws, exponential_rate, refusal
from relcalc.backends.phasetype.part import Budget, Part, Purpose, TooLargeError
from relcalc.backends.phasetype.pool import Kind, Pool, Rules
from relcalc.backends.phasetype.shared import Sharing, Use
from relcalc.backends.phasetype.side_by_side import Mesh, Priority, Vote
from relcalc.backends.phasetype.state_diagram import Diagram
from relcalc.backends.phasetype.wrappers import Delayed, OneOf, Staffed
from relcalc.errors import HopelessError
from relcalc.model.groups import Choice, ColdSpare, Group, Network, PriorityStandby, Standby, Voting
from relcalc.model.laws import Exponential, Probability
from relcalc.model.node import Node
from relcalc.model.queries.crews import crew_demand, crews_bind, crews_of
from relcalc.model.queries.sharing import Uses
from relcalc.model.service_level import NEEDS_MTTR, ServiceLevel
from relcalc.model.state_diagram import StateDiagram

_MOST_RANKS = 1000  # members that are listed one by one; each has two states or more, so more have no chance


class _Crews(NamedTuple):
    """The nearest crews above that can keep a component waiting."""

    owner: Node | None = None
    queue: Queue = Queue.NONE


class _Scope(NamedTuple):
    """The shared items met so far under the group that holds all their uses."""

    items: dict[str, Part]
    crews: _Crews


class Translation:
    """Builds the parts of a tree. If the `whole` chain is wanted, one that is sure to be too large is refused."""

    def __init__(self, root: Node, laws: Laws, budget: Budget, purpose: Purpose, *, whole: bool = True) -> None:
        self._root, self._laws, self._budget, self._uses = root, laws, budget, Uses(root)
        self._final, self._counted, self._whole = (
            purpose is Purpose.FIRST_FAILURE,
            purpose is Purpose.PART_COUNTS,
            whole,
        )
        self._written: dict[Node, Node] = {}  # of the members of a common cause, by what is left of them without it
        self._parts: dict[tuple[Node, _Crews], Part] = {}
        self.part = self._built(root, _Crews(), None)

    def _part(self, node: Node, crews: _Crews, scope: _Scope | None) -> Part:
        if not node.has_repair or (not node.members and node.repair is None):
            crews = _Crews()
        if (node, crews) not in self._parts:
            shared = node.shared is not None and self._uses.is_repeated(node)
            self._parts[node, crews] = self._use(node, crews, scope) if shared else self._built(node, crews, scope)
        return self._parts[node, crews]

    def _use(self, node: Node, crews: _Crews, scope: _Scope | None) -> Part:
        assert scope is not None and node.shared is not None
        if crew_demand(node) and crews != scope.crews:
            raise refusal(node, "is shared, and the nearest crews above it are not above all that it is tied to")
        if node.shared not in scope.items:
            scope.items[node.shared] = self._built(node, crews, scope)
        return Use(self._budget, node.shared, scope.items[node.shared])

    def _built(self, node: Node, crews: _Crews, scope: _Scope | None) -> Part:
        part: Part
        if isinstance(node.body, ServiceLevel):
            node = self._at_any_time(node, node.body)
        label = self._written.get(node, node) if self._counted else None
        if isinstance(node.body, StateDiagram) and node.body.restores_itself:
            part = Diagram(self._budget, node.body, label)
            if node.age:
                self._age(node, part)
        elif not isinstance(node.body, Group) or (not self._counted and exponential_rate(node) is not None):
            life, first_life = self._laws.life(node)
            part = Component(self._budget, life, self._laws.repair(node), crews.queue, label)
            if first_life is not None:
                part.start = part.living(first_life)
            elif node.age:
                self._age(node, part)
        else:
            part = self._staffed(node, crews, None if self._uses.stands_alone(node) else scope)
            if node.age and part.crewed:
                raise refusal(node, "has an age, and shares its crews with parts that have not")
            if node.age:
                self._age(node, part)
        return Delayed(self._budget, self._laws.delay(node), part) if node.installed_at else part

    def _at_any_time(self, node: Node, level: ServiceLevel) -> Node:
        """If its state acts on nothing else, it may as well be drawn once, as far as the availability goes."""
        holders = [group for group in self._root.walk() if isinstance(group.body, Group) and node in group.walk()]
        if self._final or self._counted or any(group.age or _acts_on_members(group) for group in holders):
            reason = f"has no failure rate, which the Markov chain of {self._root.label} needs"
            raise HopelessError(f"{node.label} {reason}", node.place, NEEDS_MTTR)
        return replace(node, body=Probability(level.down, level.up))

    def _age(self, node: Node, part: Part) -> None:
        part.start = survivors(part, node.age)
        if not part.start:
            raise refusal(node, f"has next to no chance of surviving to its age of {node.age:g}", "lower `age`")

    def _staffed(self, node: Node, crews: _Crews, scope: _Scope | None) -> Part:
        count, binding = crews_of(node), crews_bind(node)
        if count is not None:
            crews = _Crews(node, Queue.COUNTED if _all_alike(node) else Queue.ORDERED) if binding else _Crews()
        final = self._final and node is self._root
        if node.has_repeated_events and scope is None:
            scope = _Scope({}, crews)
            group = self._group(node, crews, scope, final)
            part: Part = Sharing(self._budget, scope.items, group, final=final)
            if any(map(_starts_queued, scope.items.values())) and max(part.load(s).new for _, s in part.start) > 1:
                raise refusal(node, "has a shared item that can queue for a crew from the start, with others")
        else:
            part = self._group(node, crews, scope, final)
        return Staffed(self._budget, part, count, crews.queue) if count is not None and binding else part

    def _group(self, node: Node, crews: _Crews, scope: _Scope | None, final: bool) -> Part:
        if (build := _GROUPS.get(type(node.body))) is None:
            raise refusal(node, "is of a kind that has no Markov chain")
        return build(self, node, node.body, crews, scope, final)

    def _members(self, node: Node, crews: _Crews, scope: _Scope | None) -> list[tuple[Part, int]]:
        return [(self._part(member, crews, scope), copies) for member, copies in node.members]

    def _choice(self, node: Node, body: Choice, crews: _Crews, scope: _Scope | None, final: bool) -> Part:
        paths = [(path, weight) for (path, _), weight in zip(body.members, body.weights, strict=True) if weight]
        parts = [self._part(path, crews, scope) for path, _ in paths]
        return OneOf(self._budget, parts, [weight for _, weight in paths], final=final)

    def _network(self, node: Node, body: Network, crews: _Crews, scope: _Scope | None, final: bool) -> Part:
        return Mesh(self._budget, [part for part, _ in self._members(node, crews, scope)], body, final=final)

    def _priority(self, node: Node, body: PriorityStandby, crews: _Crews, scope: _Scope | None, final: bool) -> Part:
        members = self._members(node, crews, scope)
        _check_struck([member for member, _ in body.members] if body.active_rate else [], node)
        parts = [bank(self._budget, part, copies) for part, copies in _ranked(members, lambda part: part)]
        return Priority(self._budget, parts, body.active_rate, final=final)

    def _standby(self, node: Node, body: Standby, crews: _Crews, scope: _Scope | None, final: bool) -> Part:
        outer_crews = crews.owner is not None and crews.owner is not node
        rules = Rules(1, 1, 1, body.switch, lingers=outer_crews, switch_back=body.switch_back and node.has_repair)
        return self._pool(node, self._members(node, crews, scope), body.dormancy, rules, final)

    def _cold_spare(self, node: Node, body: ColdSpare, crews: _Crews, scope: _Scope | None, final: bool) -> Part:
        lingers = body.switch < 1 and crews.owner is not None
        rules = Rules(body.k, body.n if body.at_once else body.k, body.n, body.switch, lingers=lingers)
        return self._pool(node, self._members(node, crews, scope), (0.0,) * len(body.members), rules, final)

    def _pool(
        self, node: Node, members: Sequence[tuple[Part, int]], dormancies: Sequence[float], rules: Rules, final: bool
    ) -> Part:
        budget, nodes = self._budget, [member for member, _ in node.members]
        if self._counted:
            rules = rules._replace(lingers=True, counted=True)
        spares = sum(copies for _, copies in members) - rules.places
        if self._whole and spares > budget.states and rules.switch and all(working_states(part) for part, _ in members):
            raise TooLargeError(spares + 1)
        if late := next((each for each in nodes if each.start_failure and each.installed_at), None):
            raise refusal(late, "has both start and installed_at, which a Markov chain cannot hold")
        entries = [
            (Kind(part, dormancy, member.start_failure), copies)
            for (part, copies), dormancy, member in zip(members, dormancies, nodes, strict=True)
        ]
        together = sum(_starts_queued(part) for part, _ in members) > 1
        if rules.switch_back or together:  # list order decides who runs or is repaired first, so the kinds keep it
            runs = _ranked(entries, lambda kind: kind.part) if rules.switch_back else in_runs(entries)
            line = [(index, copies) for index, (_, copies) in enumerate(runs)]
            return Pool(budget, [kind for kind, _ in runs], line, rules, final=final)
        kinds = {kind: index for index, kind in enumerate(dict.fromkeys(kind for kind, _ in entries))}
        return Pool(budget, list(kinds), [(kinds[kind], n) for kind, n in entries], rules, final=final)

    def _vote(self, node: Node, body: Voting, crews: _Crews, scope: _Scope | None, final: bool) -> Part:
        nodes, shock = [member for member, _ in body.members], 0.0
        loads = body.load_sharing or (0.0,) * len(nodes)
        _check_struck([member for member, load in zip(nodes, loads, strict=True) if load], node)
        if body.repair_assist and any(member.repair and self._uses.is_repeated(member) for member in nodes):
            raise refusal(node, "would assist the repair of a shared item that is also used elsewhere")
        if body.beta:
            if (rate := exponential_rate(nodes[0])) is None or nodes[0].installed_at:
                raise refusal(node, "has common_cause on members that are not exponential, which is not phase-type")
            alone = replace(nodes[0], body=Exponential((1 - body.beta) * rate))
            if self._counted:
                alone = self._counted_as(alone, nodes[0], node)
            nodes, shock = [alone] * len(nodes), body.beta * rate
        parts = [self._part(member, crews, scope) for member in nodes]
        entries = [((part, load), n) for part, load, (_, n) in zip(parts, loads, body.members, strict=True)]
        if shock or any(map(_starts_queued, parts)):  # those that fail together queue in list order
            banks = list(in_runs(entries))
        else:
            kinds = {kind: index for index, kind in enumerate(dict.fromkeys(kind for kind, _ in entries))}
            banks = list(zip(kinds, (n for _, n in counted((kinds[kind], n) for kind, n in entries)), strict=True))
        if node is self._root and self._whole:
            members = [(part, copies) for (part, _), copies in banks]
            failures = body.n - body.k if final else body.n
            self._budget.allow(fewest_states(members, failures))
            self._budget.allow(fewest_queues(members, failures, body.crews or body.n))
        parts = [bank(self._budget, part, copies) for (part, _), copies in banks]
        return Vote(self._budget, parts, body, [load for (_, load), _ in banks], shock, final=final)

    def _counted_as(self, alone: Node, member: Node, group: Node) -> Node:
        """What is left of a member beside the common cause, kept apart from any component that happens to equal it."""
        if member.members:
            raise refusal(group, "has common_cause on groups, which does not say which of their components fail")
        alone = replace(alone, shared=alone.shared or member.fingerprint)  # a name that nothing else uses
        self._written[alone] = member
        return alone


# The kinds of group that have a chain. `Phases.of` is the same table for laws.
_GROUPS: dict[type, Callable[[Translation, Node, Any, _Crews, _Scope | None, bool], Part]] = {
    Voting: Translation._vote,
    Choice: Translation._choice,
    Network: Translation._network,
    PriorityStandby: Translation._priority,
    Standby: Translation._standby,
    ColdSpare: Translation._cold_spare,
}


def _ranked(entries: Sequence[tuple[Entry, int]], part_of: Callable[[Entry], Part]) -> list[tuple[Entry, int]]:
    """In order of priority. Neighbours are counted together only if it makes no difference which of them is active."""
    ranks: list[tuple[Entry, int]] = []
    for entry, copies in in_runs(entries):
        if isinstance(part := part_of(entry), Component) and len(part.life.moves) == 1:
            ranks.append((entry, copies))
        elif len(ranks) + copies > _MOST_RANKS:
            raise TooLargeError
        else:
            ranks += [(entry, 1)] * copies
    return ranks


def _acts_on_members(group: Node) -> bool:
    return isinstance(group.body, Group) and (group.body.couples_repairs or not group.body.static)


def _all_alike(group: Node) -> bool:
    """Whether the group is of one component only, in the same position."""
    body, first = group.body, group.members[0].node
    assert isinstance(body, Voting | Standby)
    if isinstance(body, Standby) and body.switch_back and exponential_rate(first) is None:
        return False
    settings = body.load_sharing if isinstance(body, Voting) else body.dormancy
    return first.repair is not None and all(member == first for member, _ in body.members) and len(set(settings)) < 2


def _starts_queued(part: Part) -> bool:
    return any(part.load(state).new for _, state in part.start)


def _check_struck(members: Sequence[Node], group: Node) -> None:
    for member in members:
        if member.has_repair and member.repair is None:
            what = "a group with repair" if member.members else "a repairable state diagram"
            raise refusal(group, f"adds hazard to {member.label}, {what}, which cannot fail as a whole")
