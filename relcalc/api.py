"""The Python interface: `load`, `evaluate` and `compare`."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from typing import IO, TYPE_CHECKING, Any

from relcalc import limits
from relcalc.analyses import compare as comparing
from relcalc.analyses import cut_sets as cutting
from relcalc.analyses.optimization.outcome import Optimum
from relcalc.analyses.results import Comparison, Result
from relcalc.analyses.summary import Question, summarize
from relcalc.backends.protocol import Sampling
from relcalc.errors import InputError
from relcalc.evaluator.walk import Evaluator
from relcalc.formats import reader
from relcalc.formats.template import FixedTemplate, Overrides, Template
from relcalc.model.system import Model

if TYPE_CHECKING:
    from relcalc.analyses.fit.results import FitResult
    from relcalc.analyses.fit.sources import LifeSource
    from relcalc.analyses.importance.ranking import Importance
    from relcalc.analyses.uncertainty.results import UncertaintyResult

Source = str | os.PathLike[str] | IO[str] | IO[bytes] | Mapping[str, Any]
Numbers = float | Iterable[float]


def load(
    source: Source,
    parameters: Mapping[str, float | str] | None = None,
    *,
    with_files: Iterable[str | os.PathLike[str]] = (),
) -> Model:
    """Read a model or fault tree from a path, an open file or a mapping, with `parameters` in place of the file's own.

    `with_files` are further files of an Open-PSA model. Raises InputError, which lists every problem found.
    """
    return _template(source, with_files).build(parameters)


def _template(source: Source, with_files: Iterable[str | os.PathLike[str]] = ()) -> Template:
    others = [os.fspath(each) for each in ([with_files] if isinstance(with_files, str | os.PathLike) else with_files)]
    if isinstance(source, str | os.PathLike):
        templates = reader.read_file(os.fspath(source), others)
    elif isinstance(source, Mapping):
        templates = reader.read_mapping(source, others)
    else:
        content, name = source.read(), str(getattr(source, "name", "<stream>"))
        templates = (
            reader.read_text(content, name, others)
            if isinstance(content, str)
            else reader.read_bytes(content, name, others)
        )
    if len(templates) != 1:
        raise InputError(f"load reads one model, but the file holds {len(templates)} documents")
    return templates[0]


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
    question = _question(at, percentiles, reliability, tree, mission)
    return summarize(_model(model), question, Evaluator(method, _sampling(samples, seed)))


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
    question = _question(at, percentiles, reliability, False, mission)
    return comparing.compare(_model(model), question, names, _sampling(samples, seed))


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

    if _whole("budget", budget, 1) > limits.LARGEST_DESIGN_BUDGET:
        raise InputError(f"the limit of budget is {limits.LARGEST_DESIGN_BUDGET:,}")
    texts = {
        name: ", ".join(map(str, values))
        if isinstance(values, Iterable) and not isinstance(values, str)
        else str(values)
        for name, values in (vary or {}).items()
    }
    template, settings = _reopened(model)
    required = [require] if isinstance(require, str) else list(require)
    problem = posing.posed(template, settings, posing.goal_of(maximize, minimize), texts, required)
    return optimum.optimize(problem, lambda _: Question(), Evaluator(method, _sampling(samples, seed)), int(budget))


def _reopened(model: Model | Source) -> tuple[Template, Overrides]:
    """The template that a model was built from, and the parameters that were set in it."""
    if not isinstance(model, Model):
        return _template(model), {}
    if not model.parameters or model.is_fault_tree:
        return FixedTemplate(model), {}
    return reader.read_text(model.source, model.file)[0], model.overrides


def cut_sets(
    model: Model | Source, *, at: float | None = None, max_order: int | None = None, top: int = cutting.DEFAULT_TOP
) -> cutting.CutSets:
    """The figures of `relcalc cutsets`: the counts of all minimal cut sets, and the `top` likeliest at the time."""
    time = None if at is None else _numbers("at", [at], "finite and not negative", lambda t: 0 <= t < math.inf)[0]
    longest = None if max_order is None else _whole("max_order", max_order, 1)
    return cutting.cut_sets(_model(model), time, Evaluator(), top=_whole("top", top, 0), max_order=longest)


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

    times = () if at is None else _numbers("at", [at], "finite and not negative", lambda value: 0 <= value < math.inf)
    return rankings(_model(model), of, times, _length(mission), Evaluator(method, _sampling(samples, seed)))[0]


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

    asked = _question(at, percentiles, (), False, None)
    laws = tuple(dict.fromkeys(name.strip().lower() for name in (law.split(",") if isinstance(law, str) else law)))
    question = FitQuestion(laws, _confidence(confidence), asked.at, asked.percentiles or (), shape)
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
        _whole("draws", draws, limits.FEWEST_DRAWS), _confidence(confidence), method, _sampling(samples, seed)
    )
    return study.of(_model(model), _question(at, percentiles, reliability, False, mission))


def _confidence(level: float) -> float:
    least, most = limits.LEAST_CONFIDENCE, limits.MOST_CONFIDENCE
    return _numbers("confidence", [level], f"from {least} to {most}", lambda value: least <= value <= most)[0]


def _model(model: Model | Source) -> Model:
    return model if isinstance(model, Model) else load(model)


def _question(
    at: Numbers, percentiles: Numbers | None, reliability: Numbers, tree: bool, mission: float | None
) -> Question:
    if percentiles is not None:
        percentiles = _numbers("percentiles", percentiles, "between 0 and 100", lambda value: 0 < value < 100)
    times = _numbers("at", at, "finite and not negative", lambda value: 0 <= value < math.inf)
    levels = _numbers("reliability", reliability, "between 0 and 1", lambda value: 0 < value < 1)
    return Question(times, percentiles, levels, tree, _length(mission))


def _length(mission: object) -> float | None:
    if mission is None:
        return None
    if not isinstance(mission, Real) or not 0 < float(mission) < math.inf:
        raise InputError(f"mission takes one time that is finite and above 0, not {mission!r}")
    return float(mission)


def _numbers(name: str, given: Numbers, rule: str, holds: Callable[[float], bool]) -> tuple[float, ...]:
    values: list[object] = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    numbers = tuple(float(value) for value in values if isinstance(value, Real))
    if len(numbers) < len(values) or not all(map(holds, numbers)):
        raise InputError(f"{name} takes numbers that are {rule}, not {given!r}")
    return numbers


def _sampling(samples: object, seed: object) -> Sampling:
    return Sampling(None if samples is None else _whole("samples", samples, 2), _whole("seed", seed, 0))


def _whole(name: str, value: object, least: int) -> int:
    if (isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())) and int(value) >= least:
        return int(value)
    raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}")
