"""A result, with the value of an expression in its measures."""

from dataclasses import replace
from decimal import Decimal

from relcalc.analyses.requirements import Estimate
from relcalc.analyses.results import Result
from relcalc.analyses.summary import Question, summarize
from relcalc.evaluator.walk import Evaluator
from relcalc.model.expression import Expression
from relcalc.model.system import Model, Requirement


def with_objective(
    model: Model, objective: Expression, question: Question, evaluator: Evaluator
) -> tuple[Result, Estimate]:
    """The objective goes along as one more requirement, so that the figures which it needs are found."""
    carrier = Requirement("", objective, "<", Expression((Decimal("inf"),)))
    result = summarize(replace(model, requirements=(*model.requirements, carrier)), question, evaluator)
    *verdicts, found = result.requirements or ()
    return replace(result, requirements=tuple(verdicts) or None), (found.value, None if found.reason else found.error)
