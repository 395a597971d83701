"""Whether a figure meets a requirement, given how well the figure is known."""

import math
import operator
from collections.abc import Iterable, Sequence

from relcalc.analyses.results import Accuracy, Point, Result, Verdict
from relcalc.model.system import Requirement

_RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def verdict(requirement: Requirement, result: Result) -> Verdict:
    """The result must hold the time or the percentile that the requirement names."""
    measure, argument, accuracy = requirement.measure, requirement.argument, result.accuracy
    if measure == "b":
        row = next(row for row in result.percentiles if row.percent == argument)
        return judge(requirement, row.time, row.error)
    available = measure.endswith("availability")
    if argument is None and (available or measure.startswith("mt")):
        error = accuracy.availability_error if available else getattr(accuracy, f"{measure}_error")
        return judge(requirement, getattr(result, measure), error)
    point = result.probability if argument is None else _point_at(result.at, argument)
    if point is None:
        return judge(requirement, None, None)
    if measure == "hazard":
        return judge(requirement, point.hazard, _hazard_error(point, accuracy))
    return judge(requirement, getattr(point, measure), point.availability_error if available else point.error)


def judge(requirement: Requirement, value: float | None, error: float | None) -> Verdict:
    """Met or missed only if every figure within `error` of `value` agrees. None is undefined, or unknown."""
    if value is None or math.isnan(value):
        return Verdict(requirement.text, None, None, "undecided")
    if not _is_clear(value, error, requirement.bound):
        return Verdict(requirement.text, value, error, "undecided")
    holds = _RELATIONS[requirement.relation](value, requirement.bound)
    return Verdict(requirement.text, value, error, "met" if holds else "missed")


def passes(verdicts: Iterable[Verdict] | None) -> bool:
    return all(verdict.status == "met" for verdict in verdicts or ())


def _is_clear(value: float, error: float | None, bound: float) -> bool:
    if math.isinf(value) or error == 0:
        return True
    # Near 1 a reliability is rounded by more than its error, which is that of the unreliability.
    return error is not None and abs(value - bound) > error + math.ulp(value) / 2


def _point_at(points: Sequence[Point], time: float) -> Point:
    return next(point for point in points if point.time == time)


def _hazard_error(point: Point, accuracy: Accuracy) -> float | None:
    """A calculated density is about as good as the tails. A sample's has no interval."""
    if accuracy.kind != "numerical" or point.hazard is None or point.error is None:
        return None
    smaller = min(point.reliability or 0.0, point.unreliability or 0.0)
    return point.hazard * (1e-9 + (10 * point.error / smaller if smaller else 0.0))
