"""The functions that mirror the commands."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from relcalc import limits
from relcalc.analyses import compare as comparing
from relcalc.analyses import cut_sets as cutting
from relcalc.analyses.optimization.outcome import Optimum
from relcalc.analyses.results import Comparison, Result
from relcalc.analyses.summary import Question, summarize
from relcalc.api.arguments import Numbers, confidence_of, length_of, question_of, sampling_of, times_of, whole_number
from relcalc.api.loading import Source, model_of, reopened, template_of
from relcalc.backends.protocol import Sampling
from relcalc.errors import InputError
from relcalc.evaluator.walk import Evaluator
from relcalc.model.system import Model

if TYPE_CHECKING:
    from relcalc.analyses.fit.results import FitResult
    from relcalc.analyses.fit.sources import LifeSource
    from relcalc.analyses.importance.ranking import Importance
    from relcalc.analyses.uncertainty.results import UncertaintyResult


def evaluate(
    model: Model | Source,
    *,
    method: str = "auto",
    at: Numbers = (),
    percentiles: Numbers | None = None,
    reliability: Numbers = (),
    mission: float | None = None,
    tree: bool = False,
    samples: int | None = None,
    seed: int = Sampling.seed,
) -> Result:
    """The figures of `relcalc evaluate`. Times are in the model's unit, and percentiles are percent failed.

    Raises InputError for a wrong model or argument, and UnsolvableError if the method cannot solve the model.
    """
    question = question_of(at, percentiles, reliability, tree, mission)
    return summarize(model_of(model), question, Evaluator(method, sampling_of(samples, seed)))


def compare(
    model: Model | Source,
    methods: Iterable[str] | None = None,
    *,
    at: Numbers = (),
    percentiles: Numbers | None = None,
    reliability: Numbers = (),
    mission: float | None = None,
    samples: int | None = None,
    seed: int = Sampling.seed,
) -> Comparison:
    """The figures of `relcalc compare`: by each of `methods`, or by all that apply."""
    names = None if methods is None else methods.split(",") if isinstance(methods, str) else list(methods)
    question = question_of(at, percentiles, reliability, False, mission)
    return comparing.compare(model_of(model), question, names, sampling_of(samples, seed))


def optimize(
    model: Model | Source,
    *,
    maximize: str | None = None,
    minimize: str | None = None,
    vary: Mapping[str, str | Iterable[float | str]] | None = None,
    require: str | Iterable[str] = (),
    budget: int = limits.DESIGN_BUDGET,
    method: str = "auto",
    samples: int | None = None,
    seed: int = Sampling.seed,
) -> Optimum:
    """The answer of `relcalc optimize`. What is left out comes from the model's `design`.

    Values are a list, or text such as "1:5" or "10..3000". With no feasible design, its `parameters` are None.
    """
    from relcalc.analyses.optimization import optimum, posing

    if whole_number("budget", budget, 1) > limits.LARGEST_DESIGN_BUDGET:
        raise InputError(f"the limit of budget is {limits.LARGEST_DESIGN_BUDGET:,}")
    texts = {
        name: ", ".join(map(str, values))
        if isinstance(values, Iterable) and not isinstance(values, str)
        else str(values)
        for name, values in (vary or {}).items()
    }
    template, settings = reopened(model)
    required = [require] if isinstance(require, str) else list(require)
    problem = posing.posed(template, settings, posing.goal_of(maximize, minimize), texts, required)
    return optimum.optimize(problem, lambda _: Question(), Evaluator(method, sampling_of(samples, seed)), int(budget))


def cut_sets(
    model: Model | Source, *, at: float | None = None, max_order: int | None = None, top: int = cutting.DEFAULT_TOP
) -> cutting.CutSets:
    """The figures of `relcalc cutsets`: the counts of all minimal cut sets, and the `top` likeliest at the time."""
    time = None if at is None else times_of([at])[0]
    longest = None if max_order is None else whole_number("max_order", max_order, 1)
    logic = model if isinstance(model, Model) else template_of(model).logic()
    return cutting.cut_sets(logic, time, Evaluator(), top=whole_number("top", top, 0), max_order=longest)


def importance(
    model: Model | Source,
    *,
    of: str | None = None,
    at: float | None = None,
    mission: float | None = None,
    method: str = "auto",
    samples: int | None = None,
    seed: int = Sampling.seed,
) -> "Importance":
    """The ranking of `relcalc importance`: `of` the "unreliability" or the "unavailability"."""
    from relcalc.analyses.importance.question import rankings

    times = () if at is None else times_of([at])
    return rankings(model_of(model), of, times, length_of(mission), Evaluator(method, sampling_of(samples, seed)))[0]


def fit(
    data: "LifeSource",
    law: str | Iterable[str] = (),
    *,
    shape: float | None = None,
    confidence: float = 0.95,
    at: Numbers = (),
    percentiles: Numbers = (1, 10, 50),
    column: Mapping[str, str] | None = None,
    failed: object = (),
    decimal: str | None = None,
    sheet: str | None = None,
    unit: str | None = None,
    by: str | None = None,
    group: str | None = None,
) -> "FitResult":
    """The figures of `relcalc fit`. With `by`, they are those of the rows that hold `group` in that column.

    Raises InputError for wrong data or arguments, and UnsolvableError if no law has an estimate or a bound.
    """
    from relcalc.analyses.fit.sources import life_table
    from relcalc.analyses.fit.summary import FitQuestion, fitted

    asked = question_of(at, percentiles, (), False, None)
    laws = tuple(dict.fromkeys(name.strip().lower() for name in (law.split(",") if isinstance(law, str) else law)))
    question = FitQuestion(laws, confidence_of(confidence), asked.at, asked.percentiles or (), shape)
    table = life_table(data, column or {}, failed, decimal, sheet, unit, by)
    if group not in table.groups:
        raise InputError(f"group must be one of {list(table.groups)}" if by else "group needs by, to name its column")
    return fitted(table, group, question).result


def uncertainty(
    model: Model | Source,
    *,
    draws: int = 1024,
    confidence: float = 0.9,
    method: str = "auto",
    at: Numbers = (),
    percentiles: Numbers | None = None,
    reliability: Numbers = (),
    mission: float | None = None,
    samples: int | None = None,
    seed: int = Sampling.seed,
) -> "UncertaintyResult":
    """The figures of `relcalc uncertainty`. Raises InputError if nothing in the model is uncertain."""
    from relcalc.analyses.uncertainty.study import Study

    study = Study(
        whole_number("draws", draws, limits.FEWEST_DRAWS), confidence_of(confidence), method, sampling_of(samples, seed)
    )
    return study.of(model_of(model), question_of(at, percentiles, reliability, False, mission))
