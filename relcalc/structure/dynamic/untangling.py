"""Items that are shared among spares or the members of priority groups, rewritten into forms that back ends solve.

What fails every member of a standby group goes in series with it. The rest becomes dynamic trees, as small as can be.
"""

from collections.abc import Collection
from dataclasses import replace
from functools import cache
from itertools import accumulate

from relcalc.errors import UnsolvableError
from relcalc.model.groups import ColdSpare, Group, Member, Standby, Voting
from relcalc.model.node import Node
from relcalc.model.queries.coupling import PERFECT
from relcalc.model.queries.sharing import Uses, connected, may_share_members, shared_by_members
from relcalc.structure.dynamic.flattening import flattened


def untangled(system: Node) -> Node:
    """The same system, in which only static groups have shared items between their members."""
    if not system.shared_items:
        return system
    uses = Uses(system)
    _check_pooled(system, uses)
    if not any(_is_tangled(node, uses) for node in uses.nodes):
        return system
    system = system.rewritten(_simplified, lambda node: bool(node.shared_items))
    uses = Uses(system)

    @cache
    def needs_tree(node: Node) -> bool:
        return _is_tangled(node, uses) or any(
            needs_tree(each) for each, _ in node.members if not uses.stands_alone(each)
        )

    done: dict[int, tuple[Node, Node]] = {}  # with the key's node, which keeps its id from being used again

    def visit(node: Node) -> Node:
        if not node.shared_items or not isinstance(node.body, Group):
            return node
        if id(node) not in done:
            body = node.body.mapped(visit) if not needs_tree(node) else apart(node) or flattened(node, uses, visit)
            done[id(node)] = node, replace(node, body=body)
        return done[id(node)][1]

    def apart(node: Node) -> Group | None:
        """A series or parallel group of those sets of its members that share nothing."""
        body = node.body
        if not isinstance(body, Voting) or not body.static or body.k not in (1, body.n) or body.crews:
            return None
        sets = connected(body.members)
        if len(sets) == 1:
            return None

        def group(members: list[Member]) -> Voting:
            return Voting(tuple(members), 1 if body.k == 1 else sum(copies for _, copies in members))

        return group(
            [
                each[0]._replace(node=visit(each[0].node))
                if len(each) == 1 and uses.stands_alone(each[0].node)
                else Member(visit(Node(node.kind, group(each), place=node.place)))
                for each in sets
            ]
        )

    return visit(system)


def _is_tangled(node: Node, uses: Uses) -> bool:
    return may_share_members(node) and shared_by_members(node, uses) is not None


def _check_pooled(system: Node, uses: Uses) -> None:
    misplaced = [(system, system)] if system.pooled else []
    for group in uses.nodes:
        running = group.members[:1] if isinstance(group.body, Standby | ColdSpare) else group.members
        misplaced += [(member, group) for member, _ in running if member.pooled]
    for spare, group in misplaced:
        raise UnsolvableError(
            f"the pooled spare '{spare.shared}' is used in {group.label}, where it does not wait as a spare",
            group.place,
            "list it after the first member of a standby group, or as the spare of a cold_spare group",
        )


def _simplified(node: Node) -> Node:
    body = node.body
    if not node.has_repeated_events:
        return node
    if isinstance(body, Voting) and body.static and body.is_series:
        # Once an item has failed the series, it does not matter what else it does within it.
        fatal = {name for member, _ in body.members for name in _fatal_items(member)}
        return replace(node, body=body.mapped(_Without(fatal).in_spares))
    if not isinstance(body, Standby | ColdSpare) or node.has_repair:
        return node
    common = list(accumulate((_fatal_items(member) for member, _ in body.members), _in_both))
    if common[-1]:
        rest = Node(node.kind, body.mapped(_Without(common[-1]).anywhere), place=node.place)
        return replace(node, body=_series([*map(Member, common[-1].values()), Member(rest)]))
    leading = sum(map(bool, common))
    if isinstance(body, Standby) and body.switch == 1 and sum(copies for _, copies in body.members[:leading]) > 1:
        # The first members have an item in common, so they are a standby group of their own, which runs first.
        first = Node(node.kind, Standby(body.members[:leading], body.dormancy[:leading]), place=node.place)
        members = (Member(_simplified(first)), *body.members[leading:])
        return replace(node, body=replace(body, members=members, dormancy=body.dormancy[leading - 1 :]))
    return node


def _in_both(first: dict[str, Node], second: dict[str, Node]) -> dict[str, Node]:
    return {name: item for name, item in first.items() if name in second}


def _series(members: list[Member]) -> Voting:
    return Voting(tuple(members), sum(copies for _, copies in members))


class _Without:
    """Makes some items perfect. It leaves alone what is seen from elsewhere: other items, and pooled spares."""

    def __init__(self, items: Collection[str]) -> None:
        self._items = items
        self._done: dict[tuple[int, bool], Node] = {}

    def anywhere(self, node: Node) -> Node:
        return PERFECT if node.shared in self._items else self._opened(node, anywhere=True)

    def in_spares(self, node: Node) -> Node:
        return self._opened(node, anywhere=may_share_members(node))

    def _opened(self, node: Node, *, anywhere: bool) -> Node:
        body, key = node.body, (id(node), anywhere)
        if node.shared is not None or node.shared_items.isdisjoint(self._items) or not isinstance(body, Group):
            return node
        if key not in self._done:
            if may_share_members(node) and any(part.pooled for part in node.walk()):
                return node
            body = body.mapped(self.anywhere if anywhere else self.in_spares)
            kept = [member for member in body.members if member.node is not PERFECT]
            self._done[key] = replace(node, body=_series(kept) if kept and _is_plain_series(node) else body)
        return self._done[key]


def _fatal_items(node: Node) -> dict[str, Node]:
    if node.shared is not None:
        return {} if node.pooled else {node.shared: node}
    members = node.members if _is_plain_series(node) else ()
    return {name: item for member, _ in members for name, item in _fatal_items(member).items()}


def _is_plain_series(node: Node) -> bool:
    body = node.body
    is_series = bool(node.shared_items) and isinstance(body, Voting) and body.static and body.is_series
    return is_series and node == Node(node.kind, body)
