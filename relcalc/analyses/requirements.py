"""Whether a figure meets a requirement, given how well the figure is known."""

import math
import operator
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from relcalc.analyses.measures import read
from relcalc.analyses.results import Result, Verdict
from relcalc.model.system import Requirement

_RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def verdict(requirement: Requirement, result: Result, missions: Sequence[Any] = ()) -> Verdict:
    """The result, or one of `missions`, must hold the argument that the requirement names."""
    found = read(requirement.term, result, missions)
    return judge(requirement, found.value, found.error)


def judge(requirement: Requirement, value: float | None, error: float | None) -> Verdict:
    """Met or missed only if every figure within `error` of `value` agrees. None is undefined, or unknown."""
    measure = requirement.term.measure
    if value is None or math.isnan(value):
        return Verdict(requirement.text, None, None, "undecided", measure)
    if not _is_clear(value, error, requirement.bound):
        return Verdict(requirement.text, value, error, "undecided", measure)
    holds = _RELATIONS[requirement.relation](value, requirement.bound)
    return Verdict(requirement.text, value, error, "met" if holds else "missed", measure)


def distrusted(found: Verdict) -> Verdict:
    """The verdict on a figure that rests on a law which its own data contradict."""
    if found.value is None:
        return found
    return replace(found, status="undecided", reason="the figure rests on a measured life that contradicts its data")


def passes(verdicts: Iterable[Verdict] | None) -> bool:
    return all(verdict.status == "met" for verdict in verdicts or ())


def _is_clear(value: float, error: float | None, bound: float) -> bool:
    if math.isinf(value) or error == 0:
        return True
    # Near 1 a reliability is rounded by more than its error, which is that of the unreliability.
    return error is not None and abs(value - bound) > error + math.ulp(value) / 2
