"""The Pearson back end: four moments in, four moments out, at every node (Reijns and van Gemund, 2007)."""

import math

from relcalc.backends.protocol import Backend, Context, Question
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.families.lookup import on_whole_line
from relcalc.lifetimes.families.pearson.fitting import fit
from relcalc.lifetimes.transforms.clamped import NOTABLE_MASS, clamped, mass_below_zero
from relcalc.lifetimes.transforms.timing import timed
from relcalc.model import groups
from relcalc.model.node import Node

_HINT = "use --method exact"


class Pearson(Backend):
    """It lets the other back ends combine the members' Pearson curves, and fits a new curve to the result."""

    name = "pearson"
    approximate = applies_timing = True

    def claims(self, node: Node, question: Question) -> bool:
        return question is Question.FIRST_FAILURE

    def first_failure(self, node: Node, context: Context) -> Lifetime:
        _require_independence(node)
        if isinstance(node.body, groups.Group):
            backend, lifetime = context.delegate(node, clamp_members=_needs_positive_lives(node))
            if backend != "exact":
                context.credit(backend)
        else:
            lifetime = on_whole_line(node.body)
        return _refit(node, timed(node, clamped(lifetime) if node.age else lifetime), context)


PEARSON = Pearson()


def _require_independence(node: Node) -> None:
    if node.has_repeated_events:
        names = ", ".join(f"'{name}'" for name in sorted(node.shared_items)[:3])
        raise UnsolvableError(f"Pearson's method needs independent members, but these hold shared {names}", hint=_HINT)
    if isinstance(node.body, groups.Voting) and node.body.beta:
        raise UnsolvableError("Pearson's method needs independent members, but these have a common_cause", hint=_HINT)


def _needs_positive_lives(node: Node) -> bool:
    """Order statistics, mixtures and sums take lives on the whole line. The other formulas start at time zero."""
    if isinstance(node.body, groups.Standby):
        return any(node.body.dormancy)
    return isinstance(node.body, groups.ColdSpare | groups.SeriesParallel)


def _refit(node: Node, lifetime: Lifetime, context: Context) -> Lifetime:
    """Forget all but the four moments."""
    moments = lifetime.moments
    if not math.isfinite(moments.fourth):
        reason = "it may never fail" if lifetime.never else "its tail is too heavy for floating point"
        raise UnsolvableError(f"{reason}, so it lacks the four moments that Pearson's method needs", hint=_HINT)
    if not moments.spread_error < 1e-4:
        context.warn(f"The tail of {node.label} is so heavy that its higher moments are only roughly known.")
    fitted = fit(moments)
    if node.members and (below := mass_below_zero(fitted)) > NOTABLE_MASS:
        context.warn(f"The Pearson curve of {node.label} puts {below:.2g} of its probability below time zero.")
    return fitted
