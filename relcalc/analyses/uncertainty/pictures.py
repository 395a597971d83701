"""Uncertainty in `plot` and `report`. Where it cannot be found, the rest is still drawn, and a warning says why."""

from dataclasses import replace

from relcalc.analyses.curves import Curves, size_of_unit
from relcalc.analyses.report import Report
from relcalc.analyses.summary import Question
from relcalc.analyses.uncertainty.study import Study
from relcalc.errors import RelcalcError
from relcalc.model.system import Model

_TOO_SLOW = "The uncertainty is left out, since each draw would be simulated. Ask for it with --draws."


def with_band(curves: Curves, model: Model, first: Model, study: Study, *, asked: bool) -> Curves:
    """The curves are in the time unit of the `first` model. The user has `asked` by naming a number of draws."""
    if "montecarlo" in curves.backends and not asked:
        return replace(curves, warnings=(*curves.warnings, _TOO_SLOW))
    try:
        band, warnings = study.band(model, curves, size_of_unit(model, first))
    except RelcalcError as refusal:
        band, warnings = None, [f"The band is left out: {refusal}"]
    return replace(curves, band=band, warnings=(*curves.warnings, *warnings))


def with_uncertainty(report: Report, question: Question, study: Study, *, asked: bool) -> Report:
    if "montecarlo" in report.result.backends and not asked:
        return replace(report, warnings=(*report.warnings, _TOO_SLOW))
    drawn = report.curves if report.curves and not report.curves.constant else None
    try:
        result, band = study.run(report.model, question, report.result, drawn)
    except RelcalcError as refusal:
        return replace(report, warnings=(*report.warnings, f"The uncertainty is left out: {refusal}"))
    warnings = tuple(dict.fromkeys((*report.warnings, *result.warnings)))
    curves = replace(drawn, band=band) if drawn else report.curves
    return replace(report, curves=curves, uncertainty=result, warnings=warnings)
