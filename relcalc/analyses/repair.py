"""The measures of a system that fails and is restored for ever, added to its result."""

from dataclasses import replace

from relcalc.analyses.availability.measures import Availability
from relcalc.analyses.results import Result
from relcalc.evaluator.walk import Evaluator


def with_availability(result: Result, found: Availability, evaluator: Evaluator) -> Result:
    accuracy = replace(
        result.accuracy,
        mtbf_error=found.mtbf_error,
        mttr_error=found.mttr_error,
        availability_error=found.availability_error,
    )
    if found.approximate:
        accuracy = replace(accuracy, kind="approximation", mtbf_error=None, mttr_error=None, availability_error=None)
    elif found.statistical and accuracy.kind == "numerical":
        accuracy = replace(accuracy, kind="statistical", seed=evaluator.sampling.seed)
    at = result.at
    if found.points:
        known = not found.approximate
        at = tuple(
            replace(point, availability=up, unavailability=down, availability_error=error if known else None)
            for point, (up, down, error) in zip(result.at, found.points, strict=True)
        )
    return replace(
        result,
        backends=tuple(dict.fromkeys((*result.backends, *found.backends))),
        mtbf=found.mtbf,
        mttr=found.mttr,
        mtbf_basis="repair",
        availability=found.availability,
        unavailability=found.unavailability,
        mean_up_time=found.mean_up_time,
        at=at,
        accuracy=accuracy,
        warnings=tuple(dict.fromkeys((*result.warnings, *found.warnings))),
        fits=tuple(dict.fromkeys((*(result.fits or ()), *found.fits))) or None,
    )
