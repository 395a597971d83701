"""Which parts of a tree act on each other, and which can be solved apart. All of it is read off the tree."""

from dataclasses import replace
from functools import lru_cache

from relcalc.model.groups import (
    Choice,
    ColdSpare,
    Group,
    Member,
    Negation,
    Network,
    PriorityStandby,
    SeriesParallel,
    Standby,
    Voting,
)
from relcalc.model.laws import Exponential, Law
from relcalc.model.node import Node
from relcalc.model.queries.crews import crew_demand, crews_bind, crews_of
from relcalc.model.queries.sharing import Uses, is_static

PERFECT = Node("exponential", Exponential(0.0))

_REMEMBERED = 4096  # enough for a walk to visit each block of a deep tree once


def needs_state_space(node: Node) -> bool:
    """Whether the node's first failure takes more than its members' (or shared items') first failures."""
    body = node.body
    if not isinstance(body, Group) or isinstance(body, SeriesParallel):
        return False
    if node.has_repair and (node.has_repeated_events or (is_series(node) and crews_bind(node))):
        if without_fatal_parts(node)[1].has_repair:
            return True
    elif node.has_repair and not is_series(node) and not isinstance(body, Choice) and not _last_is_fatal(node):
        return True
    if isinstance(body, ColdSpare):
        return body.at_once and body.n > body.k and body.spares > 0
    if isinstance(body, Voting):
        return body.k < body.n and any(body.load_sharing)
    return isinstance(body, PriorityStandby)


def is_repaired_independently(node: Node) -> bool:
    """Whether it is a redundant vote or network whose members are repaired without acting on each other."""
    is_structure = isinstance(node.body, Voting | Network)
    return is_structure and node.has_repair and needs_state_space(node) and not is_coupled(node)


def _last_is_fatal(node: Node) -> bool:
    """Whether only the last cold spare has repair, and it cannot fail before it runs.

    The group fails when that spare first does, so its repair has no effect on the group's first failure.
    """
    body = node.body
    if not isinstance(body, Standby | ColdSpare) or len(body.members) < 2 or crews_bind(node):
        return False
    *others, (last, copies) = body.members
    if (
        copies > 1
        or any(member.has_repair for member, _ in others)
        or (isinstance(body, Standby) and body.dormancy[-1])
    ):
        return False
    return not any(isinstance(each.body, Law) and each.body.may_start_failed for each in last.walk())


def with_repaired_spares_grouped(node: Node) -> Node | None:
    """A standby group whose first members have no repair, with the rest as one last spare, if that needs no chain."""
    body = node.body
    if not isinstance(body, Standby) or not node.has_repair:
        return None
    first = next(index for index, (member, _) in enumerate(body.members) if member.has_repair)
    if not first or any(body.dormancy[first:]) or body.members[first].node.start_failure:
        return None
    spares = replace(node, body=replace(body, members=body.members[first:], dormancy=body.dormancy[first:]))
    members = (*body.members[:first], Member(spares))
    grouped = replace(node, body=Standby(members, body.dormancy[: first + 1], body.switch))
    return grouped if _last_is_fatal(grouped) else None


def independent_sets(node: Node) -> list[Node]:
    """A series as several that share neither items nor crews; any other node as it is."""
    body = node.body
    if not isinstance(body, Voting) or body.k < body.n or body.beta or crews_bind(node):
        return [node]
    sets: list[tuple[frozenset[str], list[Member]]] = []
    for member in body.members:
        tied = [each for each in sets if not each[0].isdisjoint(member.node.shared_items)]
        sets = [each for each in sets if each[0].isdisjoint(member.node.shared_items)]
        items = member.node.shared_items.union(*(items for items, _ in tied))
        sets.append((items, [*(each for _, members in tied for each in members), member]))
    groups = [Voting(tuple(members), sum(copies for _, copies in members)) for items, members in sets if items]
    if len(groups) < 2 or any(not items and members[0].node != PERFECT for items, members in sets):
        return [node]
    return [replace(node, body=group) for group in groups]


def is_series(node: Node) -> bool:
    """Whether the failure of any member fails the node."""
    return isinstance(node.body, Group) and node.body.is_series


def is_coupled(node: Node) -> bool:
    """Whether the node's state at a time takes more than its independent parts' states at that time."""
    if not node.has_repair or not isinstance(node.body, Group):
        return False
    if _acts_on_members(node):
        return True
    uses = Uses(node) if node.has_repeated_events else None
    return uses is not None and any(_acts_on_members(each) and not uses.stands_alone(each) for each in uses.nodes)


