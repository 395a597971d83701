"""The figures of a system that holds `not`: the chance of being down, and nothing that needs a life."""

import math
from dataclasses import replace

from relcalc.analyses.availability import with_points
from relcalc.analyses.results import Point, Result
from relcalc.evaluator.walk import Evaluator
from relcalc.model.node import Node
from relcalc.model.queries.time_independence import is_time_independent


def noncoherent(blank: Result, system: Node, evaluator: Evaluator) -> Result:
    """The result for a system that holds `not`. With fixed probabilities, unavailability equals unreliability."""
    fixed = is_time_independent(system)
    times = (*blank.at, Point(0.0, None, None, None, None, None)) if fixed else blank.at
    solution = evaluator.availability(system, over_time=bool(times))
    answer = solution.answer
    accuracy = replace(blank.accuracy, kind="approximation") if solution.approximate else blank.accuracy
    if answer.statistical and not solution.approximate:
        accuracy = replace(accuracy, kind="statistical", seed=evaluator.sampling.seed)
    warnings = (*blank.warnings, *solution.warnings)
    result = replace(blank, coherent=False, at=times, accuracy=accuracy, warnings=warnings)
    result = replace(result, backends=solution.backends or ("exact",), fits=solution.fits or None)
    if times:
        result = with_points(result, solution)
    if fixed:
        *at, always = map(_as_reliability, result.at)
        return replace(result, at=tuple(at), probability=always)
    if system.has_repair and not math.isnan((long_run := answer.long_run).down):
        accuracy = replace(accuracy, availability_error=None if solution.approximate else long_run.error)
        return replace(result, availability=long_run.up, unavailability=long_run.down, accuracy=accuracy)
    if not times:
        remark = "A system with 'not' has an unavailability at each time, and no life. Name a time with --at."
        return replace(result, warnings=(*warnings, remark))
    return result


def _as_reliability(point: Point) -> Point:
    return replace(
        point, reliability=point.availability, unreliability=point.unavailability, error=point.availability_error
    )
