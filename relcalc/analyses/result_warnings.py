"""Warnings about a model's laws, and about figures that miss the accuracy which relcalc aims at."""

import math
from collections.abc import Iterator

from relcalc.analyses.results import Result
from relcalc.lifetimes.families.lookup import on_whole_line
from relcalc.lifetimes.moments import Moments
from relcalc.lifetimes.transforms.clamped import NOTABLE_MASS, mass_below_zero
from relcalc.model.laws import Law, Normal
from relcalc.model.node import Node

_MOMENT_TARGET, _TAIL_TARGET, _DEEPEST_TAIL = 1e-8, 1e-7, 1e-30
_RENEWAL_TARGET = 1e-3  # relative
_MOST_LISTED = 5


def below_zero(system: Node, *, kept: bool) -> list[str]:
    treatment = "which this method keeps there" if kept else "which counts as failed at 0"
    found: dict[str, None] = {}
    for node in system.walk():
        if isinstance(node.body, Law) and (mass := _notable_mass(node.body)):
            found[f"The life of {node.label} has {mass:.2g} of its probability below time zero, {treatment}."] = None
        if node.repair is not None and (mass := _notable_mass(node.repair)):
            found[f"The repair of {node.label} has {mass:.2g} of its probability below zero, taken as instant."] = None
    return few(list(found))


def _notable_mass(law: Law) -> float | None:
    if not law.support.below_zero or (isinstance(law, Normal) and law.mean > 4 * law.sd):
        return None
    mass = mass_below_zero(on_whole_line(law))
    return mass if mass > NOTABLE_MASS else None


def few(warnings: list[str], most: int = _MOST_LISTED) -> list[str]:
    if len(warnings) <= most + 1:
        return warnings
    return [*warnings[:most], f"There are {len(warnings) - most:,} more warnings like these."]


def missed_targets(result: Result, moments: Moments) -> Iterator[str]:
    """Warnings for the figures of a numerical result whose errors are above the accuracy aimed at."""
    if "renewal" in result.backends:
        yield from _renewal_digits(result, moments)
        return
    if not moments.mean_error <= _MOMENT_TARGET * abs(moments.mean):
        yield f"The mean is only good to {moments.mean_error:.1e}, short of 8 digits."
    if moments.variance != 0 and moments.mean < float("inf") and moments.kurtosis is None:
        yield "The higher moments do not fit in floating point; another time unit may help."
    elif not moments.spread_error < 1:
        yield "The higher moments may have no right digit, far short of 8 digits."
    elif moments.spread_error > _MOMENT_TARGET:
        yield f"The higher moments are only good to {moments.spread_error:.0e} relative, short of 8 digits."
    levels = [(f"The time of {row.percent:.12g}% failed", row.time, row.error) for row in result.percentiles]
    levels += [
        (f"The time to reliability {row.reliability}", row.time, row.error) for row in result.time_to_reliability
    ]
    for what, time, error in levels:
        if time and error and error > _MOMENT_TARGET * abs(time):
            yield f"{what} is only good to {error:.1e}, short of 8 digits."
    for point in result.at:
        smaller = min(point.reliability or 0.0, point.unreliability or 0.0)
        if point.error and point.error > _TAIL_TARGET * max(smaller, _DEEPEST_TAIL):
            yield f"R and F at time {point.time:.14g} are only good to {point.error:.1e}, short of 7 digits."


def _renewal_digits(result: Result, moments: Moments) -> Iterator[str]:
    """The renewal method aims at 3 digits, not at 8. One sentence speaks for all its figures."""
    pairs = [(moments.mean, moments.mean_error)]
    pairs += [(row.time or 0.0, row.error or 0.0) for row in result.percentiles]
    pairs += [(row.time or 0.0, row.error or 0.0) for row in result.time_to_reliability]
    pairs += [(max(point.unreliability or 0.0, _DEEPEST_TAIL), point.error or 0.0) for point in result.at]
    share = max((error / size for size, error in pairs if 0 < size < math.inf), default=0.0)
    if share > _RENEWAL_TARGET:
        yield f"The time to first failure is known only to {100 * share:.2g}% (method renewal)."
