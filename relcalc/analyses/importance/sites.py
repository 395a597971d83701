"""The places in a system that can have a row: one for identical copies, and one for all uses of a shared item."""

from __future__ import annotations

from collections.abc import Container, Hashable, Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

from relcalc import limits
from relcalc.errors import UnsolvableError
from relcalc.model.groups import Choice, Member, Negation, Network, Phases, Standby, Voting
from relcalc.model.laws import Exponential, Probability
from relcalc.model.node import Node
from relcalc.model.queries.paths import ROOT, member_paths

Basis = Literal["component", "replaced", "group"]


@dataclass(eq=False, repr=False)
class Site:
    node: Node  # an object that stands nowhere else in the tree, unless it is shared
    parent: Site | None
    path: str
    key: Hashable  # the same for this site in any tree of the same shape
    copies: int  # that the site stands for
    alternatives: int  # how many of them are paths of a choice, of which only one is used
    members: list[Site] = field(default_factory=list)

    @property
    def basis(self) -> Basis:
        return "group" if self.node.members else "component"

    def causes(self) -> tuple[Site, Site]:
        """Of a common-cause group: the shock, and one member's failing alone."""
        member, count = self.node.members[0].node, sum(copies for _, copies in self.node.members)
        shock = Node("common_cause", Exponential(0.0))  # only its name is used
        path = member_paths(self.path, self.node)[0]
        return (
            Site(shock, self, f"{self.path}/{shock.kind}", (self.key, 0), self.copies, self.alternatives),
            Site(member, self, path, (self.key, 1), self.copies * count, self.alternatives),
        )

    def rows(self, whole: Container[Site] = ()) -> Iterator[Site]:
        """In the order of the file: the components at or below this site, and the groups that are not opened."""
        stack = [self]
        while stack:
            site = stack.pop()
            if isinstance(site.node.body, Probability) and site.node.body.house:
                continue
            if site in whole or not can_open(site.node):
                yield site
            else:
                stack += reversed(site.members)


class Sites:
    """A copy of the tree in which a node's identity tells its site, whatever groups it is gathered into later."""

    def __init__(self, system: Node) -> None:
        self._system = system
        self._sites: dict[int, Site] = {}
        self._shared: dict[str, Node] = {}
        self._count = 0
        self.root = self._visit(system, None, ROOT, 1, 1)

    def of(self, node: Node) -> Site | None:
        return self._sites.get(id(node))

    def _visit(self, node: Node, parent: Site | None, path: str, copies: int, alternatives: int) -> Site:
        self._count += 1
        if self._count > limits.IMPORTANCE_NODES:
            raise UnsolvableError(
                f"the system has too many distinct places to rank: the limit is {limits.IMPORTANCE_NODES:,}",
                self._system.place,
                "give identical members as one entry with a count, or rank one subsystem at a time",
            )
        site = Site(node, parent, path, self._count, copies, alternatives)
        if can_open(node):
            assert isinstance(node.body, Voting | Standby | Choice | Network | Negation | Phases)
            members = tuple(Member(self._member(site, *entry), entry[2]) for entry in _entries(node, path))
            if len(members) != len(node.members) or any(
                new.node is not old.node for new, old in zip(members, node.members, strict=True)
            ):
                site.node = replace(node, body=replace(node.body, members=members))
        if id(site.node) in self._sites:
            site.node = replace(node)
        self._sites[id(site.node)] = site
        return site

    def _member(self, group: Site, node: Node, path: str, copies: int) -> Node:
        if node.shared in self._shared:
            return self._shared[node.shared]
        alternatives = group.alternatives * (copies if isinstance(group.node.body, Choice) else 1)
        counts = (group.copies * copies, alternatives) if node.shared is None else (1, 1)
        group.members.append(site := self._visit(node, group, path, *counts))
        if node.shared is not None:
            self._shared[node.shared] = site.node
        return site.node


def can_open(node: Node) -> bool:
    """Whether the node still has a meaning with one member made perfect or failed."""
    body = node.body
    return not node.age and (
        isinstance(body, Standby | Choice | Network | Negation | Phases)
        or (isinstance(body, Voting) and not body.has_common_cause)
    )


def _entries(node: Node, path: str) -> list[tuple[Node, str, int]]:
    """The members, with the uses of one block counted together where their order does not matter."""
    together = isinstance(node.body, Voting) and not node.body.load_sharing
    if node.has_repair:  # those that fail at once queue for a crew in list order
        together &= all(member is node.members[0].node for member, _ in node.members)
    entries: dict[int, tuple[Node, str, int]] = {}
    for index, ((member, copies), place) in enumerate(zip(node.members, member_paths(path, node), strict=True)):
        key = id(member) if together else index
        _, first_place, earlier = entries.get(key, (member, place, 0))
        entries[key] = member, first_place, earlier + copies
    return list(entries.values())
