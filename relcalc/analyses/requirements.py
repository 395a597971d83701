"""Whether a figure meets a requirement, given how well the figure is known."""

import math
import operator
from collections.abc import Iterable

from relcalc.analyses.results import Verdict
from relcalc.model.system import Requirement

_RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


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
