"""For a separated problem: the options of each part, and what each adds to the objective and to each requirement."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import product
from typing import NamedTuple

import numpy as np

from relcalc.analyses.optimization.figures import SUCCESSES, both_chances, figures, log_loss
from relcalc.analyses.optimization.separation import Part, Separation, connected
from relcalc.analyses.optimization.trials import ACCURACY, Trials
from relcalc.errors import InputError
from relcalc.formats.quantities import measured, options
from relcalc.formats.quantities.decimals import EXACT
from relcalc.formats.quantities.summands import NotASumError
from relcalc.model.expression import Expression, Operation
from relcalc.model.groups import Voting
from relcalc.model.measures import Term
from relcalc.model.node import Node
from relcalc.model.system import Model
from relcalc.numerics.arrays import Array, Mask

_DECIMALS = 6  # amounts with no more than so many are whole numbers of a small unit
_WHOLE = 1e-9  # how far rounding may have moved such a number
_NEGLIGIBLE = 1e-30  # as the error of a part's figure; relcalc promises no relative accuracy below it


class Options(NamedTuple):
    """The combinations of one part's values, the last parameter changing fastest."""

    values: Mapping[str, tuple[float, ...]]
    build: Callable[[Mapping[str, float]], Model]
    amounts: Array  # a row for each option, NaN if it is not valid, and a column for each criterion
    solved: Mask  # an option that is not yet solved has the amounts of a part that never fails

    def point(self, row: int) -> dict[str, float]:
        places = np.unravel_index(row, [len(values) for values in self.values.values()])
        return {name: values[place] for (name, values), place in zip(self.values.items(), places, strict=True)}


class _Linear(NamedTuple):
    """A criterion as a sum that is to be small: the objective's, or one that must stay within `limit`."""

    weights: Mapping[Term, float]  # of a measure's value, or of a chance's -ln(success)
    limit: float


