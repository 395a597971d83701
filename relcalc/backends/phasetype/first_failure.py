"""A node's time to first failure: independent parts apart, and a chain for what is coupled."""

import math
from dataclasses import replace

from relcalc import limits
from relcalc.backends.phasetype.chains import chain_of, refusals
from relcalc.backends.phasetype.laws import refusal
from relcalc.backends.phasetype.part import Purpose
from relcalc.backends.phasetype.truncation import TOO_MUCH_LEFT_OUT, USABLE, head_start
from relcalc.backends.protocol import Context
from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.families.lookup import from_law
from relcalc.lifetimes.markov.absorption import LONGEST_MEAN, Absorption, absorption
from relcalc.lifetimes.markov.exponential_limit import ExponentialLimit
from relcalc.lifetimes.markov.phases import Phases
from relcalc.lifetimes.markov.truncation import LeftOut
from relcalc.lifetimes.structures.voting import voting
from relcalc.lifetimes.transforms.mixture import mixture
from relcalc.model.groups import Choice, Group, Member, Voting
from relcalc.model.node import Node
from relcalc.model.queries.coupling import (
    PERFECT,
    independent_sets,
    needs_state_space,
    with_repaired_spares_grouped,
    without_fatal_parts,
)


def first_failure(node: Node, context: Context, *, fit: bool) -> Lifetime:
    node = replace(node, age=0.0, installed_at=0.0, repair=None, shared=None)
    body = node.body
    if not isinstance(body, Group):
        return from_law(body) if Phases.of(body) or body.restores_itself else _by_chain(node, context, fit)
    if fit:
        _check_fits(node)
    if isinstance(body, Choice):
        paths = zip(body.weights, body.members, strict=True)
        return mixture([(weight, context.lifetime(path)) for weight, (path, _) in paths if weight > 0])
    if isinstance(body, Voting) and not body.beta and not node.has_repeated_events and not needs_state_space(node):
        return voting(body.k, [(context.lifetime(member), copies) for member, copies in body.members])
    if not fit and (grouped := with_repaired_spares_grouped(node)):
        return context.lifetime(grouped)
    taken, rest = without_fatal_parts(node)
    taken = [member for member in taken if member.node != PERFECT]
    apart = [*(map(Member, [rest] if taken else independent_sets(node))), *taken]
    if len(apart) == 1:
        return _by_chain(node, context, fit)
    lives = [(context.lifetime(member), copies) for member, copies in apart]
    return voting(sum(copies for _, copies in lives), lives)


def _by_chain(node: Node, context: Context, fit: bool) -> Lifetime:
    space, fits = chain_of(node, Purpose.FIRST_FAILURE, fit=fit)
    with refusals(node, Purpose.FIRST_FAILURE):
        left_out = space.omitted and LeftOut(space.omitted.rate, head_start(node))
        lifetime = absorption(space.chain, space.start, left_out)
        if space.omitted and not lifetime.moments.mean_error <= USABLE * lifetime.moments.mean < math.inf:
            raise refusal(node, TOO_MUCH_LEFT_OUT)
    for each in fits:
        context.fitted(each)
    if left_out and left_out.may_outlast(lifetime.moments.mean):
        context.warn(
            f"The Markov chain of {node.label} is too large to list whole, and the states that are left out may be "
            f"long-lived. A reliability below {lifetime.moments.mean_error / lifetime.moments.mean:.0e} may be too low."
        )
    if isinstance(lifetime, Absorption) and lifetime.overflows:
        context.warn(f"the mean life of {node.label} is over {LONGEST_MEAN:g}, and is shown as infinite")
    if isinstance(lifetime, ExponentialLimit):
        span = f"beyond the time {lifetime.exact_until:.3g}" if lifetime.exact_until else "through time"
        context.warn(
            f"the Markov chain of {node.label} is too large to follow {span}, so its life is then taken as "
            f"exponential. Its moments are exact, but its F(t) may be off by {lifetime.slack:.1e}, and its hazard "
            "does not hold while F(t) is that small"
        )
    return lifetime


def _check_fits(node: Node) -> None:
    bodies = {each.body for each in node.walk() if not isinstance(each.body, Group)}
    laws = [law for law in bodies if not law.restores_itself and not Phases.of(law)]
    if len(laws) > limits.FITTED_LAWS:
        reason = f"has {len(laws):,} different laws to fit; the limit is {limits.FITTED_LAWS}"
        raise refusal(node, reason, "use --method auto")
