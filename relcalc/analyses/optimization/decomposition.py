"""Proof by decomposition: list each part's options, and choose among them by integer programming."""

import math
from collections.abc import Sequence

from relcalc.analyses.optimization.knapsack import Choice, Solved, choose
from relcalc.analyses.optimization.separation import Separation
from relcalc.analyses.optimization.sums import Sums
from relcalc.analyses.optimization.trials import Point, Trials

_MOST_EXCLUDED = 30  # choices that fail as a whole, before the proof is given up
_TIGHTER = 1e-5  # relative; past the solver's own tolerance, so that a choice is clear of every limit


def options_in(trials: Trials, separation: Separation) -> int:
    axes = trials.problem.axes
    return sum(math.prod(len(axes[name].values) for name in part.free) for part in separation.parts)


class Decomposition:
    """Criteria are numbered from the objective, 0. Every choice is checked on the whole model."""

    def __init__(self, trials: Trials, separation: Separation) -> None:
        self._trials, self._parts = trials, separation.parts
        trials.expect(options_in(trials, separation))
        self._sums = Sums(trials, separation)
        self._requirements = range(1, len(separation.criteria))

    def solve(self) -> bool:
        """Try the best design, if there is one. True if no design that was not tried can be better."""
        excluded: list[Choice] = []
        while len(excluded) < _MOST_EXCLUDED:
            choice, proved = self._chosen(0, self._requirements, excluded)
            if choice is None or self._trials.solved(self._point(choice)).is_feasible:
                return proved and self._sums.is_accurate
            excluded.append(choice)
        self._try(0, self._requirements, tighter=_TIGHTER)
        return False

    def try_without_each_requirement(self) -> None:
        """The designs that show which requirements bind."""
        for dropped in self._requirements:
            self._try(0, [other for other in self._requirements if other != dropped])

    def try_closest(self, order: Sequence[int]) -> None:
        """For each requirement in this order, the designs that do best on it: alone, and within those before it."""
        for place, index in enumerate(order):
            self._try(index + 1, [])
            self._try(index + 1, [earlier + 1 for earlier in order[:place]])

    def _try(self, objective: int, limited: Sequence[int], tighter: float = 0.0) -> None:
        if (choice := self._chosen(objective, limited, (), tighter).choice) is not None:
            self._trials.solved(self._point(choice))

    def _chosen(self, objective: int, limited: Sequence[int], excluded: Sequence[Choice], tighter: float = 0) -> Solved:
        if not all(each.points for each in self._sums.lists):
            return Solved(None, proved=True)
        limited = [index for index in limited if self._sums.limits[index - 1] < math.inf]
        limits = self._sums.limits[[index - 1 for index in limited]]
        if (limits == -math.inf).any():
            return Solved(None, proved=True)
        lists = [each.amounts[:, [objective, *limited]] for each in self._sums.lists]
        return choose(lists, limits - tighter * abs(limits), excluded)

    def _point(self, choice: Choice) -> Point:
        values: dict[str, float] = {}
        for part, options, row in zip(self._parts, self._sums.lists, choice, strict=True):
            values.update(zip(part.free, options.points[row], strict=True))
        return tuple(values[name] for name in self._trials.problem.axes)
