"""`report`: everything that a design review asks about one model."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from relcalc.analyses.availability_curves import availability_overlay
from relcalc.analyses.curves import Curves, curves
from relcalc.analyses.cut_sets import CutSets, cut_sets
from relcalc.analyses.importance.ranking import Importance, importance, importance_of_unavailability
from relcalc.analyses.inventory import Inventory, inventory
from relcalc.analyses.results import Result
from relcalc.analyses.saw_tooth import SawTooth, saw_tooth
from relcalc.analyses.summary import Question, summarize
from relcalc.analyses.uncertainty.results import UncertaintyResult
from relcalc.errors import UnsolvableError
from relcalc.evaluator.walk import Evaluator
from relcalc.model.queries.service import has_tests
from relcalc.model.system import Model

_CUT_SETS = 12  # that a report lists


@dataclass(frozen=True)
class Report:
    """A part that the method cannot give is None, and a warning says why."""

    model: Model
    settings: Mapping[str, str]  # what the user set, as it was typed
    inventory: Inventory
    result: Result
    percentiles_asked: bool
    curves: Curves | None
    importance: Importance | None
    cut_sets: CutSets | None
    unavailability: Curves
    warnings: tuple[str, ...]
    uncertainty: UncertaintyResult | None = None
    saw_tooth: SawTooth | None = None


def report(
    model: Model, settings: Mapping[str, str], question: Question, evaluator: Evaluator, until: float | None = None
) -> Report:
    result = summarize(model, question, evaluator)
    drawn, ranked, warnings = None, None, list(result.warnings)
    if result.mttf is not None:  # else the summary has said why the first failure is left out
        drawn = curves(model, evaluator, [point.time for point in result.at], until)
        try:
            if result.mission and model.system.has_service:
                ranked = importance_of_unavailability(model, None, result.mission.time, evaluator)
            else:
                ranked = importance(model, _mission(result, drawn, until), evaluator)
            warnings += ranked.warnings
        except UnsolvableError as refusal:
            warnings.append(f"The importance of the components is left out: {refusal}")
    try:
        time = ranked.time if ranked and not ranked.mission else max((point.time for point in result.at), default=None)
        cuts = cut_sets(model, time, evaluator, top=_CUT_SETS) if model.system.members else None
        warnings += cuts.warnings if cuts else ()
    except UnsolvableError as refusal:
        cuts = None
        warnings.append(f"The cut sets are left out: {refusal}")
    teeth = None
    if result.mission and has_tests(model.system):
        try:
            teeth = saw_tooth(evaluator.prepared(model.system), result.mission.time, evaluator)
        except UnsolvableError as refusal:
            warnings.append(f"The unavailability over the mission is not drawn: {refusal}")
    (restored,) = availability_overlay(
        [(replace(model, at=tuple(point.time for point in result.at)), evaluator)], until
    )
    warnings += restored.warnings
    asked = bool(question.percentiles or model.percentiles)
    return Report(
        model,
        settings,
        inventory(model.system),
        result,
        asked,
        drawn,
        ranked,
        cuts,
        restored,
        tuple(dict.fromkeys(warnings)),
        saw_tooth=teeth,
    )


def _mission(result: Result, drawn: Curves, until: float | None) -> float:
    """The last time asked for; failing that, a round one by which about a tenth of the failures have come."""
    if times := [point.time for point in result.at if math.isfinite(point.time)]:
        return max(times)
    if result.phases and not until:
        return result.phases[-1].end
    if until or drawn.constant:
        return until or 0.0
    first, last = (point.unreliability or 0.0 for point in (drawn.points[0], drawn.points[-1]))
    time = next(p.time for p in drawn.points if (p.unreliability or 0.0) >= min(first + (last - first) / 10, last))
    return time if drawn.jumps else float(f"{time:.{4 if drawn.span.start and not drawn.span.logarithmic else 2}g}")
