"""The problem, and the designs that have been tried on it."""

import math
from collections.abc import Callable, Iterable, Mapping
from copy import copy
from dataclasses import dataclass, replace
from typing import NamedTuple

from relcalc.analyses.optimization.figures import SUCCESSES, Readings, both_chances, figures, log_loss
from relcalc.analyses.requirements import Estimate, estimate, judge
from relcalc.analyses.results import Verdict
from relcalc.errors import InputError, RelcalcError, UnsolvableError
from relcalc.evaluator.walk import Evaluator
from relcalc.formats.quantities import options
from relcalc.formats.template import Overrides, Template
from relcalc.model.design import Axis, Goal
from relcalc.model.expression import Expression
from relcalc.model.system import Model

Point = tuple[float, ...]  # a value for each axis

ACCURACY = 1e-7  # relative: what relcalc promises of a calculated figure, and so how close two scores are when they tie
SMALL_STEPS = 10  # in the budget of one design: reading a design without solving it is one, as is solving a part
_LEAST_RENEWAL = 100  # designs
_LEAST_VIOLATION = 1e-12  # of a requirement that is not met, though its sides are equal


@dataclass(frozen=True)
class Problem:
    template: Template
    settings: Overrides
    goal: Goal
    axes: Mapping[str, Axis]
    required: tuple[str, ...] = ()  # after the file's own requirements

    @property
    def size(self) -> int | None:
        """The number of designs, or None if a range is continuous."""
        if any(axis.continuous for axis in self.axes.values()):
            return None
        return math.prod(len(axis.values) for axis in self.axes.values())

    def posed(self, point: Iterable[float] | None = None) -> tuple[Model, Expression]:
        """The model with all its requirements, and the objective. Without a point, at the file's own values."""
        values = {} if point is None else dict(zip(self.axes, point, strict=True))
        model = self.template.build({**self.settings, **values})
        more = tuple(options.requirement(text, model) for text in self.required)
        return replace(model, requirements=model.requirements + more), options.objective(self.goal.objective, model)


class Trial(NamedTuple):
    """What is known of one design."""

    point: Point
    verdicts: tuple[Verdict | None, ...] = ()  # None where it takes figures, and the design was not solved
    score: float | None = None  # rises and falls with the objective, and is the less the better the design is
    error: float | None = None  # of the score
    refusal: RelcalcError | None = None
    complete: bool = True  # solving it would tell no more

    @property
    def is_valid(self) -> bool:
        return not isinstance(self.refusal, InputError)

    @property
    def unmet(self) -> list[int]:
        return [index for index, found in enumerate(self.verdicts) if found is None or found.status != "met"]

    @property
    def is_feasible(self) -> bool:
        return self.refusal is None and self.score is not None and not self.unmet

    @property
    def is_ruled_out(self) -> bool:
        """It is sure not to be feasible. A figure that the model does not have meets no requirement."""
        if not self.is_valid or any(
            found and (found.status == "missed" or found.value is None) for found in self.verdicts
        ):
            return True
        return self.complete and self.refusal is None and self.score is None

    @property
    def rank(self) -> tuple[float, float]:
        """How far it is from feasible, then its score."""
        if self.refusal is not None:
            return math.inf, math.inf
        missing = sum(shortfall(self.verdicts[index]) for index in self.unmet)
        return (missing + 1, math.inf) if self.score is None else (missing, self.score)

    def may_beat(self, other: "Trial") -> bool:
        """Whether its score, within the errors of both, could be the better by more than a tie."""
        if self.score is None or other.score is None or self.error is None or other.error is None:
            return True
        if math.isinf(self.score) or math.isinf(other.score):
            return self.score < other.score
        return self.score - self.error < other.score + other.error - ACCURACY * abs(other.score)


