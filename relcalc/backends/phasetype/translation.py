"""From the model's tree to parts."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from relcalc.backends.phasetype.bank import bank, counted, in_runs
from relcalc.backends.phasetype.component import Component, Queue
from relcalc.backends.phasetype.exploration import fewest_queues, fewest_states, survivors, working_states
from relcalc.backends.phasetype.laws import Laws, exponential_rate, refusal
from relcalc.backends.phasetype.part import Budget, Part, TooLargeError
from relcalc.backends.phasetype.pool import Kind, Pool, Rules
from relcalc.backends.phasetype.shared import Sharing, Use
from relcalc.backends.phasetype.side_by_side import Mesh, Priority, Vote
from relcalc.backends.phasetype.wrappers import Delayed, OneOf, Staffed
from relcalc.model.groups import Choice, ColdSpare, Group, Network, PriorityStandby, Standby, Voting
from relcalc.model.laws import Exponential
from relcalc.model.node import Node
from relcalc.model.queries.crews import crews_bind, crews_of
from relcalc.model.queries.sharing import Uses


class _Crews(NamedTuple):
    """The nearest crews above that can keep a component waiting."""

    owner: Node | None = None
    queue: Queue = Queue.NONE


class _Scope(NamedTuple):
    """The shared items met so far under the group that holds all their uses."""

    items: dict[str, Part]
    crews: _Crews


class Translation:
    """`final` marks the root of a first-failure chain, all of whose down states are one.

    If the `whole` chain is to be built, one that is sure to be too large is refused at once.
    """

    def __init__(self, root: Node, laws: Laws, budget: Budget, *, final: bool, whole: bool = True) -> None:
        self._root, self._laws, self._budget, self._uses = root, laws, budget, Uses(root)
        self._final, self._whole = final, whole
        self._parts: dict[tuple[Node, _Crews], Part] = {}
        self.part = self._built(root, _Crews(), None)

    def _part(self, node: Node, crews: _Crews, scope: _Scope | None) -> Part:
        if not node.has_repair:
            crews = _Crews()
        if (node, crews) not in self._parts:
            shared = node.shared is not None and self._uses.is_repeated(node)
            self._parts[node, crews] = self._use(node, crews, scope) if shared else self._built(node, crews, scope)
        return self._parts[node, crews]

    def _use(self, node: Node, crews: _Crews, scope: _Scope | None) -> Part:
        assert scope is not None and node.shared is not None
        if node.has_repair and crews_of(node) is None and crews != scope.crews:
            raise refusal(node, "is shared, and the nearest crews above it are not above all that it is tied to")
        if node.shared not in scope.items:
            scope.items[node.shared] = self._built(node, crews, scope)
        return Use(self._budget, node.shared, scope.items[node.shared])

    def _built(self, node: Node, crews: _Crews, scope: _Scope | None) -> Part:
        part: Part
        if not isinstance(node.body, Group) or exponential_rate(node) is not None:
            life, first_life = self._laws.life(node)
            part = Component(self._budget, life, self._laws.repair(node), crews.queue)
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
        body, budget = node.body, self._budget
        if isinstance(body, Voting):
            return self._vote(node, body, crews, scope, final)
        if isinstance(body, Choice):
            paths = [(path, weight) for (path, _), weight in zip(body.members, body.weights, strict=True) if weight]
            parts = [self._part(path, crews, scope) for path, _ in paths]
            return OneOf(budget, parts, [weight for _, weight in paths], final=final)
        if not isinstance(body, Network | PriorityStandby | Standby | ColdSpare):
            raise refusal(node, "stands for a class of systems, which has no phase-type form")
        members = [(self._part(member, crews, scope), copies) for member, copies in body.members]
        if isinstance(body, Network):
            return Mesh(budget, [part for part, _ in members], body, final=final)
        if isinstance(body, PriorityStandby):
            _check_struck([member for member, _ in body.members] if body.active_rate else [], node)
            return Priority(budget, self._in_priority(members), body.active_rate, final=final)
        if isinstance(body, Standby):
            outer_crews = crews.owner is not None and crews.owner is not node
            dormancies, rules = body.dormancy, Rules(1, 1, 1, body.switch, lingers=outer_crews)
        else:
            dormancies, rules = (0.0,) * len(members), Rules(body.k, body.n if body.at_once else body.k, body.n)
        spares = sum(copies for _, copies in members) - rules.places
        if self._whole and spares > budget.states and rules.switch and all(working_states(part) for part, _ in members):
            raise TooLargeError(spares + 1)
        entries = [(Kind(part, dormancy), n) for (part, n), dormancy in zip(members, dormancies, strict=True)]
        if len({part for part, _ in members}) > 1 and sum(_starts_queued(part) for part, _ in members) > 1:
            entries = list(in_runs(entries))  # list order decides who is repaired first, so kinds keep it
            return Pool(
                budget, [e for e, _ in entries], [(i, n) for i, (_, n) in enumerate(entries)], rules, final=final
            )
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
            nodes, shock = [replace(each, body=Exponential((1 - body.beta) * rate)) for each in nodes], body.beta * rate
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

    def _in_priority(self, members: Sequence[tuple[Part, int]]) -> list[Part]:
        """Neighbours can be counted only if it makes no difference which of them is active."""
        parts: list[Part] = []
        for part, copies in in_runs(members):
            if isinstance(part, Component) and len(part.life.moves) == 1:
                parts.append(bank(self._budget, part, copies))
            elif len(parts) + copies > 1000:
                raise TooLargeError
            else:
                parts += [part] * copies
        return parts


def _all_alike(group: Node) -> bool:
    """Whether the group is of one component only, in the same position."""
    body, first = group.body, group.members[0].node
    assert isinstance(body, Voting | Standby)
    settings = body.load_sharing if isinstance(body, Voting) else body.dormancy
    return first.repair is not None and all(member == first for member, _ in body.members) and len(set(settings)) < 2


def _starts_queued(part: Part) -> bool:
    return any(part.load(state).new for _, state in part.start)


def _check_struck(members: Sequence[Node], group: Node) -> None:
    for member in members:
        if member.has_repair and isinstance(member.body, Group):
            raise refusal(group, f"adds hazard to {member.label}, a group with repair, which cannot fail as a whole")
