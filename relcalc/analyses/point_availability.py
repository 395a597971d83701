"""The availability at given times of a system that holds repair, but can go down for good.

A fault tree that mixes repaired events with others is such a system, and this is the probability of its top event.
"""

from dataclasses import replace

from relcalc.analyses.availability import with_points
from relcalc.analyses.results import Result
from relcalc.errors import UnsolvableError
from relcalc.evaluator.walk import Evaluator
from relcalc.model.laws import Exponential, Law
from relcalc.model.node import Node
from relcalc.model.queries.crews import crews_bind


def with_point_availability(result: Result, system: Node, evaluator: Evaluator) -> Result:
    """The result with the availability at its times, but only if that costs next to nothing to find."""
    if not system.has_service and not all(_is_simple(node) for node in system.walk() if node.has_repair):
        return result
    try:
        return with_points(result, evaluator.availability(system, over_time=True))
    except UnsolvableError as refusal:
        return replace(result, warnings=(*result.warnings, f"The availability is left out: {refusal}"))


def _is_simple(node: Node) -> bool:
    if isinstance(node.body, Law):
        return node.repair is None or (isinstance(node.body, Exponential) and isinstance(node.repair, Exponential))
    return node.body.static and not node.age and not node.body.couples_repairs and not crews_bind(node)