def _acts_on_members(node: Node) -> bool:
    return node.has_repair and isinstance(node.body, Group) and (node.body.couples_repairs or crews_bind(node))


def without_fatal_parts(node: Node) -> tuple[list[Member], Node]:
    """The independent parts whose failure alone fails the node, and the node with those parts made perfect.

    The node's first failure is the earliest of theirs and the remainder's. The repair of such a part as a whole comes
    too late to matter. A part is left in the node if it can occupy a shared crew before it fails, which takes
    redundancy within it.
    """
    uses, taken = Uses(node), list[Member]()
    crewed = any(crews_bind(each) for each in uses.nodes)
    fatal = _fatal_items(node, uses) if node.has_repeated_events else frozenset()
    items = {item for item in fatal if uses.stands_alone(item) and not (crewed and _needs_crew_before_failing(item))}
    items -= {inner for item in items for inner in item.walk() if inner is not item}
    taken += [Member(item) for item in sorted(items, key=lambda item: item.fingerprint)]

    def visit(group: Node, times: int, under_crews: bool) -> Node:
        """Take out the group's fatal members. The members of a series within a series are fatal too."""
        assert isinstance(group.body, Group)
        under_crews = under_crews if crews_of(group) is None else crews_bind(group)
        changes: dict[Node, Node] = {}
        for index, (member, copies) in enumerate(group.members):
            alone = member.shared is None and uses.stands_alone(member)
            if not is_series(group) and not _is_bridge(group, index):
                continue
            if alone and not (under_crews and _needs_crew_before_failing(member)):
                taken.append(Member(member, times * copies))
                changes[member] = PERFECT
            elif member.shared is None and _can_open(member) and not member.age and not member.installed_at:
                changes[member] = visit(member, times * copies, under_crews)
        return _with_members(group, changes)

    rest = visit(node, 1, False) if _can_open(node) else node
    if items:
        rest = rest.rewritten(lambda each: PERFECT if each in items else each, lambda each: bool(each.shared_items))
    return taken, rest


def _can_open(node: Node) -> bool:
    body = node.body
    return isinstance(body, Network) or (is_series(node) and not (isinstance(body, Voting) and body.beta))


def _is_bridge(group: Node, index: int) -> bool:
    body = group.body
    return isinstance(body, Network) and not body.connects([int(link != index) for link in range(len(body.ends))])


def _with_members(group: Node, changes: dict[Node, Node]) -> Node:
    body = group.body
    assert isinstance(body, Group)
    if isinstance(body, Network):  # equal links need not all be bridges
        links = [
            Member(changes[link] if link in changes and _is_bridge(group, index) else link)
            for index, (link, _) in enumerate(body.members)
        ]
        return replace(group, body=replace(body, members=tuple(links)))
    return replace(group, body=body.mapped(lambda member: changes.get(member, member)))


@lru_cache(_REMEMBERED)
def _needs_crew_before_failing(node: Node) -> bool:
    """Whether the node can occupy a crew from higher in the tree before the node itself has failed."""
    if node.repair is not None or not crew_demand(node):
        return False
    if is_series(node) or isinstance(node.body, Choice):
        return any(_needs_crew_before_failing(member) for member, _ in node.members)
    return True


def _fatal_items(root: Node, uses: Uses) -> frozenset[Node]:
    """The shared items whose failure alone fails the root, and that run on its clock."""
    cuts: dict[Node, frozenset[Node]] = {}
    for node in uses.nodes:
        found = frozenset[Node]()
        if node is root or not (node.age or node.installed_at):
            below = [cuts.get(member, found) for member, _ in node.members] if is_static(node) else []
            found = frozenset(item for item in found.union(*below) if not _works(node, [item not in c for c in below]))
        cuts[node] = found | {node} if node.shared is not None and node is not root else found
    return cuts[root]


def _works(node: Node, working: list[bool]) -> bool:
    body = node.body
    if isinstance(body, Network):
        return body.connects(working)
    if isinstance(body, Voting):
        return sum(copies for (_, copies), works in zip(body.members, working, strict=True) if works) >= body.k
    if isinstance(body, Negation):
        return True  # no failure below it is sure to fail it
    assert isinstance(body, Choice)
    return any(works and weight > 0 for works, weight in zip(working, body.weights, strict=True))
