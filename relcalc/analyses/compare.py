"""`compare`: one model by several methods, each measured against the most accurate of them."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace

from relcalc.analyses.results import Comparison, Result
from relcalc.analyses.summary import Question, summarize
from relcalc.backends.protocol import Sampling
from relcalc.errors import InputError, UnsolvableError
from relcalc.evaluator.walk import Evaluator
from relcalc.model.groups import SeriesParallel
from relcalc.model.queries.coupling import is_repaired_independently
from relcalc.model.system import Model

_KINDS = ("numerical", "statistical", "approximation")
_PREFERENCE = ("exact", "auto", "renewal", "phasetype", "montecarlo", "pearson", "radner")


def compare(model: Model, question: Question, methods: Sequence[str] | None, sampling: Sampling) -> Comparison:
    """A method that was asked for by name must apply. Without names, those that do not are skipped."""
    if methods is not None and not methods:
        raise InputError("name at least one method to compare")
    results: list[Result] = []
    refusals: dict[str, UnsolvableError] = {}
    for method in dict.fromkeys(methods or _candidates(model)):
        evaluator, start = Evaluator(method, sampling), time.perf_counter()
        try:
            results.append(replace(summarize(model, question, evaluator), seconds=time.perf_counter() - start))
        except UnsolvableError as refusal:
            if methods:
                raise
            refusals[method] = refusal
    if not results:
        raise next(iter(refusals.values()))
    reference = min(results, key=_rank)
    measured = tuple(replace(result, mttf_deviation=_deviation(result.mttf, reference.mttf)) for result in results)
    return Comparison(model.name, reference.method, measured, {key: e.problem.message for key, e in refusals.items()})


def _candidates(model: Model) -> list[str]:
    has_limit = any(isinstance(node.body, SeriesParallel) for node in model.system.walk())
    has_renewal = any(map(is_repaired_independently, model.system.walk()))
    return ["exact", "pearson", "phasetype", *["radner"] * has_limit, "montecarlo", *["renewal"] * has_renewal]


def _rank(result: Result) -> tuple[bool, int, float, int]:
    """The renewal method and a simulation may each be the more accurate, so their stated errors decide."""
    kind = result.accuracy.kind
    kind = "statistical" if kind == "numerical" and "renewal" in result.backends else kind
    error = (result.accuracy.mttf_error or 0.0) if kind == "statistical" else 0.0
    return result.mttf is None, _KINDS.index(kind), error, _PREFERENCE.index(result.method)


def _deviation(value: float | None, reference: float | None) -> float | None:
    if value is None or reference is None:
        return None
    if value == reference:
        return 0.0
    return value / reference - 1 if reference and math.isfinite(reference) else None
