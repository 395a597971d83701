"""A tree with one physical part exchanged for another."""

from dataclasses import replace

from relcalc.model.groups import Choice, Member, Network, Phases, Standby, Voting
from relcalc.model.node import Node


def with_one_replaced(group: Node, part: Node, stand_in: Node) -> Node | None:
    """The group with the first copy of this very `part` replaced; None if it holds none outside its shared items.

    A choice uses one path at most, so the copies of a path are replaced together.
    """
    body = group.body
    if not isinstance(body, Voting | Standby | Choice | Network | Phases):
        return None
    for index, (member, copies) in enumerate(body.members):
        if member is part:
            changed: Node | None = stand_in
        else:
            changed = None if member.shared is not None else with_one_replaced(member, part, stand_in)
        if changed is None:
            continue
        entries = [Member(changed, copies)]
        if copies > 1 and not isinstance(body, Choice):
            entries = [Member(changed), Member(member, copies - 1)]
            if isinstance(body, Standby):
                body = replace(body, dormancy=body.dormancy[: index + 1] + body.dormancy[index:])
            elif isinstance(body, Voting):
                body = replace(body, load_sharing=body.load_sharing[: index + 1] + body.load_sharing[index:])
        return replace(group, body=replace(body, members=(*body.members[:index], *entries, *body.members[index + 1 :])))
    return None
