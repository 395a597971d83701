"""A group with `common_cause`, as one shock and the failures of its members alone."""

from dataclasses import replace
from typing import NamedTuple

from relcalc.model.groups import Member, Voting
from relcalc.model.laws import Exponential
from relcalc.model.node import Node


class Causes(NamedTuple):
    """The group works while there has been no shock, and k of the members have not failed alone."""

    shock: Node
    alone: tuple[Member, ...]  # empty if every failure is a shock
    k: int
    shock_share: float = 1.0  # of the hazard of `shock`
    own_share: float = 1.0  # of the hazard of each of `alone`


def split_by_cause(group: Node, body: Voting) -> Causes | None:
    """None if the group cannot be split so.

    With repair or tests, the shock is restored as the first member is. That is an approximation, since each member
    is restored on its own.
    """
    if body.load_sharing:
        return None
    first = body.members[0].node
    if not group.has_repair:
        alone: tuple[Member, ...] = (Member(first, body.n),) * (body.beta < 1)
        return Causes(replace(first, name=None), alone, body.k, body.beta, 1 - body.beta) if body.beta else None
    if not all(isinstance(member.body, Exponential) for member, _ in body.members):
        return None
    beta, detected = body.beta, body.beta if body.beta_detected is None else body.beta_detected
    alone = tuple(Member(_thinned(member, 1 - beta, 1 - detected), copies) for member, copies in body.members)
    return Causes(replace(_thinned(first, beta, detected), name=None), alone * (min(beta, detected) < 1), body.k)


def _thinned(component: Node, hidden: float, detected: float) -> Node:
    """The component with only these shares of its hidden failures, and of those that are detected at once."""
    assert isinstance(component.body, Exponential)
    diagnostics = component.test.diagnostics if component.test else 1.0
    share = diagnostics * detected + (1 - diagnostics) * hidden
    test = component.test and component.test._replace(diagnostics=diagnostics * detected / (share or 1.0))
    return replace(component, body=Exponential(component.body.rate * share), test=test)
