"""Replacement by the calendar, as trees that are simpler to solve."""

from dataclasses import replace
from typing import NamedTuple

from relcalc.model.groups import Member, Network, Voting
from relcalc.model.node import Group, Node
from relcalc.model.queries.coupling import is_coupled
from relcalc.model.service import Replacement
from relcalc.numerics.periodic.calendar import divides


class Periods(NamedTuple):
    """A node whose history starts afresh at each multiple of `length`."""

    first: Node  # as it is in the first period, without the replacement
    new: Node  # and in each later one
    length: float


def periods(node: Node) -> Periods | None:
    """None unless the whole node is renewed at once, and the tests inside it repeat in each period."""
    if not (length := _common_period(node)):
        return None
    first = node.rewritten(
        lambda part: replace(part, replacement=None) if part.renewed_every == length else part,
        lambda part: part.has_service,
    )
    for part in first.walk():
        test = part.test
        intervals = [part.renewed_every, *((test.every, test.full_every) if test else ())]
        if any(each and not divides(each, length) for each in intervals) or (test and test.first > test.every):
            return None
    aged = any(part.age for part in first.walk())
    return Periods(
        first, first.rewritten(lambda part: replace(part, age=0.0), lambda _: True) if aged else first, length
    )


def _common_period(node: Node) -> float | None:
    """Its own period, or the one that all its members have if it has no memory beyond their states."""
    if node.has_installation:
        return None
    if node.renewed_every:
        return node.renewed_every
    found: set[float | None] = set()
    pending, seen = [node], set[Node]()
    while pending:
        part = pending.pop()
        if part.renewed_every or not isinstance(part.body, Voting | Network):
            found.add(part.renewed_every)
        elif part not in seen:
            seen.add(part)
            pending += [member for member, _ in part.members]
    return found.pop() if len(found) == 1 else None


def pushed_down(node: Node) -> Node | None:
    """The same group with its replacement on each of its members, if they are independent."""
    body, period = node.body, node.renewed_every
    if not period or not isinstance(body, Group) or not body.static or body.has_lasting_draws or node.age:
        return None
    if node.shared_items - {node.shared} or is_coupled(node):
        return None
    if len(node.members) == 1 and node.members[0].copies == 1 and node.members[0].node.replacement:
        return None

    def renewed(member: Node) -> Node:
        if member.replacement and not (member.renewed_every and divides(member.renewed_every, period)):
            member = Node("series", Voting((Member(member),), 1), member.name, place=member.place)
        return member if member.replacement else replace(member, replacement=Replacement(every=period))

    return replace(node, body=body.mapped(renewed), replacement=None)