def shortfall(found: Verdict | None) -> float:
    """By how much a requirement is not met, from near 0 up to 1."""
    if found is None or found.value is None or found.bound is None or not math.isfinite(found.value - found.bound):
        return 1.0
    gap = abs(found.value - found.bound) if found.status == "missed" else 0.0
    return _LEAST_VIOLATION + (gap and gap / (abs(found.value) + abs(found.bound)))


class OutOfBudgetError(Exception):
    """The search ends, with the best design so far."""


class Trials(dict[Point, Trial]):
    """Each design is read and solved at most once. One that misses a requirement on parameters alone is not solved."""

    def __init__(
        self, problem: Problem, evaluator: Evaluator, budget: int, progress: Callable[[int, int], None] | None = None
    ) -> None:
        super().__init__()
        self.problem, self.evaluator, self.budget, self._progress = problem, evaluator, budget, progress
        self.best: Trial | None = None  # of those that are feasible
        self.steps_left: float = budget * SMALL_STEPS
        self._expected = self._done = 0

    def renew_budget(self) -> None:
        """Even a small budget allows the few designs that explain an answer."""
        self.steps_left = max(self.budget, _LEAST_RENEWAL) * SMALL_STEPS
        self.expect(0)

    def expect(self, steps: float) -> None:
        """Set the length of the progress bar."""
        self._done, self._expected = 0, int(min(steps, self.steps_left))

    def spend(self, steps: int) -> None:
        if steps > self.steps_left:
            raise OutOfBudgetError
        self.steps_left -= steps
        self._done += steps
        if self._progress:
            self._progress(self._done, self._expected)

    def screened(self, point: Point) -> Trial:
        """All that the parameters alone tell."""
        return self._tried(point, lambda trial: False)

    def tried(self, point: Point) -> Trial:
        return self._tried(point, lambda trial: not trial.is_ruled_out)

    def solved(self, point: Point) -> Trial:
        return self._tried(point, lambda trial: True)

    def _tried(self, point: Point, worth_solving: Callable[[Trial], bool]) -> Trial:
        known = self.get(point)
        if known is not None and (known.complete or not worth_solving(known)):
            return known
        self.spend(0 if known else 1)
        try:
            model, objective = self.problem.posed(point)
        except InputError as refusal:
            return self._kept(Trial(point, refusal=copy(refusal)))  # without the frames that the original keeps alive
        trial = self._kept(self._judged(point, model, objective, None))
        if trial.complete or not worth_solving(trial):
            return trial
        self.spend(SMALL_STEPS - 1)
        chances = objective.lone_term and both_chances(objective.lone_term)
        terms = [*objective.terms, *(chances or ()), *(term for each in model.requirements for term in each.terms)]
        try:
            found = figures(model.system, dict.fromkeys(terms), self.evaluator)
        except (RelcalcError, MemoryError) as refusal:
            reason = copy(refusal) if isinstance(refusal, RelcalcError) else UnsolvableError("out of memory")
            return self._kept(trial._replace(refusal=reason, complete=True))
        return self._kept(self._judged(point, model, objective, found))

    def _judged(self, point: Point, model: Model, objective: Expression, found: Readings | None) -> Trial:
        verdicts = tuple(
            None if each.terms and found is None else judge(each, found or {}) for each in model.requirements
        )
        if objective.terms and found is None:
            return Trial(point, verdicts, complete=False)
        return Trial(point, verdicts, *self._score(objective, found or {}), complete=None not in verdicts)

    def _score(self, objective: Expression, found: Readings) -> Estimate:
        sign = -1 if self.problem.goal.maximize else 1
        if (term := objective.lone_term) and (chances := both_chances(term)):
            value, error = log_loss(chances, found)  # chances that all round to 1 still differ in it
            sign *= -1 if term.measure.name in SUCCESSES else 1
        else:
            value, error = estimate(objective, found)
        return None if value is None else sign * value, error

    def _kept(self, trial: Trial) -> Trial:
        self[trial.point] = trial
        if trial.is_feasible and (self.best is None or trial.rank < self.best.rank):
            self.best = trial
        return trial
