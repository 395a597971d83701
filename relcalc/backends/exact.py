"""The exact back end: formulas for independent members, whose whole distributions go up the tree."""

from collections.abc import Callable
from typing import Any

from relcalc.availability.base import Availability
from relcalc.backends.protocol import Backend, Context, Question
from relcalc.lifetimes.base import Lifetime, integrable
from relcalc.lifetimes.families.lookup import from_law
from relcalc.lifetimes.structures.settled import Settled
from relcalc.lifetimes.structures.voting import voting
from relcalc.lifetimes.transforms.mixture import mixture
from relcalc.model import groups
from relcalc.model.laws import Fixed, Law
from relcalc.model.node import Node
from relcalc.model.queries.coupling import is_coupled, needs_state_space
from relcalc.model.service_level import ServiceLevel
from relcalc.structure.complement import Complement
from relcalc.structure.independent import STRUCTURES


class Exact(Backend):
    name = "exact"

    def claims(self, node: Node, question: Question) -> bool:
        body = node.body
        if not node.members:
            if question is not Question.FIRST_FAILURE and isinstance(body, Law) and body.restores_itself:
                return isinstance(body, ServiceLevel)
            if question is not Question.AVAILABILITY:
                return True
            from relcalc.availability.component import has_small_chain

            return not has_small_chain(node)
        if node.has_repeated_events:
            return False
        if question is not Question.FIRST_FAILURE:
            return type(body) in STRUCTURES and not node.age and not is_coupled(node)
        if isinstance(body, groups.Voting) and body.beta:
            return False
        return type(body) in _LIFETIMES and not needs_state_space(node)

    def first_failure(self, node: Node, context: Context) -> Lifetime:
        body = node.body
        return _LIFETIMES[type(body)](body, context) if isinstance(body, groups.Group) else from_law(body)

    def availability(self, node: Node, context: Context) -> Availability:
        from relcalc.availability import component
        from relcalc.availability.lockstep import refuse_lockstep
        from relcalc.availability.structured import StructuredAvailability

        if isinstance(node.body, ServiceLevel):
            from relcalc.availability.service_level import ConstantAvailability

            return ConstantAvailability(node.body, node.label)
        if isinstance(node.body, Law):
            return component.Repaired(node)
        refuse_lockstep(node)
        function, parts = STRUCTURES[type(node.body)](node.body)
        members = [context.availability(part) for part in parts]
        if function.coherent and sum(copies for _, copies in node.members) == 1:
            return members[0]
        return StructuredAvailability(function, members)


def _voting(body: groups.Voting, context: Context) -> Lifetime:
    return voting(body.k, [(context.lifetime(member), copies) for member, copies in body.members])


def _choice(body: groups.Choice, context: Context) -> Lifetime:
    paths = zip(body.weights, body.members, strict=True)
    return mixture([(weight, context.lifetime(path.node)) for weight, path in paths if weight > 0])


def _standby(body: groups.Standby, context: Context) -> Lifetime:
    from relcalc.lifetimes.redundancy.standby import Spare, standby

    members = zip(body.members, body.dormancy, strict=True)
    first, *rest = (Spare(_when_called(node, context), copies, dormancy) for (node, copies), dormancy in members)
    if first.copies > 1:
        rest.insert(0, first._replace(copies=first.copies - 1))
    return _within_limits(standby(integrable(context.lifetime(body.members[0].node)), rest, body.switch))


def _cold_spare(body: groups.ColdSpare, context: Context) -> Lifetime:
    from relcalc.lifetimes.redundancy.cold_spares import cold_spares

    unit = context.lifetime(body.unit)
    if not body.spares:
        return voting(body.k, [(unit, body.n)])
    spare = _when_called(body.spare, context)
    return _within_limits(cold_spares(body, integrable(unit), spare))


def _when_called(spare: Node, context: Context) -> Lifetime:
    """Without repair, a spare that does not start is the same as one that was failed all along."""
    lifetime, failure = integrable(context.lifetime(spare)), spare.start_failure
    return mixture([(1 - failure, lifetime), (failure, from_law(Fixed(0.0)))]) if failure else lifetime


def _negation(body: groups.Negation, context: Context) -> Lifetime:
    """The life of `not` over a member that never changes state. The evaluator asks for no other."""
    return Settled(Complement(), [integrable(context.lifetime(body.member))])


def _within_limits(lifetime: Lifetime) -> Lifetime:
    _ = lifetime.breaks  # too many are refused now, while simulation can still step in
    return lifetime


_LIFETIMES: dict[type, Callable[[Any, Context], Lifetime]] = {
    groups.Voting: _voting,
    groups.Choice: _choice,
    groups.Negation: _negation,
    groups.Standby: _standby,
    groups.ColdSpare: _cold_spare,
}

EXACT = Exact()
