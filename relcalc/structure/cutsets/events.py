"""A system as pure logic over its events: the things of which cut sets are made."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from relcalc import limits
from relcalc.errors import UnsolvableError
from relcalc.model.groups import Choice, Group, Member, Negation, Network, PriorityStandby, Standby, Voting
from relcalc.model.laws import Probability
from relcalc.model.node import Node
from relcalc.model.queries.crews import crews_bind
from relcalc.model.queries.paths import ROOT, member_paths
from relcalc.model.queries.sharing import Uses
from relcalc.structure.cutsets.common_cause import Causes, split_by_cause
from relcalc.structure.cutsets.stand_ins import stand_in

_LEAF = Probability(0.5, 0.5)  # only the identity of a leaf matters


@dataclass(eq=False)
class Event:
    """The failure of a component, or of a group that is not opened. One event stands for all identical copies."""

    path: str
    node: Node
    copies: int
    delay: float  # the installation times of the groups above it
    hazard_share: float = 1.0  # of the node's, under a common cause
    is_group: bool = False
    is_draw: bool = False  # of one path of a choice: it has a probability, but is no failure
    parts: dict[str, int] = field(default_factory=dict)  # path -> copies, of a group that fails only when all have

    @property
    def order(self) -> int:
        return 0 if self.is_draw else sum(self.parts.values()) or 1


class Logic:
    """`root` holds only plain votes, networks, `not` and leaves. A leaf is an event or a house event.

    Every place in the system has a node of its own, since equal nodes may have different names. With `loosely`,
    a group is opened even if its members act on each other.
    """

    def __init__(self, system: Node, may_open: Callable[[Node], bool], *, loosely: bool = False) -> None:
        self.events: dict[int, Event] = {}  # by the identity of its leaf
        self.entangled: set[int] = set()  # the identities of the nodes that are or hold `not` or a constant
        self.loose: list[Node] = []  # the groups that are opened although their members act on each other
        self._system, self._may_open, self._loosely = system, may_open, loosely
        self._uses = Uses(system)
        self._shared: dict[str, Node] = {}
        self._places = 0
        self.root = self._visit(system, ROOT, 1, 0.0)

    def _visit(self, node: Node, path: str, copies: int, delay: float) -> Node:
        if node.shared in self._shared:
            return self._shared[node.shared]
        self._places += 1
        if self._places > limits.IMPORTANCE_NODES:
            message = f"the system has too many distinct places for cut sets: the limit is {limits.IMPORTANCE_NODES:,}"
            raise UnsolvableError(message, self._system.place, "give identical members as one entry with a count")
        made = self._logic(node, path, 1 if node.shared else copies, delay)
        if node.shared is not None:
            self._shared[node.shared] = made
        return made

    def _logic(self, node: Node, path: str, copies: int, delay: float) -> Node:
        body = node.body
        if isinstance(body, Probability) and body.house and not (delay or node.installed_at or node.has_repair):
            self.entangled.add(id(made := Node(node.kind, body, shared=node.shared)))
            return made
        if not isinstance(body, Group):
            return self._leaf(Event(path, node, copies, delay), node.shared)
        if not node.age and not node.replacement and self._may_open(node):
            if isinstance(body, Voting | Network | Negation) and body.static:
                self.loose += [node] * (node.has_repair and (body.couples_repairs or crews_bind(node)))
                return self._opened(node, body, path, copies, delay + node.installed_at)
            if isinstance(body, Voting) and body.has_common_cause and (causes := split_by_cause(node, body)):
                self.loose += [node] * node.has_repair
                return self._common_cause(node, causes, path, copies, delay + node.installed_at)
        item, parts, is_group = self._uses.item_used_outside(node), _parts(node, path), not _is_one_component(node)
        loosely = self._loosely and not node.age and not node.replacement
        if loosely and isinstance(body, Choice) and is_group and item is None and not node.has_repeated_events:
            return self._choice(node, body, path, copies, delay + node.installed_at)
        if loosely and (item is not None or (is_group and not parts)) and (plain := stand_in(node)):
            self.loose.append(node)
            return self._opened(replace(node, body=plain), plain, path, copies, delay + node.installed_at)
        if item is not None:
            raise UnsolvableError(
                f"{node.label} has no cut sets of its own, since its state does not follow from its members' alone, "
                f"and it cannot be one event, since shared item '{item}' is also used outside it",
                node.place,
                f"move '{item}' out of the group, and put it in series with it",
            )
        event = Event(path, node, copies, delay, is_group=is_group, parts=parts)
        return self._leaf(event, node.shared)

    def _leaf(self, event: Event, shared: str | None = None) -> Node:
        self.events[id(leaf := Node(event.node.kind, _LEAF, shared=shared))] = event
        return leaf

    def _opened(self, node: Node, body: Voting | Network | Negation, path: str, copies: int, delay: float) -> Node:
        entries: dict[int, tuple[Node, str, int]] = {}  # in a vote, the uses of one block are copies
        for index, ((member, count), place) in enumerate(zip(node.members, member_paths(path, node), strict=True)):
            key = id(member) if isinstance(body, Voting) else index
            _, first, earlier = entries.get(key, (member, place, 0))
            entries[key] = member, first, earlier + count
        members = tuple(Member(self._visit(each, place, copies * n, delay), n) for each, place, n in entries.values())
        plain = Voting(members, body.k) if isinstance(body, Voting) else replace(body, members=members)
        made = Node(node.kind, plain, node.name, place=node.place, shared=node.shared)
        always_failed = isinstance(body, Network) and not body.connects([1] * len(members))
        if always_failed or isinstance(body, Negation) or any(id(member) in self.entangled for member, _ in members):
            if node.installed_at:
                message = f"{node.label} holds 'not' or a house event, so its logic changes at its installed_at"
                raise UnsolvableError(message, node.place, "put installed_at on its components")
            self.entangled.add(id(made))
        return made

    def _choice(self, node: Node, body: Choice, path: str, copies: int, delay: float) -> Node:
        """A cut set of one path, with the event that this path is drawn."""
        paths = []
        for weight, (member, count), place in zip(body.weights, body.members, member_paths(path, node), strict=True):
            if weight:
                law = Probability(weight / count, 1 - weight / count)
                draw = Event(f"{place} drawn", Node("probability", law), copies * count, 0.0, is_draw=True)
                both = Member(self._leaf(draw)), Member(self._visit(member, place, copies * count, delay))
                paths.append(Member(self._vote(node, both, 1), count))
        return self._vote(node, tuple(paths), sum(count for _, count in paths), node.shared)

    def _vote(self, origin: Node, members: tuple[Member, ...], k: int, shared: str | None = None) -> Node:
        made = Node(origin.kind, Voting(members, k), origin.name, place=origin.place, shared=shared)
        if any(id(member) in self.entangled for member, _ in members):
            self.entangled.add(id(made))
        return made

    def _common_cause(self, node: Node, causes: Causes, path: str, copies: int, delay: float) -> Node:
        shock = self._leaf(Event(f"{path}/common_cause", causes.shock, copies, delay, causes.shock_share))
        if not causes.alone:
            return self._vote(node, (Member(shock),), 1, node.shared)
        alone = tuple(
            Member(self._leaf(Event(place, each, copies * n, delay, causes.own_share, bool(each.members))), n)
            for (each, n), place in zip(causes.alone, member_paths(path, node), strict=False)
        )
        return self._vote(node, (Member(shock), Member(self._vote(node, alone, causes.k))), 2, node.shared)


def _is_one_component(group: Node) -> bool:
    """A choice among laws that have no names, as which a fault tree's event is read when it is scaled."""
    return isinstance(group.body, Choice) and not any(
        path.name or (path.members and not _is_one_component(path)) for path, _ in group.members
    )


def _parts(group: Node, path: str) -> dict[str, int]:
    """The components of a group that fails when all of them have, and never otherwise."""
    body = group.body
    needs_all = isinstance(body, Standby | PriorityStandby) or (isinstance(body, Voting) and body.k == 1)
    if not needs_all or not isinstance(body, Group) or body.has_lasting_draws or group.has_repeated_events:
        return {}
    if any(member.members for member, _ in group.members) or (isinstance(body, Voting) and body.has_common_cause):
        return {}
    return dict(zip(member_paths(path, group), (copies for _, copies in group.members), strict=True))
