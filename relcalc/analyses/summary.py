"""`evaluate`: a model's moments, MTTF, MTBF, percentiles, R(t) and availability."""

from dataclasses import dataclass, replace

from relcalc.analyses import result_warnings
from relcalc.analyses.first_failure import with_first_failure, with_installation
from relcalc.analyses.measured_data import contradictions
from relcalc.analyses.omissions import omissions
from relcalc.analyses.phases import sampled_times, with_phases
from relcalc.analyses.requirements import distrusted, verdict
from relcalc.analyses.results import (
    Accuracy,
    MissionResult,
    MomentSummary,
    Percentile,
    Point,
    ReliabilityTime,
    Result,
)
from relcalc.analyses.tree import node_results
from relcalc.errors import UnsolvableError
from relcalc.evaluator.walk import Evaluator
from relcalc.model import groups
from relcalc.model.measures import Argument
from relcalc.model.node import Node
from relcalc.model.queries.long_run_class import is_restored_for_ever
from relcalc.model.queries.negation import has_negation
from relcalc.model.queries.phases import the_mission
from relcalc.model.service_level import NEEDS_MTTR, part_without_failure_rate
from relcalc.model.system import Model

DEFAULT_PERCENTILES = (1.0, 10.0, 50.0, 90.0, 99.0)


@dataclass(frozen=True)
class Question:
    """What to report. Whatever is left empty comes from the model's own `report`."""

    at: tuple[float, ...] = ()
    percentiles: tuple[float, ...] | None = None
    reliability: tuple[float, ...] = ()
    tree: bool = False
    mission: float | None = None
    first_failure: bool = True  # without it, a system that is restored for ever gets only its other figures


def summarize(model: Model, question: Question, evaluator: Evaluator) -> Result:
    times = question.at or model.at
    percents = next(each for each in (question.percentiles, model.percentiles, DEFAULT_PERCENTILES) if each is not None)
    # What only a requirement asks about goes at the end of each list, and is cut off again once it is judged.
    levels = question.reliability or model.reliability
    all_times = (*times, *model.required_arguments(Argument.TIME))
    all_percents = (*percents, *model.required_arguments(Argument.PERCENT))
    all_levels = (*levels, *model.required_arguments(Argument.LEVEL))
    phase_times = sampled_times(the_mission(model.system))
    system = evaluator.prepared(model.system, (*all_times, *phase_times))

    asked = Question(all_times, all_percents, all_levels, first_failure=question.first_failure)
    result = _measured(model, system, asked, evaluator)
    if phase_times:
        result = with_phases(result, system, evaluator)
    if isinstance(system.body, groups.SeriesParallel):
        result = _with_limit(result, system, evaluator)
    contradicted = contradictions(system)
    if notes := [*result_warnings.few(contradicted), *omissions(system, result, len(times))]:
        result = replace(result, warnings=(*result.warnings, *notes))
    if question.tree:
        nodes = node_results(system, times or ((0.0,) if result.probability else ()), evaluator)
        result = replace(result, nodes=tuple(nodes))
    length, missions = question.mission or model.mission, list[MissionResult]()
    terms = [term for requirement in model.requirements for term in requirement.terms]
    if length or system.has_service or any(term.measure.is_amount for term in terms):
        from relcalc.analyses.mission import with_missions

        result, missions = with_missions(result, system, length, terms, evaluator)
    if model.requirements:
        verdicts = tuple(verdict(requirement, result, missions) for requirement in model.requirements)
        if contradicted:
            judged = zip(verdicts, model.requirements, strict=True)
            verdicts = tuple(distrusted(found) if requirement.terms else found for found, requirement in judged)
        at, percentiles = result.at[: len(times)], result.percentiles[: len(percents)]
        result = replace(result, requirements=verdicts, at=at, percentiles=percentiles)
        result = replace(result, time_to_reliability=result.time_to_reliability[: len(levels)])
    return result


def _measured(model: Model, system: Node, question: Question, evaluator: Evaluator) -> Result:
    warnings = [*model.warnings, *result_warnings.below_zero(system, kept=evaluator.method.keeps_negative_times)]
    blank = _blank(model, question, evaluator.method.name, tuple(warnings))
    if has_negation(system):
        from relcalc.analyses.noncoherent import noncoherent

        return noncoherent(blank, system, evaluator)
    if part := part_without_failure_rate(system):
        from relcalc.analyses.availability import with_availability

        named = f"'{part.name}'" if part.name else "a part known by its service level"
        note = f"Only the availability is given, since {named} has no failure rate. For the rest, {NEEDS_MTTR}."
        return with_availability(replace(blank, warnings=(*blank.warnings, note)), system, evaluator)
    if not is_restored_for_ever(system):
        result = with_first_failure(blank, system, evaluator.solve(system), evaluator)
        if system.has_repair and question.at and evaluator.method.prefers_exact:
            from relcalc.analyses.point_availability import with_point_availability

            result = with_point_availability(result, system, evaluator)
        return with_installation(result, system, evaluator)

    from relcalc.analyses.availability import with_availability

    if not question.first_failure:
        return with_availability(blank, system, evaluator)
    if evaluator.method.prefers_exact and not evaluator.method.allows_partial_result:
        evaluator.availability(system, over_time=bool(question.at))  # its chain is the larger, so is refused sooner
    try:
        solution = evaluator.solve(system)
    except UnsolvableError as refusal:
        # The long-run measures may be known even so, and are often the ones wanted.
        if not evaluator.method.allows_partial_result:
            raise
        partial = with_availability(blank, system, evaluator)
        return replace(partial, warnings=(*partial.warnings, f"The time to first failure is left out: {refusal}"))
    return with_availability(with_first_failure(blank, system, solution, evaluator), system, evaluator)


def _blank(model: Model, question: Question, method: str, warnings: tuple[str, ...]) -> Result:
    return Result(
        name=model.name,
        time_unit=model.time_unit,
        method=method,
        backends=(),
        mttf=None,
        mtbf=None,
        mttr=None,
        mtbf_basis="replacement",
        availability=None,
        unavailability=None,
        mean_up_time=None,
        moments=MomentSummary(None, None, None, None, None, (None,) * 4),
        percentiles=tuple(Percentile(percent, None, None) for percent in question.percentiles or ()),
        time_to_reliability=tuple(ReliabilityTime(level, None, None) for level in question.reliability),
        at=tuple(Point(time, None, None, None, None, None) for time in question.at),
        accuracy=Accuracy("numerical", None),
        warnings=warnings,
    )


def _with_limit(result: Result, system: Node, evaluator: Evaluator) -> Result:
    from relcalc.evaluator.series_parallel import limit_and_spread

    try:
        found = limit_and_spread(system, [point.time for point in result.at], evaluator)
    except UnsolvableError as refusal:
        return replace(result, warnings=(*result.warnings, f"The limit is left out: {refusal}"))
    at = tuple(replace(point, spread=spread) for point, spread in zip(result.at, found.spread, strict=True))
    return replace(result, at=at, limiting_failure_times=found.limiting_failure_times, limit=found.limit)
