"""From a node to its gates: each copy gets gates of its own, and each shared item one gate for all its uses."""

import math
from dataclasses import replace

from relcalc import limits
from relcalc.model.groups import Choice, Member, Negation, Network, Voting
from relcalc.model.laws import Probability
from relcalc.model.node import Node
from relcalc.model.queries.sharing import Uses, connected
from relcalc.model.queries.substitution import with_one_replaced
from relcalc.structure.conditioning import Cases
from relcalc.structure.gates import Gate, Role, Switch, Variable, Vote, constant, joined, negated, voting_node
from relcalc.structure.network import route
from relcalc.structure.refusal import TooLargeError

# Costs are estimates of the diagram nodes that listing a group would take.
_CHEAP = 1_000
_CHEAP_TO_READ_ONCE = 20_000  # a diagram of fixed probabilities is not evaluated at hundreds of times
_CHEAP_TO_TRACE = 20_000  # importance needs one more diagram for each part that is folded into cases
_TOO_DEAR_TO_TRACE = 500_000
_FEW_PARTS = 64
_NODES_PER_ITEM = 8  # with fewer than this for each shared item, listing is as good
_STEPS_PER_NODE = 32  # what splitting into cases may spend to save one node
_STEPS = 3_000_000  # and in all
_STEPS_TO_TRACE = 30 * _STEPS  # for all of importance's diagrams of one group
_TRACKED = "\0"  # no block has this name


