"""The few figures that one design is judged by, found without the rest of a result."""

import math
import sys
from collections.abc import Collection, Mapping
from contextlib import suppress
from decimal import Decimal

from relcalc.analyses import readings
from relcalc.analyses.measured_data import contradictions
from relcalc.analyses.measures import Reading, reading
from relcalc.analyses.requirements import Estimate
from relcalc.analyses.summary import Question, summarize
from relcalc.errors import UnsolvableError
from relcalc.evaluator.walk import Evaluator
from relcalc.model.expression import Expression
from relcalc.model.measures import NAMED, Argument, Term
from relcalc.model.node import Node
from relcalc.model.system import Model, Requirement

Readings = Mapping[Term, Reading]

# The chances that the system works, each with the chance that it does not.
SUCCESSES = {"reliability": "unreliability", "availability": "unavailability", "success": "probability"}
_OF_A_LIFETIME = ("reliability", "unreliability", "hazard")
_LARGEST_LOG = 1000.0  # stands for -ln 0; the smallest positive float has 745


def figures(system: Node, terms: Collection[Term], evaluator: Evaluator) -> Readings:
    found = _read(system, terms, evaluator) if terms else {}
    if found and contradictions(system):
        return {term: each._replace(error=None) for term, each in found.items()}
    return found


def _read(system: Node, terms: Collection[Term], evaluator: Evaluator) -> Readings:
    if all(term.measure.name in _OF_A_LIFETIME for term in terms):
        with suppress(UnsolvableError):  # the full way says why, or knows the figures of a system that has no life
            return _of_the_lifetime(system, terms, evaluator)
    unbounded = Expression((Decimal("inf"),))
    carriers = tuple(Requirement("", Expression((term,)), "<", unbounded) for term in terms)
    question = Question(percentiles=(), first_failure=needs_first_failure(terms))
    result = summarize(Model(system, requirements=carriers), question, evaluator)
    found = {
        term: Reading(*term, each.value, each.error)
        for term, each in zip(terms, result.requirements or (), strict=True)
    }
    refusals = [warning for warning in result.warnings if " left out: " in warning]
    if refusals and any(each.value is None for each in found.values()):  # not found is not the same as undefined
        raise UnsolvableError(refusals[0])
    return found


def needs_first_failure(terms: Collection[Term]) -> bool:
    return not all(term.measure.needs_repair or term.measure.argument is Argument.MISSION for term in terms)


def _of_the_lifetime(system: Node, terms: Collection[Term], evaluator: Evaluator) -> Readings:
    times = tuple(dict.fromkeys(term.argument or 0.0 for term in terms))
    solution = evaluator.solve(evaluator.prepared(system, times))
    points = dict(zip(times, readings.points(solution.answer, times), strict=True))
    found = {term: reading(term.measure, points[term.argument or 0.0]) for term in terms}
    return {term: each._replace(error=None) for term, each in found.items()} if solution.approximate else found


def both_chances(term: Term) -> tuple[Term, Term] | None:
    """The chances of success and of failure, if the term is one of them."""
    for names in SUCCESSES.items():
        if term.measure.name in names:
            success, failure = (term._replace(measure=NAMED[name, term.argument is not None]) for name in names)
            return success, failure
    return None


def log_loss(chances: tuple[Term, Term], found: Readings) -> Estimate:
    """-ln of the chance of success. It keeps its digits in both tails, and adds up over a series."""
    success, failure = (found[term].value for term in chances)
    error = found[chances[0]].error
    if success is None or failure is None:
        return None, None
    if not success:
        return _LARGEST_LOG, 0.0 if error is not None and error <= sys.float_info.min else None
    return -math.log1p(-failure) if failure < success else -math.log(success), error and error / success