class Sums:
    """Raises NotASumError if a part turns out to lack a figure, or to depend on the others."""

    def __init__(self, trials: Trials, separation: Separation) -> None:
        self._trials, self._problem, self._outline = trials, trials.problem, separation.outline
        self._criteria = separation.criteria
        self._model = self._problem.posed()[0]
        self._own = {name: self._model.parameters[name] for name in self._problem.axes}
        self._parameters = self._outline.part((), self._outline.definitions)
        self._linear = [self._linearised(index) for index in range(len(self._criteria))]
        self._terms = list(dict.fromkeys(term for criterion in self._criteria for term in criterion.terms))
        self._models: dict[tuple[tuple[str, float], ...], Model] = {}
        self.is_accurate = True  # no part was simulated or approximated
        self.lists = [self._options(part) for part in separation.parts]
        # Where failures are wanted, a part that never fails is no bound on what an option may bring.
        wants_failures = any(weight < 0 for each in self._linear for weight in each.weights.values())
        for each in self.lists:
            self.solve(each, range(len(each.solved) if wants_failures or not each.values else 0))
        self.limits = np.array([self._limit(index) for index in range(1, len(self._criteria))])

    def _difference(self, index: int, model: Model) -> Expression:
        """What the criterion wants small: at most 0, for a requirement."""
        text = self._criteria[index].text
        if not index:
            steps = options.objective(text, model).steps
            return Expression((*steps, Decimal(-1 if self._problem.goal.maximize else 1), Operation("*")))
        _, left, relation, right = options.requirement(text, model)
        small, large = (left, right) if "<" in relation else (right, left)
        return Expression((*small.steps, *large.steps, Operation("-")))

    def _value(self, index: int, model: Model, of_one: Term | None = None) -> Decimal:
        """With all measures at 0, but for one at 1."""
        terms = self._criteria[index].terms
        found = measured.value(self._difference(index, model), {term: Decimal(term == of_one) for term in terms})
        if found is None:
            raise NotASumError
        return found

    def _linearised(self, index: int) -> _Linear:
        constant = self._value(index, self._model)
        terms = self._criteria[index].terms
        slopes = {term: EXACT.subtract(self._value(index, self._model, term), constant) for term in terms}
        if not any(map(both_chances, slopes)):
            return _Linear({term: float(slope) for term, slope in slopes.items()}, -float(constant))
        ((term, slope),) = slopes.items()
        if not slope:
            raise NotASumError
        is_success = term.measure.name in SUCCESSES
        success = (
            EXACT.divide(EXACT.minus(constant), slope) if is_success else EXACT.add(1, EXACT.divide(constant, slope))
        )
        sign = 1.0 if (slope > 0) != is_success else -1.0
        return _Linear({term: sign}, sign * (-float(success.ln()) if success > 0 else math.inf))

    def solve(self, options: Options, rows: Iterable[int]) -> None:
        """Add the figures of these options to their amounts."""
        for row in rows:
            if options.solved[row]:
                continue
            self._trials.spend(1)
            try:
                system = _without_stand_in(options.build(options.point(row)).system)
            except InputError:
                options.amounts[row] = np.nan
            else:
                options.amounts[row] += self._of_measures(system) if system and self._terms else 0.0
            options.solved[row] = True

    def add_up(self, rows: Iterable[int], whole: Node) -> bool:
        """Whether the figures of these options, one for each part, make those of the whole system."""
        if not self._terms:
            return True
        models = (options.build(options.point(row)) for options, row in zip(self.lists, rows, strict=True))
        parts = np.array([self._of_measures(each) for model in models if (each := _without_stand_in(model.system))])
        gap = np.abs(parts.sum(axis=0) - self._of_measures(whole))
        return bool((gap <= 10 * ACCURACY * np.abs(parts).sum(axis=0) + _NEGLIGIBLE).all())

    def _options(self, part: Part) -> Options:
        values = {name: self._problem.axes[name].values for name in part.free}
        build = self._outline.part(part.members, ())
        try:
            build(self._own)
        except InputError:  # it depends on something that its text does not show
            raise NotASumError from None
        amounts = np.array([self._of_parameters(index, values).ravel() for index in range(len(self._criteria))]).T
        amounts[undefined := np.isnan(amounts).any(axis=1)] = np.nan
        return Options(values, build, amounts, undefined)

    def _of_parameters(self, index: int, values: Mapping[str, tuple[float, ...]]) -> Array:
        """By how much each option's summands exceed those of the file's own values. NaN where they have no value."""
        total, own = np.zeros([len(each) for each in values.values()]), self._value(index, self._model)
        for group in connected(group for group in self._criteria[index].groups if not group.isdisjoint(values)):
            axes = [each if name in group else (self._own[name],) for name, each in values.items()]
            changes = []
            for point in product(*axes):
                try:
                    changes.append(float(self._value(index, self._with(zip(values, point, strict=True))) - own))
                except InputError:
                    changes.append(math.nan)
            total += np.reshape(changes, [len(axis) for axis in axes])
        return total

    def _with(self, values: Iterable[tuple[str, float]]) -> Model:
        """The parameters, with these changed from the file's own."""
        changed = tuple((name, value) for name, value in values if value != self._own[name])
        if changed not in self._models:
            self._trials.spend(1)
            self._models[changed] = self._parameters(self._own | dict(changed))
        return self._models[changed]

    def _of_measures(self, system: Node) -> list[float]:
        pairs = {term: both_chances(term) for term in self._terms}
        if system.has_service and any(pair and term.argument is None for term, pair in pairs.items()):
            raise NotASumError  # averages over time do not multiply where tests and replacements keep in step
        wanted = dict.fromkeys(each for term, pair in pairs.items() for each in pair or (term,))
        found, values = figures(system, wanted, self._trials.evaluator), {}
        for term, pair in pairs.items():
            value, error = log_loss(pair, found) if pair else (found[term].value, found[term].error)
            if value is None or math.isinf(value):
                raise NotASumError
            values[term] = value
            self.is_accurate &= error is not None and error <= ACCURACY * abs(value) + _NEGLIGIBLE
        return [sum(weight * values[term] for term, weight in each.weights.items()) for each in self._linear]

    def _limit(self, index: int) -> float:
        """Where a strict limit is on whole amounts, it moves half a unit in, so that no tie has to be excluded."""
        limit = self._linear[index].limit
        if "=" in self._model.requirements[index - 1].relation or self._criteria[index].terms:
            return limit
        amounts = np.concatenate([[limit], *(each.amounts[:, index] for each in self.lists)])
        for unit in 10.0 ** -np.arange(_DECIMALS + 1):
            if np.nanmax(np.abs(amounts / unit - np.round(amounts / unit))) < _WHOLE:
                return float(limit - unit / 2)
        return limit


def _without_stand_in(series: Node) -> Node | None:
    members = series.members[1:]
    count = sum(copies for _, copies in members)
    if count < 2:
        return members[0].node if members else None
    return replace(series, body=Voting(members, count))
