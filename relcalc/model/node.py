"""The tree of a system: nodes, and what a group of nodes declares.

A block that is used twice is one Node object, so the tree is stored as a DAG.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from hashlib import blake2b
from typing import TYPE_CHECKING, NamedTuple, Self

from relcalc.errors import Place
from relcalc.model.body import Body, Data, LongRunClass, NumberFormat
from relcalc.model.laws import Law
from relcalc.model.service import ProofTest, Replacement

_NOTHING: frozenset[str] = frozenset()


@dataclass(eq=False, repr=False, slots=True)  # a frozen one would take twice as long to make
class Node:
    """A component or a group. Nodes compare equal when they behave alike, whatever their names and places.

    A node is never changed once it is made: `dataclasses.replace` gives another.
    """

    kind: str  # the model file's keyword, such as "erlang" or "parallel"; only for reports
    body: Law | Group
    name: str | None = None
    description: str | None = None
    place: Place | None = None
    installed_at: float = 0.0
    age: float = 0.0
    repair: Law | None = None
    shared: str | None = None  # the block's name, when every use is one physical item
    test: ProofTest | None = None
    replacement: Replacement | None = None
    start_failure: float = 0.0  # the chance that it does not start when its group calls it: 1 - `start`
    pooled: bool = False  # of a shared item: it is a spare that the first group to need it keeps

    members: tuple[Member, ...] = field(init=False)  # the group's; none for a component

    # Facts about the whole subtree, each found from the members' in one step.
    fingerprint: str = field(init=False)
    depth: int = field(init=False)
    shared_items: frozenset[str] = field(init=False)  # this node's own name included
    has_repeated_events: bool = field(init=False)  # a shared item is used by two members, or two copies of one
    has_repair: bool = field(init=False)  # a failure can be undone: by a repair, a test or a replacement by calendar
    has_service: bool = field(init=False)  # something has `test` or `replace`
    has_installation: bool = field(init=False)
    has_odds: bool = field(init=False)

    def __post_init__(self) -> None:
        body = self.body
        members, odds, restores = (
            ((), False, body.restores_itself) if isinstance(body, Law) else (body.members, body.weighs_by_odds, False)
        )
        depth, has_repeated_events, below = 0, False, set[str]()
        service = self.test is not None or self.replacement is not None
        repair, installation = restores or self.repair is not None, self.installed_at > 0
        for node, copies in members:
            depth = max(depth, node.depth)
            repair |= node.has_repair
            service |= node.has_service
            installation |= node.has_installation
            odds |= node.has_odds
            if node.shared_items:
                has_repeated_events |= copies > 1 or not below.isdisjoint(node.shared_items)
                below |= node.shared_items
        if self.shared is not None:
            below.add(self.shared)
        behaviour = body.signature()
        if installation or repair or self.age or self.shared is not None:
            behaviour += repr((self.installed_at, self.age, self.repair and self.repair.signature(), self.shared))
            behaviour += "pooled" * self.pooled
        if service:
            repair |= self.test is not None or self.renewed_every is not None
            behaviour += repr((self.test, self.replacement))
        if self.start_failure:
            behaviour += f"start_failure {self.start_failure!r}"
        self.members = members
        self.fingerprint = blake2b(behaviour.encode(), digest_size=16).hexdigest()
        self.depth = depth + 1
        self.shared_items = frozenset(below) if below else _NOTHING
        self.has_repeated_events = has_repeated_events
        self.has_repair = repair
        self.has_service = service
        self.has_installation = installation
        self.has_odds = odds

    def __repr__(self) -> str:
        # A group's repr holds its members', so its fingerprint is made from theirs and never from whole subtrees.
        return f"<Node {self.fingerprint}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Node) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    @property
    def label(self) -> str:
        """How a message refers to this node."""
        return f"{self.kind} '{self.name}'" if self.name else self.kind

    @property
    def renewed_every(self) -> float | None:
        """The period of its own replacement by the calendar."""
        return self.replacement.every if self.replacement else None

    @property
    def renewed_at_age(self) -> float | None:
        return self.replacement.at_age if self.replacement else None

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


class Member(NamedTuple):
    """An entry of a group's list: `copies` (at least 1) uses of one node."""

    node: Node
    copies: int = 1


class Role(NamedTuple):
    """What sets one entry of a group's list apart from the others."""

    in_tree: str = ""  # as `relcalc check` lists it
    on_wire: str = ""  # as a block diagram labels it
    waits: bool = False  # it is a spare


WriteMember = Callable[[Node, int], Data | str]  # so many copies of a node, as the model file writes them


class Group(Body):
    """A way in which nodes combine. Each kind is a file in `model/groups/`; docs/behaviour.md defines them."""

    if TYPE_CHECKING:  # a field of most kinds, which a real property would hide

        @property
        def members(self) -> tuple[Member, ...]: ...

    @abstractmethod
    def mapped(self, change: Callable[[Node], Node]) -> Self:
        """A copy of the group, with `change` applied to each member."""

    @abstractmethod
    def written(self, keyword: str, use: WriteMember) -> Data:
        """The group as a model file writes it, under `keyword` if that is one of its own and still fits."""

    @abstractmethod
    def role(self, index: int, number: NumberFormat) -> Role: ...

    @property
    @abstractmethod
    def quorum(self) -> tuple[int, int] | None:
        """k and n, if it is described as needing k of n units."""

    @property
    @abstractmethod
    def static(self) -> bool:
        """The members run on the group's clock by their own laws, and only their present states decide its state."""

    @property
    @abstractmethod
    def coherent(self) -> bool:
        """An earlier failure of a member never puts off the group's failure."""

    @property
    @abstractmethod
    def is_series(self) -> bool:
        """The failure of any one member fails it."""

    @property
    @abstractmethod
    def couples_repairs(self) -> bool:
        """With repair, one member's history depends on another's, even if none ever waits for a crew."""

    @property
    @abstractmethod
    def crew_limit(self) -> int | None:
        """The most repairs at once below it, if it sets a limit."""

    @property
    @abstractmethod
    def has_lasting_draws(self) -> bool:
        """Chance settles something for good that no repair undoes, such as a path taken or a failed switch."""

    @property
    @abstractmethod
    def keeps_time(self) -> bool:
        """It has times or rates of its own, so it can fail later although its members fail only at the start."""

    @property
    @abstractmethod
    def weighs_by_odds(self) -> bool:
        """The evaluator must work out its weights before it can be solved."""

    @abstractmethod
    def added_hazards(self, *, after_a_failure: bool) -> tuple[float, ...]:
        """For each entry of the list, a rate that the group can add to its hazard; empty if it adds none."""

    @abstractmethod
    def long_run_class(
        self, members: Sequence[LongRunClass], *, best: bool, may_fail: Callable[[Node], bool]
    ) -> LongRunClass:
        """The best (or worst) class that it has a chance of ending in, given that of each entry of its list."""

    @property
    def adds_hazard(self) -> bool:
        return any(self.added_hazards(after_a_failure=True))
