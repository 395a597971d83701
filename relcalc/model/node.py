"""A node of the system's tree. A block that is used twice is one Node object, so the tree is stored as a DAG."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from hashlib import blake2b

from relcalc.errors import Place
from relcalc.model.groups import Choice, Group, Member
from relcalc.model.laws import Law

_NOTHING: frozenset[str] = frozenset()


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Node:
    """A component or a group. Nodes compare equal when they behave alike, whatever their names and places."""

    kind: str  # the model file's keyword, such as "erlang" or "parallel"; only for reports
    body: Law | Group
    name: str | None = None
    description: str | None = None
    place: Place | None = None
    installed_at: float = 0.0
    age: float = 0.0
    repair: Law | None = None
    shared: str | None = None  # the block's name, when every use is one physical item

    # Facts about the whole subtree, each found from the members' in one step.
    fingerprint: str = field(init=False)
    depth: int = field(init=False)
    shared_items: frozenset[str] = field(init=False)  # this node's own name included
    has_repeated_events: bool = field(
        init=False
    )  # a shared item lies under two members, or under several copies of one
    has_repair: bool = field(init=False)
    has_installation: bool = field(init=False)
    has_odds: bool = field(init=False)

    def __post_init__(self) -> None:
        body, members = self.body, self.members
        depth, has_repeated_events, below = 0, False, set[str]()
        repair, installation = self.repair is not None, self.installed_at > 0
        odds = isinstance(body, Choice) and body.odds_at is not None
        for node, copies in members:
            depth = max(depth, node.depth)
            repair |= node.has_repair
            installation |= node.has_installation
            odds |= node.has_odds
            if node.shared_items:
                has_repeated_events |= copies > 1 or not below.isdisjoint(node.shared_items)
                below |= node.shared_items
        if self.shared is not None:
            below.add(self.shared)
        settings = vars(body).copy()
        if "members" in settings:  # plain tuples print several times faster
            settings["members"] = [(node.fingerprint, copies) for node, copies in members]
        behaviour = f"{type(body).__name__}{[*settings.values()]}"
        if installation or repair or self.age or self.shared is not None:
            behaviour += repr((self.installed_at, self.age, self.repair, self.shared))
        put = object.__setattr__
        put(self, "fingerprint", blake2b(behaviour.encode(), digest_size=16).hexdigest())
        put(self, "depth", depth + 1)
        put(self, "shared_items", frozenset(below) if below else _NOTHING)
        put(self, "has_repeated_events", has_repeated_events)
        put(self, "has_repair", repair)
        put(self, "has_installation", installation)
        put(self, "has_odds", odds)

    def __repr__(self) -> str:
        # A group's repr holds its members', so its fingerprint is made from theirs and never from whole subtrees.
        return f"<Node {self.fingerprint}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Node) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    @property
    def members(self) -> tuple[Member, ...]:
        return getattr(self.body, "members", ())

    @property
    def label(self) -> str:
        """How a message refers to this node."""
        return f"{self.kind} '{self.name}'" if self.name else self.kind

    def walk(self) -> Iterator[Node]:
        """Every Node object of the subtree once, parents first."""
        seen, stack = set[int](), [self]
        while stack:
            node = stack.pop()
            if id(node) not in seen:
                seen.add(id(node))
                yield node
                for member in reversed(node.members):
                    stack.append(member.node)

    def rewritten(self, change: Callable[[Node], Node], where: Callable[[Node], bool]) -> Node:
        """The tree with `change` applied bottom-up, once to each node; subtrees that fail `where` stay as they are."""
        done: dict[int, Node] = {}

        def visit(node: Node) -> Node:
            if not where(node):
                return node
            if id(node) not in done:
                rebuilt = replace(node, body=node.body.mapped(visit)) if isinstance(node.body, Group) else node
                done[id(node)] = change(rebuilt)
            return done[id(node)]

        return visit(self)
