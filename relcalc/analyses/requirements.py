"""Whether a result meets a requirement, given how well its figures are known."""

import math
import operator
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from relcalc.analyses.measures import Reading, read
from relcalc.analyses.results import Result, Verdict
from relcalc.formats.quantities import measured
from relcalc.model.expression import Expression
from relcalc.model.measures import Term
from relcalc.model.system import Requirement

Estimate = tuple[float | None, float | None]  # a value (None if undefined), and its absolute error (None if unknown)

_RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def verdict(requirement: Requirement, result: Result, missions: Sequence[Any] = ()) -> Verdict:
    """The verdict on a requirement. The result, or one of `missions`, must hold each argument that it names."""
    return judge(requirement, {term: read(term, result, missions) for term in requirement.terms})


def judge(requirement: Requirement, readings: Mapping[Term, Reading]) -> Verdict:
    """A requirement is met, or missed, only if that holds for all values of the figures within their errors."""
    (value, error), (bound, bound_error) = (estimate(side, readings) for side in (requirement.left, requirement.right))
    lone = requirement.left.lone_term
    found = Verdict(requirement.text, value, error, "undecided", lone and lone.measure, bound=bound)
    if value is None or bound is None or math.isnan(value):
        return replace(found, value=None, error=None)
    found = replace(found, margin=bound - value if "<" in requirement.relation else value - bound)
    if not _is_clear(value, bound, None if error is None or bound_error is None else error + bound_error):
        return found
    return replace(found, status="met" if _RELATIONS[requirement.relation](value, bound) else "missed")


def estimate(formula: Expression, readings: Mapping[Term, Reading]) -> Estimate:
    """An expression's value and error. The error adds up how far each measure's own error can move the value."""
    if term := formula.lone_term:
        return readings[term].value, readings[term].error
    known = {term: found for term in formula.terms if (found := readings[term].value) is not None}
    figures = {term: Decimal(repr(found)) for term, found in known.items()}
    value = measured.value(formula, figures) if len(known) == len(formula.terms) else None
    if value is None:
        return None, None
    total = 0.0
    for term, found in known.items():
        error = readings[term].error
        if error == 0 or math.isinf(found) or value.is_infinite():
            continue
        if error is None:
            return float(value), None
        step = Decimal(error + math.ulp(found))
        moved = [measured.value(formula, figures | {term: figures[term] + sign * step}) for sign in (-1, 1)]
        total += max(math.inf if each is None else float(abs(each - value)) for each in moved)
    return float(value), total if total < math.inf else None


def distrusted(found: Verdict) -> Verdict:
    """The verdict on a figure that rests on a law which its own data contradict."""
    if found.value is None:
        return found
    return replace(found, status="undecided", reason="the figure rests on a measured life that contradicts its data")


def passes(verdicts: Iterable[Verdict] | None) -> bool:
    return all(verdict.status == "met" for verdict in verdicts or ())


def _is_clear(value: float, bound: float, error: float | None) -> bool:
    if error == math.inf and math.isinf(value):  # the top of a range that has finite values too
        return False
    if math.isinf(value) or math.isinf(bound) or error == 0:
        return True
    # Near 1 a reliability is rounded by more than its error, which is that of the unreliability.
    return error is not None and abs(value - bound) > error + math.ulp(value) / 2
