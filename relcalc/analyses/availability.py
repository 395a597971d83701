"""Availability, MTBF and MTTR of a system that goes on failing and being restored."""

import math
from dataclasses import replace

import numpy as np

from relcalc.analyses.result_warnings import few
from relcalc.analyses.results import Result
from relcalc.availability.base import Availability, LongRun
from relcalc.errors import UnsolvableError
from relcalc.evaluator.solution import Solution
from relcalc.evaluator.walk import Evaluator
from relcalc.model.node import Node
from relcalc.numerics.arrays import EPSILON, quiet

_RAREST = 1e-290  # failures in a unit of time; the inverse of less may overflow
_TARGET, _DEEPEST_TAIL = 1e-7, 1e-30  # relative, on the smaller of availability and unavailability, down to this
_MOST_REFUSALS = 12  # each may have cost a whole limit on work, so the search for the times that can be had ends


def with_availability(result: Result, system: Node, evaluator: Evaluator) -> Result:
    """The result with its long-run figures, and the availability at each of its times."""
    result = replace(result, mtbf=None, mtbf_basis="repair", accuracy=replace(result.accuracy, mtbf_error=None))
    try:
        solution = evaluator.availability(system, over_time=bool(result.at))
    except UnsolvableError as refusal:
        if not evaluator.method.allows_partial_result:
            raise
        evaluator.solve(system)  # the first failure is worth having alone; if that is refused too, nothing is left
        return _warned(result, f"Availability, MTBF and MTTR are left out: {refusal.problem.message.rstrip('.')}.")
    result = replace(
        _warned(result, *solution.warnings),
        backends=tuple(dict.fromkeys((*result.backends, *solution.backends))),
        fits=tuple(dict.fromkeys((*(result.fits or ()), *solution.fits))) or None,
    )
    result = _with_long_run(result, solution.answer.long_run)
    if solution.approximate:
        unknown = replace(result.accuracy, mtbf_error=None, mttr_error=None, availability_error=None)
        result = replace(result, accuracy=replace(unknown, kind="approximation"))
    elif solution.answer.statistical and result.accuracy.kind == "numerical":
        result = replace(result, accuracy=replace(result.accuracy, kind="statistical", seed=evaluator.sampling.seed))
    return with_points(result, solution) if result.at else result


def _with_long_run(result: Result, long_run: LongRun) -> Result:
    up, down, frequency, error, frequency_error, mttr_error = long_run
    if math.isnan(frequency):  # a part is known only by its service level
        accuracy = replace(result.accuracy, availability_error=error)
        return replace(result, availability=up, unavailability=down, accuracy=accuracy)
    if frequency < _RAREST:
        result = _warned(
            result, f"The MTBF is over {1 / _RAREST:g}, so it is shown as infinite and the MTTR is left out."
        )
        mtbf, mttr, mtbf_error, mttr_error = math.inf, None, None, None
    else:
        mtbf, mttr, share = 1 / frequency, down / frequency, frequency_error / frequency + 4 * EPSILON
        mtbf_error, mttr_error = mtbf * share, mttr_error or mttr * share + error * mtbf
    accuracy = replace(result.accuracy, mtbf_error=mtbf_error, mttr_error=mttr_error, availability_error=error)
    figures = replace(result, mtbf=mtbf, mttr=mttr, availability=up, unavailability=down, mean_up_time=up * mtbf)
    return replace(figures, accuracy=accuracy)


@quiet()
def with_points(result: Result, solution: Solution[Availability]) -> Result:
    """The result with the availability at each of its times, or with a warning for each that cannot be found."""
    answer, known = solution.answer, not solution.approximate
    found, warnings = _at_each(answer, [point.time for point in result.at])
    at = list(result.at)
    for index, point in enumerate(result.at):
        if point.time in found:
            up, down, error = found[point.time]
            at[index] = replace(
                point, availability=up, unavailability=down, availability_error=error if known else None
            )
            if known and not answer.statistical and error > _TARGET * max(min(up, down), _DEEPEST_TAIL):
                warnings.append(f"The availability at time {point.time:g} is known only to within {error:.1e}.")
    return _warned(replace(result, at=tuple(at)), *few(warnings))


def _at_each(availability: Availability, times: list[float]) -> tuple[dict[float, list[float]], list[str]]:
    """The availability, unavailability and error at each time.

    After a refusal, the list of times is halved until the times that cause it are isolated.
    """
    found: dict[float, list[float]] = {}
    refused: dict[str, list[float]] = {}
    waiting, tries = [sorted(set(times))], _MOST_REFUSALS
    while waiting:
        some = waiting.pop()
        try:
            found.update(
                zip(some, np.transpose(availability.at(np.array(some, dtype=np.float64))).tolist(), strict=True)
            )
        except UnsolvableError as refusal:
            tries -= 1
            if len(some) > 1 and tries > 0 and not availability.statistical:
                waiting += [some[len(some) // 2 :], some[: len(some) // 2]]
            else:
                refused.setdefault(str(refusal), []).extend(some)
    if refused and not found:
        return found, [f"The availability at the times asked for is left out: {next(iter(refused))}"]
    return found, [
        f"The availability at time {', '.join(f'{time:g}' for time in some)} is left out: {reason}"
        for reason, some in refused.items()
    ]


def _warned(result: Result, *warnings: str) -> Result:
    return replace(result, warnings=tuple(dict.fromkeys((*result.warnings, *warnings))))
