"""The figures of the time to first failure."""

import math
from dataclasses import replace

from relcalc.analyses import readings, result_warnings
from relcalc.analyses.results import (
    Accuracy,
    Percentile,
    ReliabilityTime,
    Result,
)
from relcalc.analyses.tree import without_installation
from relcalc.evaluator.solution import Solution
from relcalc.evaluator.walk import Evaluator
from relcalc.lifetimes.base import Lifetime
from relcalc.model.node import Node
from relcalc.model.queries.time_independence import is_time_independent


def with_first_failure(blank: Result, system: Node, solution: Solution[Lifetime], evaluator: Evaluator) -> Result:
    """Fill in the moments, and the figures at each time, percentile and level that the blank result lists."""
    lifetime, known = solution.answer, not solution.approximate
    moments, times = lifetime.moments, tuple(point.time for point in blank.at)
    percents = [each.percent for each in blank.percentiles]
    levels = [each.reliability for each in blank.time_to_reliability]
    failed = readings.quantiles(lifetime, [(each / 100, readings.complement(each, 100)) for each in percents])
    lasting = readings.quantiles(lifetime, [(readings.complement(each), each) for each in levels], beyond=True)
    static = is_time_independent(system)
    points = readings.points(lifetime, (*times, 0.0) if static else times)
    if not known:
        failed, lasting = ([(time, math.nan) for time, _ in rows] for rows in (failed, lasting))
        points = [replace(point, error=None, hazard_error=None) for point in points]
    error = moments.mean_error if known else None
    accuracy = Accuracy("numerical" if known else "approximation", error, error)
    if known and lifetime.statistical:
        accuracy = Accuracy("statistical", error, error, samples=lifetime.samples or None, seed=evaluator.sampling.seed)
    result = replace(
        blank,
        backends=solution.backends,
        mttf=moments.mean,
        mtbf=moments.mean,
        moments=readings.moment_summary(moments),
        percentiles=tuple(Percentile(each, t, _or_none(e)) for each, (t, e) in zip(percents, failed, strict=True)),
        time_to_reliability=tuple(
            ReliabilityTime(each, t, _or_none(e)) for each, (t, e) in zip(levels, lasting, strict=True)
        ),
        at=tuple(points[: len(times)]),
        probability=points[-1] if static else None,
        accuracy=accuracy,
        warnings=(*blank.warnings, *result_warnings.few(list(solution.warnings), 10)),
        fits=solution.fits or None,
    )
    if result.fits:
        from relcalc.analyses.fitted_tails import tail_warnings

        return replace(result, warnings=(*result.warnings, *result_warnings.few(list(tail_warnings(result, system)))))
    if accuracy.kind == "numerical" and (missed := list(result_warnings.missed_targets(result, moments))):
        return replace(result, warnings=(*result.warnings, *result_warnings.few(missed)))
    return result


def _or_none(value: float) -> float | None:
    return None if math.isnan(value) else value


def with_installation(result: Result, system: Node, evaluator: Evaluator) -> Result:
    """Saxena and Rao's measures: the MTTF leaves out installation times, and the MTTR is what they add."""
    if not system.has_installation or result.mtbf is None:
        return result
    moments = evaluator.lifetime(without_installation(system)).moments
    accuracy = result.accuracy
    if accuracy.mtbf_error is not None:
        accuracy = replace(accuracy, mttf_error=moments.mean_error, mttr_error=moments.mean_error + accuracy.mtbf_error)
    return replace(result, mttf=moments.mean, mttr=_or_none(result.mtbf - moments.mean), accuracy=accuracy)
