"""The exact back end: whole distributions go up the tree."""

from relcalc.backends.context import Context
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.families.lookup import from_law
from relcalc.lifetimes.structures.voting import voting
from relcalc.lifetimes.transforms.mixture import mixture
from relcalc.model import groups
from relcalc.model.node import Node


def solve(node: Node, context: Context) -> Lifetime:
    match body := node.body:
        case groups.Voting():
            return voting(body.k, [(context.lifetime(member), copies) for member, copies in body.members])
        case groups.Choice():
            paths = zip(body.weights, body.members, strict=True)
            return mixture([(weight, context.lifetime(path.node)) for weight, path in paths if weight > 0])
        case groups.Standby():
            return _standby(body, context)
        case groups.ColdSpare():
            return _cold_spare(body, context)
        case groups.PriorityStandby() | groups.SeriesParallel() | groups.Network():
            raise UnsolvableError("the exact back end has no formula for it")
        case _:
            return from_law(body)


def integrable(lifetime: Lifetime) -> Lifetime:
    """A sample's steps and noise cannot go under an integral."""
    if lifetime.statistical:
        raise UnsolvableError("it needs an integral over a member that only simulation solves")
    return lifetime


def _standby(body: groups.Standby, context: Context) -> Lifetime:
    from relcalc.lifetimes.redundancy.standby import Spare, standby

    members = zip(body.members, body.dormancy, strict=True)
    first, *rest = (Spare(integrable(context.lifetime(node)), copies, dormancy) for (node, copies), dormancy in members)
    if first.copies > 1:
        rest.insert(0, first._replace(copies=first.copies - 1))
    return standby(first.lifetime, rest, body.switch)


def _cold_spare(body: groups.ColdSpare, context: Context) -> Lifetime:
    from relcalc.lifetimes.redundancy.cold_spares import cold_spares

    unit = context.lifetime(body.unit)
    if not body.spares:
        return voting(body.k, [(unit, body.n)])
    spare = integrable(context.lifetime(body.spare))
    return cold_spares(body.k, body.n, integrable(unit), spare, body.spares, at_once=body.at_once)