class Expansion:
    """`gate` is the root's, without its own age and installation time.

    `folded` are the parts that have no variable of their own, since they went into cases. With `tracing` they are
    kept few, and one copy of `tracked` does get a variable.
    """

    def __init__(self, root: Node, *, tracing: bool = False, tracked: Node | None = None, hasty: bool = False) -> None:
        self.folded: dict[int, Node] = {}
        self._tracing, self._tracked = tracing, tracked
        self._cheap = _CHEAP_TO_READ_ONCE if hasty else _CHEAP
        self._uses = Uses(root)
        self._cases = Cases(root, self._uses)
        self._shared: dict[str, Gate] = {_TRACKED: Variable(tracked, Role.TRACKED)} if tracked else {}
        self._sizes: dict[Node, int] = {}
        self._listed = 0
        self.gate = self._clusters(root) or self._opened(root)

    def _gate(self, node: Node) -> Gate:
        self._listed += 1
        if self._listed > limits.DIAGRAM_INPUTS:
            raise TooLargeError(limits.DIAGRAM_INPUTS, "listed members")
        if node.shared in self._shared:
            return self._shared[node.shared]
        gate = Variable(node) if self._uses.stands_alone(node) else self._opened(node)
        if node.shared is not None:
            self._shared[node.shared] = gate
        return gate

    def _opened(self, node: Node) -> Gate:
        body = node.body
        if isinstance(body, Network):
            return route(body, [self._gate(link) for link, _ in body.members])
        if isinstance(body, Choice):
            paths = zip(body.weights, body.members, strict=True)
            return drawn([(weight, self._gate(path)) for weight, (path, _) in paths if weight > 0], {})
        if isinstance(body, Negation):
            return negated(self._gate(body.member))
        assert isinstance(body, Voting)
        private, dependent = list[Member](), list[Member]()
        for member in body.members:
            is_dependent = member.node.shared is not None or not self._uses.stands_alone(member.node)
            (dependent if is_dependent else private).append(member)
        if kind := _kind(body):
            merged = [Variable(_joined_node(kind, private, node))] if private else []
            return joined(kind, [*merged, *self._series_or_parallel(kind, dependent, node)])
        cost = sum(map(self._cost, body.members)) * min(body.k, body.n - body.k + 1)
        return (
            self._split(body.k, list(body.members), node, cost)
            or self._counted(body.k, dependent, private, node, cost)
            or Vote(body.k, inputs=self._copies(list(body.members)))
        )

    def _clusters(self, root: Node) -> Gate | None:
        """A series or parallel group whose members fall into sets that share nothing is a plain group of the sets."""
        if not isinstance(root.body, Voting) or not (kind := _kind(root.body)):
            return None
        clusters = connected(root.body.members)
        if len(clusters) < 2:
            return None
        return Variable(_joined_node(kind, [Member(_joined_node(kind, each, root)) for each in clusters], root))

    def _series_or_parallel(self, kind: str, members: list[Member], origin: Node) -> list[Gate]:
        """Inputs for the members: one for them all if they have few cases, else one for each large repeated entry."""
        k = sum(copies for _, copies in members) if kind == "series" else 1
        whole = self._split(k, members, origin, sum(map(self._cost, members)))
        if whole or len(members) == 1:
            return [whole] if whole else self._copies(members)
        inputs = []
        for member in members:
            repeated = member.copies > 1 or (member.node.shared is None and self._uses.is_repeated(member.node))
            inputs += self._series_or_parallel(kind, [member], origin) if repeated else self._copies([member])
        return inputs

    def _copies(self, members: list[Member]) -> list[Gate]:
        return [self._gate(node) for node, copies in members for _ in range(copies)]

    def _cost(self, member: Member) -> int:
        node, copies = member
        if node.shared is not None or self._uses.stands_alone(node):
            return copies
        if node not in self._sizes:
            self._sizes[node] = sum(map(self._cost, node.members))
        return copies * self._sizes[node]

    def _worth_folding(self, group: Node, cost: int) -> bool:
        if not self._tracing or cost > _TOO_DEAR_TO_TRACE:
            return True
        return cost > _CHEAP_TO_TRACE and len(self._cases.parts(group)) <= _FEW_PARTS

    def _split(self, k: int, members: list[Member], origin: Node, cost: int) -> Gate | None:
        if cost <= self._cheap or self._cases.steps > _STEPS:
            return None
        group = _whole(k, members, origin)
        if _NODES_PER_ITEM * len(self._cases.items(group)) > cost or not self._worth_folding(group, cost):
            return None
        repeats = 1 + len(self._cases.parts(group)) if self._tracing else 1
        steps = min(_STEPS_PER_NODE * cost, _STEPS, _STEPS_TO_TRACE // repeats)
        budget = steps, min(cost, limits.DIAGRAM_NODES) // repeats
        gate = self._cases.split(self._tracking(group), self._gate, *budget)
        if gate:
            self._fold(group)
        return gate

    def _counted(self, k: int, dependent: list[Member], private: list[Member], origin: Node, cost: int) -> Gate | None:
        """A few dependent members among many private ones: one case for each number of them that works."""
        few, many = (sum(copies for _, copies in members) for members in (dependent, private))
        if cost <= _CHEAP or few * few > many or not self._worth_folding(pool := _whole(1, private, origin), cost):
            return None
        private = list(self._tracking(pool).members)
        self._fold(pool)
        inputs = self._copies([*dependent, *(member for member in private if member.node.shared == _TRACKED)])
        private = [member for member in private if member.node.shared != _TRACKED]

        def case(needed: int) -> Gate:
            if not 0 < needed <= sum(copies for _, copies in private):
                return constant(needed <= 0)
            return Variable(voting_node(needed, private, origin), Role.CASE)

        gate = case(k)
        for working in range(1, len(inputs) + 1):
            gate = Switch(inputs=[Vote(working, inputs=list(inputs)), case(k - working), gate])
        return gate

    def _fold(self, group: Node) -> None:
        if self._tracing:
            self.folded |= {id(part): part for part in self._cases.parts(group)}
            if self._tracked and id(self._tracked) in self.folded:
                self._tracked = None  # other copies of the group keep all of theirs

    def _tracking(self, group: Node) -> Node:
        """The group with one copy of the tracked part posing as a shared item, which keeps it out of the cases."""
        if self._tracked is None:
            return group
        return with_one_replaced(group, self._tracked, replace(self._tracked, shared=_TRACKED)) or group


def _whole(k: int, members: list[Member], origin: Node) -> Node:
    return Node(origin.kind, Voting(tuple(members), k), origin.name, place=origin.place)


def _kind(body: Voting) -> str | None:
    return "series" if body.k == body.n else "parallel" if body.k == 1 else None


def _joined_node(kind: str, members: list[Member], origin: Node) -> Node:
    return voting_node(sum(copies for _, copies in members) if kind == "series" else 1, members, origin)


def drawn(paths: list[tuple[float, Gate]], draws: dict[int, Variable], place: int = 1) -> Gate:
    """A choice as a tree of two-way draws. `draws` keeps them by their place in it, for another use of the choice."""
    if len(paths) == 1:
        return paths[0][1]
    halves = paths[: len(paths) // 2], paths[len(paths) // 2 :]
    first, second = (math.fsum(weight for weight, _ in half) for half in halves)
    draw = Node("probability", Probability(second / (first + second), first / (first + second)))
    branches = (drawn(half, draws, 2 * place + side) for side, half in enumerate(halves))
    return Switch(inputs=[draws.setdefault(place, Variable(draw, Role.DRAW)), *branches])
