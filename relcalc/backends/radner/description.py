"""What a series_parallel system tends to as its order grows, and how much the systems of its class differ."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from relcalc.backends.radner.first_failure import limit_of
from relcalc.backends.radner.fixed_points import FixedPoint
from relcalc.backends.radner.parts import GUESSED_RANGE, Parts
from relcalc.backends.radner.schedule import Schedule
from relcalc.backends.radner.spread import finite_variance, limit_variance, variance_between
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime
from relcalc.model.groups import Choice, SeriesParallel
from relcalc.model.node import Node
from relcalc.numerics.arrays import TINY, Array, quiet
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times, earlier

LifetimeOf = Callable[[Node], Lifetime]


@dataclass(frozen=True)
class LimitingTime:
    """A jump of the limit distribution. The time is infinite for the systems that never fail."""

    time: float
    probability: float


@dataclass(frozen=True)
class Limit:
    case: int | None  # the paper's case, 1 to 4; None when every failure probability is a fixed point
    summary: str
    fixed_points: tuple[FixedPoint, ...]


@dataclass(frozen=True)
class Description:
    limiting_failure_times: tuple[LimitingTime, ...]
    limit: Limit
    spread: tuple[float | None, ...]  # for each time, the sd of F between systems; None where it is not known


def describe(node: Node, times: Sequence[float], lifetime: LifetimeOf, *, of_limit: bool) -> Description:
    """With `of_limit`, the spread is that of systems of infinite order."""
    system = node.body
    assert isinstance(system, SeriesParallel)
    if node.has_repair:
        raise UnsolvableError(f"the limit of {node.label} is known only for parts without repair", node.place)
    parts = Parts.of(system, lifetime)
    with quiet():
        limit = limit_of(parts)
        # With an age, each system has a conditional F of its own, whose variance does not follow from U.
        variances = np.full(len(times), np.nan)
        if times and not node.age:
            since_installation = earlier(Times.of(times), node.installed_at, np.array([-1.0, *parts.corners]))
            variances = _variances(node, parts, limit, since_installation, lifetime, of_limit)
        variances[variances < TINY] = 0.0
        spread = tuple(None if math.isnan(each) else math.sqrt(each) for each in variances.tolist())
        limiting_times, words = _limiting_times(node, limit), _limit(parts)
    if parts.range_is_guessed:
        words = replace(words, summary=f"{words.summary} The limit is unreliable. {GUESSED_RANGE}")
    return Description(limiting_times, words, spread)


def _limiting_times(node: Node, limit: Lifetime) -> tuple[LimitingTime, ...]:
    jumps = [*zip(*(values.tolist() for values in limit.atoms), strict=True), (math.inf, limit.never)]
    share = 1.0
    if node.age:
        share = float(limit.at(Times.of(node.age)).survival[0])
        jumps = [(time - node.age, mass) for time, mass in jumps if Times.of(time).since(node.age)[0] > 0]
    return tuple(LimitingTime(time + node.installed_at, mass / share) for time, mass in jumps if mass > 0 < share)


def _variances(node: Node, parts: Parts, limit: Lifetime, times: Times, lifetime: LifetimeOf, of_limit: bool) -> Array:
    system, stage, link = node.body, parts.stage_map.stage, parts.link(times)
    assert isinstance(system, SeriesParallel)
    between_kinds = _variance_of_kinds(system.component, times, lifetime)
    if of_limit:
        return limit_variance(stage, limit.at(times), between_kinds, link)
    return finite_variance(stage, Schedule.of(node), parts.component.at(times), between_kinds, link)


def _variance_of_kinds(component: Node, times: Times, lifetime: LifetimeOf) -> Array:
    """The paper's V(t): a choice's paths are the kinds of component in the class. Any other node is one kind."""
    choice = component.body
    if not isinstance(choice, Choice):
        return np.zeros(times.origin.size)
    weights, kinds = [], []
    for weight, path in zip(choice.weights, choice.members, strict=True):
        if component.age:
            weight *= float(lifetime(path.node).at(Times.of(component.age)).survival[0])
        if weight > 1e-100:  # a path that has all but surely failed by that age cannot be aged
            weights.append(weight)
            # A choice of this path alone keeps the component's own age and installation time.
            kinds.append(lifetime(replace(component, body=Choice((path,), (1.0,)))).at(times))
    return variance_between(np.array(weights) / sum(weights), Tails(*np.array(kinds).swapaxes(0, 1)))


def _limit(parts: Parts) -> Limit:
    points, connected = parts.stage_map.fixed_points, parts.connections is not None
    if not points:
        summary = "Series and parallel groups cancel exactly, so every order has the component's own life"
        if connected:
            summary += " but for the connections. Nothing offsets those: a large system fails as soon as one can."
        else:
            summary += ". Size neither helps nor harms: only a better component lengthens it."
        return Limit(None, summary, ())
    case = 1 + (points[0].stability == "repelling") + 2 * (points[-1].stability == "repelling")
    if len(points) == 2 or (case == 1 and len(points) == 3):
        behaviour = f"A large system {_outcome(points[len(points) == 3 or case == 3], 'fails', 'its')}."
    else:
        outcomes = [
            f"{100 * share:.4g}% {_outcome(point, 'fail', 'their')}" for point, share in _shares(points) if share > 0
        ]
        behaviour = f"Large systems differ by the luck of their structure: {'; '.join(outcomes)}."
    if not connected:
        return Limit(case, f"Case {case}. {behaviour} {_ADVICE[case]}", points)
    caveat = "The connections bring this forward, and add a gradual risk that no order removes."
    return Limit(case, f"Case {case}, were the connections perfect. {behaviour} {_ADVICE[case]} {caveat}", points)


_ADVICE = {
    1: "Larger parallel groups or shorter series put the failure off.",
    2: "There is too little redundancy: make parallel groups of one rarer, or series shorter.",
    3: "Redundancy wins, as long as enough series groups have only one member.",
    4: "Test each system early to find the weak ones, or make parallel groups of one rarer.",
}


def _outcome(point: FixedPoint, fail: str, its: str) -> str:
    if point.unreliability == 0:
        return f"{fail} as soon as any component can"
    if point.reliability == 0:
        return f"{fail} only when no component can still be working"
    near_one = point.reliability < 1e-3
    share = f"all but {100 * point.reliability:.2g}%" if near_one else f"{100 * point.unreliability:.4g}%"
    return f"{fail} suddenly when {share} of {its} components have failed"


def _shares(points: Sequence[FixedPoint]) -> Iterator[tuple[FixedPoint, float]]:
    """The jump of the limit at each fixed point: the gaps to its neighbours, on the sides on which it repels."""
    for below, point, above in zip((points[0], *points), points, (*points[1:], points[-1]), strict=False):
        down = point.stability in ("repelling", "attracting from above")
        up = point.stability in ("repelling", "attracting from below")
        yield point, down * (point.unreliability - below.unreliability) + up * (point.reliability - above.reliability)
