"""For a separated problem: the options of each part, and what each adds to the objective and to each requirement."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import product
from typing import NamedTuple

import numpy as np

from relcalc.analyses.optimization.figures import SUCCESSES, both_chances, figures, log_loss
from relcalc.analyses.optimization.separation import Criterion, Part, Separation, connected
from relcalc.analyses.optimization.trials import ACCURACY, Point, Trials
from relcalc.errors import InputError
from relcalc.formats.quantities import measured, options
from relcalc.formats.quantities.decimals import EXACT
from relcalc.formats.quantities.summands import NotASumError
from relcalc.model.expression import Expression, Operation
from relcalc.model.groups import Voting
from relcalc.model.measures import Term
from relcalc.model.node import Node
from relcalc.model.system import Model
from relcalc.numerics.arrays import Array

_DECIMALS = 6  # amounts with no more than so many are whole numbers of a small unit
_WHOLE = 1e-9  # how far rounding may have moved such a number
_NEGLIGIBLE = 1e-30  # as the error of a part's figure; relcalc promises no relative accuracy below it


class Options(NamedTuple):
    points: list[Point]  # the values of the part's free parameters
    amounts: Array  # a row for each, and a column for each criterion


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
        self.is_accurate = True  # no part was simulated or approximated
        self.lists = [self._options(part) for part in separation.parts]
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

    def _options(self, part: Part) -> Options:
        points = list(product(*(self._problem.axes[name].values for name in part.free)))
        amounts = np.array([self._of_parameters(index, part, points) for index in range(len(self._criteria))]).T
        build = self._outline.part(part.members, ())
        for point, row in zip(points, amounts, strict=True):
            self._trials.spend(1)
            try:
                system = _without_stand_in(build(dict(zip(part.free, point, strict=True))).system)
            except InputError:
                if not part.free:
                    raise NotASumError from None
                row[:] = np.nan
                continue
            if system is not None and not np.isnan(row).any():
                row += self._of_measures(system)
        valid = ~np.isnan(amounts).any(axis=1)
        return Options([point for point, is_valid in zip(points, valid, strict=True) if is_valid], amounts[valid])

    def _of_parameters(self, index: int, part: Part, points: list[Point]) -> Array:
        """By how much each option's summands exceed those of the file's own values. NaN where they have no value."""
        total, own = np.zeros(len(points)), self._value(index, self._model)
        for group in _joined(self._criteria[index], part):
            places = [place for place, name in enumerate(part.free) if name in group]
            keys = [tuple(point[place] for place in places) for point in points]
            changes = {}
            for key in dict.fromkeys(keys):
                values = {part.free[place]: value for place, value in zip(places, key, strict=True)}
                try:
                    changes[key] = float(self._value(index, self._parameters(self._own | values)) - own)
                except InputError:
                    changes[key] = math.nan
            total += [changes[key] for key in keys]
        return total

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
            if np.abs(amounts / unit - np.round(amounts / unit)).max() < _WHOLE:
                return float(limit - unit / 2)
        return limit


def _joined(criterion: Criterion, part: Part) -> list[set[Hashable]]:
    """The criterion's groups in this part, with those that overlap as one."""
    return connected(group for group in criterion.groups if not group.isdisjoint(part.free))


def _without_stand_in(series: Node) -> Node | None:
    members = series.members[1:]
    count = sum(copies for _, copies in members)
    if count < 2:
        return members[0].node if members else None
    return replace(series, body=Voting(members, count))
