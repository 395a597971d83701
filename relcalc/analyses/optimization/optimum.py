"""`optimize`: choose a strategy, run it within the budget, and say what it proved."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import product

from relcalc import limits
from relcalc.analyses.objective import with_objective
from relcalc.analyses.optimization import diagnosis, enumeration
from relcalc.analyses.optimization.decomposition import Decomposition, options_in
from relcalc.analyses.optimization.figures import needs_first_failure
from relcalc.analyses.optimization.outcome import Margin, Optimum, Strategy
from relcalc.analyses.optimization.search import moved, search
from relcalc.analyses.optimization.separation import separated
from relcalc.analyses.optimization.trials import OutOfBudgetError, Problem, Trial, Trials
from relcalc.analyses.requirements import Estimate
from relcalc.analyses.results import Result
from relcalc.analyses.summary import Question
from relcalc.errors import InputError, UnsolvableError
from relcalc.evaluator.walk import Evaluator
from relcalc.formats.quantities.summands import NotASumError
from relcalc.model.system import Model

_FEW = 200  # designs, which are sooner tried than SciPy's solver is loaded
_DIGITS = range(3, 12)  # to which a continuous value may be rounded
_ROUNDING_LOSS = 1e-9  # relative: what that may cost in the objective


def optimize(
    problem: Problem,
    question: Callable[[Model], Question],
    evaluator: Evaluator,
    budget: int = limits.DESIGN_BUDGET,
    progress: Callable[[int, int], None] | None = None,
) -> Optimum:
    """`question` says what to report of the best design. After Ctrl-C, the answer is the best so far."""
    run = _Run(Trials(problem, evaluator, budget, progress))
    try:
        with suppress(OutOfBudgetError):
            run.find()
        run.trials.renew_budget()
        with suppress(OutOfBudgetError, NotASumError, UnsolvableError):
            run.explain()
    except KeyboardInterrupt:
        run.interrupted = True
        run.trials.renew_budget()
        run.salvage()
    return run.answer(question)


class _Run:
    def __init__(self, trials: Trials) -> None:
        self.trials, self.problem = trials, trials.problem
        self.model, self.objective = self.problem.posed()
        self.strategy: Strategy = "search"
        self.decomposition: Decomposition | None = None
        self.exhausted = False  # no design that was not tried can be better
        self.finished = self.interrupted = False
        self.tried: int | None = None  # before the requirements were looked into

    def find(self) -> None:
        trials, size = self.trials, self.problem.size or math.inf
        if size > min(trials.budget, _FEW):
            self._try_own_values()
            if size < math.inf and self._decomposed():
                self.finished = True
                return
        if size > trials.budget:
            self.strategy = "search"
            search(trials)
        if size <= trials.budget or (size < math.inf and enumeration.is_affordable(trials)):
            self.strategy = "enumeration"
            enumeration.enumerate_designs(trials)
            self.exhausted = True
        self.finished = True

    def _try_own_values(self) -> None:
        own = {name: self.model.parameters[name] for name in self.problem.axes}
        if all(
            axis.values[0] <= own[name] <= axis.values[1] if axis.continuous else own[name] in axis.values
            for name, axis in self.problem.axes.items()
        ):
            self.trials.tried(tuple(own.values()))

    def _decomposed(self) -> bool:
        trials, separation = self.trials, separated(self.problem)
        if separation is None or options_in(trials, separation) > min(limits.DESIGN_OPTIONS, self.problem.size or 0):
            return False
        self.strategy, before = "decomposition", trials.steps_left
        try:
            self.decomposition = Decomposition(trials, separation)
            self.exhausted = self.decomposition.solve()
        except (NotASumError, UnsolvableError):
            pass
        except OutOfBudgetError:
            if self.decomposition and (self.problem.size or 0) > trials.budget:
                raise
        else:
            if self.exhausted or (trials.best and (self.problem.size or 0) > trials.budget):
                return True
        self.decomposition, trials.steps_left = None, before
        return False

    def salvage(self) -> None:
        """A decomposition that was cut short has options, but has not put a design together."""
        if self.decomposition and not self.finished:
            self.decomposition.try_solved_options()

    def explain(self) -> None:
        """Try the few more designs that show what the requirements do."""
        trials = self.trials
        self.salvage()
        self.tried = len(trials)
        if trials.best is None:
            if self.decomposition:
                self.decomposition.try_closest(diagnosis.in_order(self.model.requirements))
        elif self.decomposition:
            for only_solved, index in product((True, False), range(len(self.model.requirements))):
                if not diagnosis.binds(trials, trials.best, index):
                    self.decomposition.try_without(index, only_solved=only_solved)
        else:
            if self.model.requirements:
                diagnosis.try_around(trials, trials.best)
            self._round(trials.best)

    def _round(self, best: Trial) -> None:
        """A continuous value gets no more digits than matter, and stays feasible as it is printed."""
        worst = best.rank[1] + _ROUNDING_LOSS * abs(best.rank[1])
        for index, axis in enumerate(self.problem.axes.values()):
            value = best.point[index]
            for digits in _DIGITS if axis.continuous and value else ():
                unit = 10.0 ** (math.floor(math.log10(abs(value))) + 1 - digits)
                near = (float(f"{way(value / unit) * unit:.{digits}g}") for way in (round, math.floor, math.ceil))
                tried = (
                    self.trials.tried(moved(best.point, index, x))
                    for x in near
                    if axis.values[0] <= x <= axis.values[1]
                )
                if found := next((trial for trial in tried if trial.is_feasible and trial.rank[1] <= worst), None):
                    best = found
                    break
        self.trials.best = best

    def answer(self, question: Callable[[Model], Question]) -> Optimum:
        trials, best, not_proved = self.trials, self.trials.best, self._why_not_proved()
        blank = Optimum(
            name=self.model.name,
            time_unit=self.model.time_unit,
            goal=str(self.problem.goal),
            parameters=None,
            objective=None,
            objective_error=None,
            optimal=best is not None and not_proved is None,
            conclusive=not_proved is None,
            not_proved=not_proved,
            strategy=self.strategy,
            designs=self.problem.size,
            tried=len(trials) if self.tried is None else self.tried,
            budget=trials.budget,
            interrupted=self.interrupted,
            measure=self.objective.lone_term and self.objective.lone_term.measure,
        )
        if best is None:
            return blank if self.interrupted else self._without_a_design(blank)
        result, (value, error) = self._result(best, question)
        margins = tuple(
            Margin(
                each.requirement, each.value, each.error, each.bound, each.margin, each.status,
                diagnosis.binds(trials, best, index), each,
            )
            for index, each in enumerate(result.requirements or ())
        )  # fmt: skip
        blank = replace(blank, interrupted=self.interrupted)
        found = replace(blank, parameters=diagnosis.named(trials, best.point), objective=value, objective_error=error)
        return replace(found, requirements=margins, result=replace(result, parameters=found.parameters))

    def _result(self, best: Trial, question: Callable[[Model], Question]) -> tuple[Result, Estimate]:
        """The design is not lost for want of a first failure that nothing asked for."""
        model, objective = self.problem.posed(best.point)
        try:
            return with_objective(model, objective, question(model), self.trials.evaluator)
        except KeyboardInterrupt:
            self.interrupted, reason = True, "the work was interrupted."
        except UnsolvableError as refusal:
            reason = str(refusal)
        terms = [*objective.terms, *(term for each in model.requirements for term in each.terms)]
        least = Question(percentiles=(), first_failure=needs_first_failure(terms))
        bare = replace(model, at=(), reliability=(), mission=None)
        result, found = with_objective(bare, objective, least, self.trials.evaluator)
        return replace(result, warnings=(*result.warnings, f"Some figures of the design are left out: {reason}")), found

    def _why_not_proved(self) -> str | None:
        if not self.finished:
            return "the search was interrupted" if self.interrupted else "the budget ran out"
        if not self.exhausted:
            if self.strategy == "decomposition":
                return "the figures of the parts are not exact, or the choice among them could not be completed"
            return (
                "a range is continuous" if self.problem.size is None else "there are too many designs to try them all"
            )
        rivals = [trial for trial in self.trials.values() if enumeration.is_open(trial, self.trials.best)]
        if not rivals:
            return None
        if refused := [trial for trial in rivals if trial.refusal]:
            return f"{len(refused):,} of the designs could not be solved ({_message(refused[0])})"
        return f"the errors of the figures leave {len(rivals):,} of the designs undecided"

    def _without_a_design(self, blank: Optimum) -> Optimum:
        tried = list(self.trials.values())
        unsolved = [trial.refusal for trial in tried if trial.is_valid and trial.refusal]
        if unsolved and not any(trial.complete and trial.refusal is None for trial in tried):
            raise unsolved[0]
        if unmet := diagnosis.unmet(self.trials, self.model.requirements):
            return replace(blank, unmet=unmet)
        if any(trial.is_valid for trial in tried):
            return replace(blank, problem="the objective is undefined for this model, or was not found")
        return replace(blank, problem="no design is a valid model" + (f" ({_message(tried[0])})" if tried else ""))


def _message(trial: Trial) -> str:
    refusal = trial.refusal
    if isinstance(refusal, InputError):
        return refusal.problems[0].message
    return refusal.problem.message if isinstance(refusal, UnsolvableError) else str(refusal)
