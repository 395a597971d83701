"""Uncertainty in `plot` and `report`. What would take long is left out unless it is asked for, with a warning."""

from collections.abc import Collection
from dataclasses import replace

from relcalc.analyses.curves import Curves, size_of_unit
from relcalc.analyses.report import Report
from relcalc.analyses.summary import Question, summarize
from relcalc.analyses.uncertainty.study import Study
from relcalc.errors import RelcalcError
from relcalc.evaluator.walk import Evaluator
from relcalc.model.laws import Exponential, Law
from relcalc.model.measures import Argument
from relcalc.model.node import Node
from relcalc.model.system import Model

_SLOW_BACKENDS = {"montecarlo": "would be simulated", "renewal": "needs the renewal method"}
_NODE_DRAWS = 50_000  # nodes times draws that take some seconds, at about 0.3 ms for each
_FEWEST_DRAWS, _MOST_DRAWS = 64, 256  # that give a band worth showing, and one as good as the eye can tell


def with_band(curves: Curves, model: Model, first: Model, study: Study, *, asked: bool) -> Curves:
    """The curves are in the time unit of the `first` model. The user has `asked` by naming a number of draws."""
    if not asked:
        study = _affordable(study, model)
        if reason := _why_slow(curves.backends, study):
            return replace(curves, warnings=(*curves.warnings, _left_out("The band is", reason)))
    try:
        band, warnings = study.band(model, curves, size_of_unit(model, first))
    except RelcalcError as refusal:
        band, warnings = None, [f"The band is left out: {refusal}"]
    return replace(curves, band=band, warnings=(*curves.warnings, *warnings))


def with_uncertainty(report: Report, question: Question, study: Study, *, asked: bool) -> Report:
    model, nominal, notes = report.model, report.result, list[str]()
    drawn = report.curves if report.curves and not report.curves.constant else None
    try:
        if not asked:
            study = _affordable(study, model)
            quick, notes = _quick_question(report, question, study)
            if quick is None:
                return replace(report, warnings=(*report.warnings, *notes))
            if notes:
                model, question, drawn = replace(model, at=()), quick, drawn if quick.first_failure else None
                nominal = summarize(model, question, Evaluator(study.method, replace(study.sampling, progress=None)))
        result, band = study.run(model, question, nominal, drawn)
    except RelcalcError as refusal:
        return replace(report, warnings=(*report.warnings, f"The uncertainty is left out: {refusal}"))
    warnings = tuple(dict.fromkeys((*report.warnings, *result.warnings, *notes)))
    curves = replace(drawn, band=band) if drawn else report.curves
    return replace(report, curves=curves, uncertainty=result, warnings=warnings)


def _quick_question(report: Report, question: Question, study: Study) -> tuple[Question | None, list[str]]:
    """As much of the question as the draws answer in seconds, and a warning for the rest."""
    model, result = report.model, report.result
    terms = [term for requirement in model.requirements for term in requirement.terms]
    if reason := _why_slow(result.backends, study):
        only_long_run = all(term.measure.needs_repair and term.argument is None for term in terms)
        is_slow_anyway = result.mission or _why_slow({*result.backends} - {"renewal"}, study)
        if is_slow_anyway or result.mtbf_basis != "repair" or not only_long_run:
            return None, [_left_out("The uncertainty is", reason)]
        long_run = Question(percentiles=(), first_failure=False)
        return long_run, [_left_out("The band and the intervals of the first failure are", reason)]
    if any(map(_needs_renewal_equation, model.system.walk())):
        reason = "each draw needs the renewal equation"
        if result.mission or any(term.measure.argument is Argument.TIME for term in terms):
            return None, [_left_out("The uncertainty is", reason)]
        if result.at:
            return replace(question, at=()), [_left_out("The intervals at the times asked for are", reason)]
    return question, []


def _affordable(study: Study, model: Model) -> Study:
    """A large model gets fewer draws: a power of two, so that small changes to it do not change their number."""
    most = _NODE_DRAWS // sum(1 for _ in model.system.walk())
    return replace(study, draws=min(_MOST_DRAWS, 2 ** most.bit_length() // 2))


def _why_slow(backends: Collection[str], study: Study) -> str | None:
    if study.draws < _FEWEST_DRAWS:
        return "the model is large"
    return next((f"each draw {why}" for name, why in _SLOW_BACKENDS.items() if name in backends), None)


def _needs_renewal_equation(node: Node) -> bool:
    """For its availability at a given time."""
    laws = [law for law in (node.body, node.repair) if isinstance(law, Law)]
    return len(laws) > 1 and not all(isinstance(law, Exponential) for law in laws)


def _left_out(subject: str, reason: str) -> str:
    return f"{subject} left out, since {reason}, which is slow. Ask with --draws 256."
