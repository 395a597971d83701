"""Solving the model for each draw, here or on workers."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from relcalc.analyses.measures import Path
from relcalc.analyses.summary import Question, summarize
from relcalc.backends.protocol import Sampling
from relcalc.errors import InputError, Problem, RelcalcError, UnsolvableError
from relcalc.evaluator.reuse import KeptEvaluator
from relcalc.evaluator.walk import Evaluator
from relcalc.model.inputs import Draw
from relcalc.model.recursion import allow_deep_trees
from relcalc.model.system import Model, Uncertainty
from relcalc.numerics.arrays import Array, quiet
from relcalc.numerics.times import Times
from relcalc.workers.protocol import Workers

MET, MISSED, UNDECIDED = 1.0, 0.0, 0.5  # a requirement's status in a draw

_STATUSES = {"met": MET, "missed": MISSED, "undecided": UNDECIDED}
_MOST_IN_A_TASK = 128  # draws
_TASKS = 32  # at least, so that workers share them evenly and progress shows
_MOST_KINDS = 20  # of problems, and of warnings, that one task keeps
_NUMBER = re.compile(r"-?\d[\d.]*(e[-+]?\d+)?")

_kept = KeptEvaluator()


class Remarks(dict[str, tuple[int, Problem]]):
    """Messages that differ only in their numbers, each with its count and its first instance."""

    def add(self, problem: Problem, count: int = 1) -> None:
        key = f"{problem.place}{_NUMBER.sub('', problem.message)}"
        if key not in self and len(self) >= _MOST_KINDS:
            key, problem = "", Problem("various others")
        known, first = self.get(key, (0, problem))
        self[key] = known + count, first


@dataclass
class Batch:
    """A row for each draw: its figures, the requirements' values, statuses and margins; the band's hazards."""

    rows: list[list[float] | None] = field(default_factory=list)  # None for a draw that is not valid
    refusals: Remarks = field(default_factory=Remarks)
    warnings: Remarks = field(default_factory=Remarks)
    backends: set[str] = field(default_factory=set)
    count: int = 0  # of the draws in the batches that it has absorbed

    def absorb(self, other: "Batch") -> None:
        """All but the rows."""
        for own, theirs in ((self.refusals, other.refusals), (self.warnings, other.warnings)):
            for count, problem in theirs.values():
                own.add(problem, count)
        self.backends |= other.backends
        self.count += len(other.rows)


class Solver(NamedTuple):
    """It is sent to workers whole, so every field must pickle."""

    uncertainty: Uncertainty
    requiring: Callable[[Model], Model] | None  # adds requirements, whose bounds may use the parameters
    question: Question | None  # None if only the band is wanted
    paths: tuple[Path, ...]
    band: tuple[float, ...]  # times
    method: str
    sampling: Sampling

    def batches(self, points: Array, workers: Workers | None) -> Iterator[Batch]:
        tasks = np.array_split(points, max(min(_TASKS, len(points) // 4), len(points) // _MOST_IN_A_TASK, 1))
        return workers.map(self.solve, tasks) if workers else map(self.solve, tasks)

    def solve(self, points: Array) -> Batch:
        allow_deep_trees()
        batch = Batch()
        for levels in points.tolist():
            try:
                batch.rows.append(self._row(self.uncertainty.redraw(self.draw(levels)), batch))
            except (RelcalcError, MemoryError) as refusal:
                batch.rows.append(None)
                batch.refusals.add(_problem(refusal))
        return batch

    def draw(self, levels: list[float]) -> Draw:
        remaining = iter(levels)
        return {each.name: [next(remaining) for _ in range(each.dimensions)] for each in self.uncertainty.inputs}

    def _row(self, model: Model, batch: Batch) -> list[float]:
        evaluator, row = self._evaluator(), list[float]()
        if self.question is not None:
            # The question stays that of the mean values, even if a time in the file's `report` is itself drawn.
            model = replace(self.requiring(model) if self.requiring else model, at=(), reliability=())
            result = summarize(model, self.question, evaluator)
            verdicts = result.requirements or ()
            row += [_figure(result, path) for path in self.paths]
            row += [math.nan if each.value is None else each.value for each in verdicts]
            row += [_STATUSES[each.status] for each in verdicts]
            row += [
                math.nan if each.value is None or each.bound is None else each.value - each.bound for each in verdicts
            ]
            batch.backends.update(result.backends)
            for warning in result.warnings:
                batch.warnings.add(Problem(warning))
        if self.band:
            solution = evaluator.solve(evaluator.prepared(model.system))
            batch.backends.update(solution.backends)
            with quiet():
                survival, failure, _ = solution.answer.at(Times.of(self.band))
                # The cumulative hazard keeps the digits of both tails, and is the smoothest in the inputs.
                row += np.where(failure < survival, -np.log1p(-failure), -np.log(survival)).tolist()
        return row

    def _evaluator(self) -> Evaluator:
        """The last draw's evaluator: it has solved every subtree that holds nothing uncertain."""
        return _kept.get(self.method, self.sampling)


def _figure(record: object, path: Path) -> float:
    for step in path:
        record = (
            record[step] if isinstance(record, tuple) and isinstance(step, int) else getattr(record, str(step), None)
        )
    return float(record) if isinstance(record, int | float) else math.nan


def _problem(refusal: RelcalcError | MemoryError) -> Problem:
    if isinstance(refusal, InputError):
        return refusal.problems[0]
    return refusal.problem if isinstance(refusal, UnsolvableError) else Problem(str(refusal) or "out of memory")
