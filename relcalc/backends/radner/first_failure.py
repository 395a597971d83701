"""The life of a series_parallel system, at a finite order and in the limit."""

import math

import numpy as np

from relcalc import limits
from relcalc.backends.protocol import Context
from relcalc.backends.radner.finite import Finite
from relcalc.backends.radner.limit import shared_limit
from relcalc.backends.radner.parts import GUESSED_RANGE, Parts, span
from relcalc.backends.radner.schedule import Schedule
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.families.fixed import Fixed
from relcalc.lifetimes.structures.voting import voting
from relcalc.model.groups import Group, SeriesParallel
from relcalc.model.node import Node
from relcalc.model.queries.expansion import expanded, most_components
from relcalc.model.sizes import TableSize
from relcalc.numerics.arrays import quiet
from relcalc.numerics.rays import Rays
from relcalc.numerics.times import Times

_UNSEEN = 0.05  # the most mass that may lie outside a simulated part's sample
_VERY_STEEP = math.log(1e12)
_FAINTEST = 1e-250  # stages may magnify a part's tail from here to 1; tails down to 1e-50 then stay clear of underflow


def first_failure(node: Node, context: Context, *, limit: bool) -> Lifetime:
    system = node.body
    assert isinstance(system, SeriesParallel)
    if node.has_repair and system.parallel_size != TableSize(((1, 1.0),)) and (system.order or limit):
        return _with_repair(node, system, context, limit)
    parts = Parts.of(system, context.lifetime)
    if limit and parts.range_is_guessed:
        context.warn(f"The limit of {node.label} is unreliable. {GUESSED_RANGE}")
    with quiet():
        return limit_of(parts) if limit else _finite(parts, Schedule.of(node), context)


def _with_repair(node: Node, system: SeriesParallel, context: Context, limit: bool) -> Lifetime:
    """Repair ties a parallel group's members together, so their first failures do not give its own."""
    if limit:
        raise UnsolvableError(f"the limit of {node.label} is known only for parts without repair", node.place)
    if most_components(system) > limits.WRITTEN_OUT or not all(map(_is_phase_type, node.walk())):
        message = (
            f"{node.label} holds repair, which is solved only for up to {limits.WRITTEN_OUT} components "
            "with phase-type laws"
        )
        raise UnsolvableError(message, node.place, "use --method montecarlo")
    return context.lifetime(expanded(node, system))


def _is_phase_type(node: Node) -> bool:
    from relcalc.lifetimes.markov.phases import Phases

    return all(law is None or isinstance(law, Group) or Phases.of(law) for law in (node.body, node.repair))


def limit_of(parts: Parts) -> Lifetime:
    if not parts.stage_map.identity:
        return shared_limit(parts)
    # Nothing offsets the connections, of which there are ever more: the first chance that one fails is a certainty.
    start = span(parts.connections)[0] if parts.connections else math.inf
    return voting(2, [(parts.component, 1), (Fixed(start), 1)]) if start < math.inf else parts.component


def _finite(parts: Parts, schedule: Schedule, context: Context) -> Lifetime:
    if schedule.order == 0 or (parts.stage_map.identity and parts.connections is None):
        return parts.component
    most = limits.SERIES_PARALLEL_STAGES
    if schedule.mixed and schedule.order > most:
        raise schedule.too_slow()
    _check_underflow(parts, schedule)
    lifetime = Finite(parts, schedule)
    if parts.range_is_guessed:
        _check_sample(parts, schedule, lifetime)
    if schedule.order > most:
        lifetime.at(_probes(lifetime))
    if lifetime.growth > _VERY_STEEP and not lifetime.discrete and lifetime.moments.variance == 0:
        context.warn(f"The sd of {schedule.label} is too small to resolve. It is given as 0.")
    return lifetime


def _probes(lifetime: Lifetime) -> Times:
    """Times at all distances from the breaks, so that an order that is too high is refused at once."""
    rays = Rays(lifetime.breaks)
    return rays.times(np.arange(rays.count), np.minimum(rays.top, 20.0)[:, None] - np.arange(0.0, 80.0, 2.0))


def _check_underflow(parts: Parts, schedule: Schedule) -> None:
    """Refuse an order whose failures come from so far into a part's tail that the tail underflows.

    That happens where 0 or 1 is a repelling fixed point.
    """
    stage, most = parts.stage_map.stage, -math.log(_FAINTEST)
    slope = 1.0
    if schedule.growth(stage.slope_at_0) > most and any(map(_starts_faintly, parts.lifetimes)):
        slope = stage.slope_at_0
    if schedule.growth(stage.slope_at_1) > most:
        last = parts.component.quantiles(np.ones(1), np.array([_FAINTEST * 1e-30]))
        if last[0] < math.inf and parts.component.at(Times.just_before(last)).survival[0] < _FAINTEST:
            link = parts.link(Times.just_before(last))
            slope = max(slope, stage.slope_at_1 * (1.0 if link is None else float(link.survival[0]) ** 2))
    if schedule.growth(slope) > most:
        raise schedule.refusal(f"rests on probabilities below {_FAINTEST:g}", int(most / math.log(slope)))


def _check_sample(parts: Parts, schedule: Schedule, lifetime: Lifetime) -> None:
    """Refuse a system whose failures depend on times outside the range that a part's simulation has seen."""
    for part in parts.lifetimes:
        if part.statistical:
            first = part.quantiles(np.zeros(1), np.ones(1), beyond=True)
            last = part.quantiles(np.ones(1), np.zeros(1))
            edges = np.concatenate([first[first > 0] * (1 - 1e-9), last[last < math.inf] * (1 + 1e-9)])
            if edges.size and lifetime.error_estimate(Times.of(edges)).error.max() > _UNSEEN:
                message = f"{schedule.label} rests on failures too rare for the simulation of its parts to see"
                raise UnsolvableError(message, schedule.place, "lower the order, or raise --samples")


def _starts_faintly(lifetime: Lifetime) -> bool:
    start = span(lifetime)[0]
    return start < math.inf and bool(lifetime.at(Times.of(start)).failure[0] < _FAINTEST)
