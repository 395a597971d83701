"""Where shared items are used: which parts of a tree stand alone, and which sharing has no meaning."""

from functools import cached_property

from relcalc.errors import UnsolvableError
from relcalc.model.groups import ColdSpare, Group, Member, Phases, Priority, SeriesParallel, Standby, Voting
from relcalc.model.node import Node
from relcalc.model.recursion import allow_deep_trees

_MANY = 2  # uses are counted no further


class Uses:
    """The uses of the shared items under one root, found in linear time (Dutuit and Rauzy's method).

    A depth-first walk dates every visit. A node stands alone when it exists once, and all visits to the nodes
    below it fall between its first visit's start and end.
    """

    def __init__(self, root: Node) -> None:
        allow_deep_trees()
        self.nodes: list[Node] = []  # those that are or hold a shared item, members first
        self._clock = 0
        self._first: dict[Node, int] = {}
        self._last: dict[Node, int] = {}
        self._done: dict[Node, int] = {}
        self._visit(root)
        self._uses = self._count(root)

    def is_repeated(self, node: Node) -> bool:
        return self._uses.get(node, 0) > 1

    def stands_alone(self, node: Node) -> bool:
        """Nothing below the node is used anywhere else. The node itself may be a shared item."""
        return not _holders(node) or (node in self._leaks and self._leaks[node] is None)

    def item_used_outside(self, node: Node) -> str | None:
        """A shared item below the node that is also used outside it, or by another copy of it."""
        holder = self._leaks.get(node)
        return _outermost_item(holder) if holder else None

    def _visit(self, node: Node) -> None:
        self._clock += 1
        if node not in self._first:
            self._first[node] = self._clock
            for member in _holders(node):
                self._visit(member)
            self._clock += 1
            self._done[node] = self._clock
            self.nodes.append(node)
        self._last[node] = self._clock

    def _count(self, root: Node) -> dict[Node, int]:
        uses = dict.fromkeys(self.nodes, 0) | {root: 1}
        for node in reversed(self.nodes):
            existing = 1 if node.shared is not None else uses[node]
            for member, copies in node.members:
                if member.shared_items:
                    added = _MANY if isinstance(node.body, SeriesParallel) else existing * copies
                    uses[member] = min(uses[member] + added, _MANY)
        return uses

    @cached_property
    def _leaks(self) -> dict[Node, Node | None]:
        earliest: dict[Node, Node] = {}  # of the node and those below it, by first visit
        latest: dict[Node, Node] = {}  # by last visit
        leaks: dict[Node, Node | None] = {}
        for node in self.nodes:
            earliest[node] = latest[node] = node
            if not (below := _holders(node)):
                continue
            early = min((earliest[member] for member in below), key=self._first.__getitem__)
            late = max((latest[member] for member in below), key=self._last.__getitem__)
            earliest[node] = min(node, early, key=self._first.__getitem__)
            latest[node] = max(node, late, key=self._last.__getitem__)
            if self._first[early] < self._first[node]:
                leaks[node] = early
            elif self._last[late] > self._done[node]:
                leaks[node] = late
            else:
                leaks[node] = below[0] if node.shared is None and self.is_repeated(node) else None
        return leaks


def _holders(node: Node) -> list[Node]:
    return [member for member, _ in node.members if member.shared_items] if node.shared_items else []


def _outermost_item(node: Node) -> str:
    while node.shared is None:
        node = _holders(node)[0]
    return node.shared


def is_static(node: Node) -> bool:
    """Whether the members run on the group's clock, by their own laws, and only their states decide its state."""
    return isinstance(node.body, Group) and node.body.static


def connected(members: tuple[Member, ...]) -> list[list[Member]]:
    """The members in sets that have no shared item in common."""
    leader = list(range(len(members)))

    def find(index: int) -> int:
        while leader[index] != index:
            leader[index] = index = leader[leader[index]]
        return index

    first_use: dict[str, int] = {}
    for index, member in enumerate(members):
        for name in member.node.shared_items:
            leader[find(index)] = find(first_use.setdefault(name, index))
    clusters: dict[int, list[Member]] = {}
    for index, member in enumerate(members):
        clusters.setdefault(find(index), []).append(member)
    return list(clusters.values())


def may_share_members(node: Node) -> bool:
    """Whether the node is a dynamic group whose members may hold items that are also used outside them."""
    return isinstance(node.body, Standby | ColdSpare | Priority) and not node.has_repair


def shared_by_members(group: Node, uses: Uses) -> str | None:
    """An item that is used by one of the members, and also outside that member."""
    items = (
        each.shared if each.shared and uses.is_repeated(each) else uses.item_used_outside(each)
        for each in _holders(group)
    )
    return next((item for item in items if item is not None), None)


def check(system: Node) -> None:
    """Refuse the sharing that would give an item two clocks or two hazards."""
    if not system.shared_items:
        return
    uses = Uses(system)
    items: dict[str, Node] = {}
    for node in uses.nodes:
        if node.shared is not None and items.setdefault(node.shared, node) != node:
            raise UnsolvableError(
                f"the uses of shared item '{node.shared}' differ, but it is one physical item",
                node.place,
                "give age, installed_at and repair on the block itself",
            )
        if not (is_static(node) or may_share_members(node) or isinstance(node.body, Phases)):
            _check_members(node, uses)
        if (node.age or node.installed_at) and (item := uses.item_used_outside(node)) is not None:
            key = "age" if node.age else "installed_at"
            raise UnsolvableError(
                f"shared item '{item}' is used both inside and outside {node.label}, whose {key} gives it "
                "a clock of its own",
                node.place,
                f"put {key} on the group's other members, or move '{item}' out of the group",
            )


def _check_members(group: Node, uses: Uses) -> None:
    if (item := shared_by_members(group, uses)) is None:
        return
    option = " with repair" if isinstance(group.body, Standby | ColdSpare) else ""
    if isinstance(group.body, Voting):
        option = " with common_cause" if group.body.has_common_cause else " with load_sharing"
    raise UnsolvableError(
        f"shared item '{item}' is used by a member of {group.label}{option} and also outside that member, "
        "which would give it two clocks or two hazards",
        group.place,
        f"move '{item}' out of the group and put it in series with it, or share the whole group",
    )
