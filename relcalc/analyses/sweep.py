"""One result for each combination of parameter values."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

from relcalc import limits
from relcalc.analyses.objective import with_objective
from relcalc.analyses.requirements import passes
from relcalc.analyses.results import Result
from relcalc.analyses.summary import Question, summarize
from relcalc.backends.protocol import Sampling
from relcalc.errors import InputError, Problem, RelcalcError, UnsolvableError
from relcalc.evaluator.reuse import KeptEvaluator
from relcalc.evaluator.walk import Evaluator
from relcalc.formats.quantities import options
from relcalc.formats.template import Template
from relcalc.model.recursion import allow_deep_trees
from relcalc.model.system import Model
from relcalc.workers.protocol import Workers

_MOST_IN_A_TASK = 50  # points
_TASKS = 64  # at least, where there are points enough, so that the workers share them evenly
_RAMP = 16  # a task holds at most one point for so many before it
_MOST_PROBES = 1000  # points tried in search of a valid one

_kept = KeptEvaluator()


class Design(NamedTuple):
    """One point of a sweep: its result, or why it has none."""

    parameters: Mapping[str, float]
    result: Result | None = None
    cost: float | None = None
    refusal: RelcalcError | None = None

    @property
    def passes(self) -> bool:
        return self.result is not None and passes(self.result.requirements)


@dataclass(frozen=True)
class Sweep:
    """A sweep is sent to workers whole, so every field must pickle."""

    template: Template
    settings: Mapping[str, float | str]
    axes: Mapping[str, Sequence[float]]  # the last changes fastest
    pose: Callable[[Model], tuple[Model, Question]]  # at each point, since times and bounds may use the parameters
    method: str
    sampling: Sampling
    cost: str | None = None  # an expression in parameters and measures

    def __post_init__(self) -> None:
        if self.size > limits.SWEEP_POINTS:
            message = f"a sweep of {self.size:,} points is past the limit of {limits.SWEEP_POINTS:,}"
            raise InputError([Problem(message, hint="take longer steps, or vary fewer parameters at once")])

    @property
    def size(self) -> int:
        return math.prod(map(len, self.axes.values()))

    def designs(self, workers: Workers | None = None) -> Iterator[Design]:
        """Every point in order, each as soon as it is solved."""
        if workers is None:
            yield from map(self._design, range(self.size))
            return
        for designs in workers.map(self._designs, self._tasks()):
            yield from designs

    def _tasks(self) -> Iterator[range]:
        """The points in batches. These start small, so that the first rows come soon however slow a point is."""
        start = 0
        while start < self.size:
            end = min(start + max(1, min(_MOST_IN_A_TASK, self.size // _TASKS, start // _RAMP)), self.size)
            yield range(start, end)
            start = end

    def point(self, index: int) -> dict[str, float]:
        backwards = []
        for name, values in reversed(list(self.axes.items())):
            index, place = divmod(index, len(values))
            backwards.append((name, values[place]))
        return dict(reversed(backwards))

    def posed(self, point: Mapping[str, float]) -> tuple[Model, Question]:
        return self.pose(self.template.build({**self.settings, **point}))

    def changing_lists(self) -> set[str]:
        """Which of `at`, `percentiles` and `reliability` change along an axis, as `at: [$mission]` may."""
        points = islice(map(self.point, range(self.size)), _MOST_PROBES)
        start = next((point for point in points if self._asked(point)), {})
        probes = [{**start, name: value} for name, values in self.axes.items() for value in {*values[:2], values[-1]}]
        first, *others = list(filter(None, map(self._asked, [start, *probes]))) or [{}]
        return {key for other in others for key in first if other[key] != first[key]}

    def _asked(self, point: Mapping[str, float]) -> dict[str, object]:
        try:
            model, question = self.posed(point)
        except InputError:
            return {}
        return {
            key: getattr(question, key) or getattr(model, key)
            for key in ("at", "percentiles", "reliability", "mission")
        }

    def _designs(self, indices: range) -> list[Design]:
        allow_deep_trees()
        return [self._design(index) for index in indices]

    def _design(self, index: int) -> Design:
        point = {name: whole_if_it_is(value) for name, value in self.point(index).items()}
        try:
            model, question = self.posed(point)
            if self.cost is None:
                result, cost = summarize(model, question, self._evaluator()), None
            else:
                objective = options.objective(self.cost, model, parameters_first=True)
                result, (cost, _) = with_objective(model, objective, question, self._evaluator())
        except RelcalcError as refusal:
            return Design(point, refusal=copy(refusal))  # without the frames that the original keeps alive
        except MemoryError:
            return Design(point, refusal=UnsolvableError("out of memory"))
        return Design(point, replace(result, parameters=point), cost)

    def _evaluator(self) -> Evaluator:
        """The last point's evaluator: it has solved every subtree that this point leaves alone."""
        return _kept.get(self.method, self.sampling)


class Tally:
    """What a sweep has found so far."""

    def __init__(self) -> None:
        self.solved = self.passing = self.refused = 0
        self.cheapest: Design | None = None  # of those that pass; the first, if several cost the same
        self.ties = 0
        self.backends: set[str] = set()

    def add(self, design: Design) -> None:
        self.refused += design.result is None
        self.solved += design.result is not None
        self.backends.update(design.result.backends if design.result else ())
        self.passing += design.passes
        if design.passes and design.cost is not None:
            least = math.inf if self.cheapest is None or self.cheapest.cost is None else self.cheapest.cost
            if self.cheapest is not None and math.isclose(design.cost, least, rel_tol=1e-12):
                self.ties += 1
            elif self.cheapest is None or design.cost < least:
                self.cheapest, self.ties = design, 0


def whole_if_it_is(value: float) -> float:
    return int(value) if float(value).is_integer() and abs(value) < 2**53 else value
