"""Plain votes that have the same cut sets as groups whose members act on each other.

They do not have the same probabilities, since they leave out waiting, load and order.
"""

from collections.abc import Callable
from typing import Any

from relcalc.model import groups
from relcalc.model.groups import Member, Voting
from relcalc.model.laws import Probability
from relcalc.model.node import Node


def stand_in(group: Node) -> Voting | None:
    return make(group.body) if (make := _STAND_INS.get(type(group.body))) else None


def _parallel(body: groups.Group) -> Voting:
    return Voting(body.members, 1)


def _switched(switch: float, running: int, whole: Voting) -> Voting | None:
    """It fails when all have that must, or when a spare is needed and the switch-over fails."""
    if switch == 1 or running == whole.n:
        return whole
    (unit, copies), *spares = whole.members
    if running > 1:  # which units have failed matters both with the switch-over and without
        return None
    spares = [Member(unit, copies - 1)] * (copies > 1) + spares
    switch_over = Node("probability", Probability(1 - switch, switch), "switch-over")
    waiting = Node("parallel", Voting(tuple(spares), 1), "spares")
    return Voting(
        (Member(unit), Member(Node("series", Voting((Member(switch_over), Member(waiting)), 2), "standby"))), 1
    )


def _standby(body: groups.Standby) -> Voting | None:
    return _switched(body.switch, 1, _parallel(body))


def _cold_spare(body: groups.ColdSpare) -> Voting | None:
    return _switched(body.switch, body.n, Voting(body.members, body.k))


def _voting(body: Voting) -> Voting | None:
    return None if body.has_common_cause else Voting(body.members, body.k)


_STAND_INS: dict[type, Callable[[Any], Voting | None]] = {
    groups.Voting: _voting,
    groups.Standby: _standby,
    groups.ColdSpare: _cold_spare,
    groups.PriorityStandby: _parallel,
    groups.Priority: lambda body: _parallel(body) if body.needs_all else None,
    groups.Phases: lambda body: Voting(body.members, body.n),
    groups.Choice: lambda body: Voting(body.members, body.n),  # any path may be the one that is drawn
}
