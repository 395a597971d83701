"""Proof by decomposition: list each part's options, and choose among them by integer programming.

An option is solved only once a choice wants it. Until then it counts as never failing, which no real figure betters,
so a choice that holds only solved options is the best of all.
"""

import math
from collections.abc import Sequence

import numpy as np

from relcalc.analyses.optimization.knapsack import Choice, Solved, choose
from relcalc.analyses.optimization.separation import Separation
from relcalc.analyses.optimization.sums import Options, Sums
from relcalc.analyses.optimization.trials import Point, Trials
from relcalc.numerics.arrays import TINY

_MOST_EXCLUDED = 30  # choices that fail as a whole, before the proof is given up
_FIRST_BATCH = 16  # options of a part that are solved together; each later batch adds half as many again as are solved
_TIGHTER = 1e-5  # relative; past the solver's own tolerance, so that a choice is clear of every limit


def options_in(trials: Trials, separation: Separation) -> int:
    axes = trials.problem.axes
    return sum(math.prod(len(axes[name].values) for name in part.free) for part in separation.parts)


class Decomposition:
    """Criteria are numbered from the objective, 0. Every choice is checked on the whole model."""

    def __init__(self, trials: Trials, separation: Separation) -> None:
        self._trials = trials
        trials.expect(options_in(trials, separation))
        self._sums = Sums(trials, separation)
        self._requirements = range(1, len(separation.criteria))

    def solve(self) -> bool:
        """Try the best design, if there is one. True if no design that was not tried can be better."""
        excluded: list[Choice] = []
        while len(excluded) < _MOST_EXCLUDED:
            choice, proved = self._chosen(0, self._requirements, excluded)
            if choice is None:
                return proved and self._sums.is_accurate
            if self._trials.solved(point := self._point(choice)).is_feasible:
                whole = self._trials.problem.posed(point)[0].system
                return proved and self._sums.add_up(choice, whole) and self._sums.is_accurate
            excluded.append(choice)
        self._try(0, self._requirements, tighter=_TIGHTER)
        return False

    def try_solved_options(self) -> None:
        """The best design so far."""
        self._try(0, self._requirements, only_solved=True)

    def try_without(self, requirement: int, *, only_solved: bool) -> None:
        """The design that shows whether a requirement, numbered from 0, binds."""
        self._try(0, [other for other in self._requirements if other != requirement + 1], only_solved=only_solved)

    def try_closest(self, order: Sequence[int]) -> None:
        """For each requirement in this order, the designs that do best on it: alone, and within those before it."""
        for place, index in enumerate(order):
            self._try(index + 1, [])
            self._try(index + 1, [earlier + 1 for earlier in order[:place]])

    def _try(self, objective: int, limited: Sequence[int], tighter: float = 0.0, *, only_solved: bool = False) -> None:
        """Valid options may still make up an invalid whole, such as a series of no members."""
        excluded: list[Choice] = []
        while len(excluded) < _MOST_EXCLUDED:
            choice = self._chosen(objective, limited, excluded, tighter, only_solved=only_solved).choice
            if choice is None or self._trials.solved(self._point(choice)).is_valid:
                return
            excluded.append(choice)

    def _chosen(
        self,
        objective: int,
        limited: Sequence[int],
        excluded: Sequence[Choice],
        tighter: float = 0.0,
        *,
        only_solved: bool = False,
    ) -> Solved:
        limited = [index for index in limited if self._sums.limits[index - 1] < math.inf]
        limits, columns = self._sums.limits[[index - 1 for index in limited]], [objective, *limited]
        if (limits == -math.inf).any():
            return Solved(None, proved=True)
        while True:
            lists = [each.amounts[:, columns] for each in self._sums.lists]
            for amounts, each in zip(lists, self._sums.lists, strict=True):
                amounts[~each.solved & only_solved] = np.nan
            found = choose(lists, limits - tighter * abs(limits), excluded)
            wanted = list(zip(self._sums.lists, found.choice or (), strict=False))
            if not (wanted := [(each, row) for each, row in wanted if not each.solved[row]]):
                return found
            for each, row in wanted:
                self._sums.solve(each, [row, *_cheapest_unsolved(each)])

    def _point(self, choice: Choice) -> Point:
        values: dict[str, float] = {}
        for options, row in zip(self._sums.lists, choice, strict=True):
            values |= options.point(row)
        return tuple(values[name] for name in self._trials.problem.axes)


def _cheapest_unsolved(options: Options) -> list[int]:
    """The next batch: the options that later choices are the likeliest to want."""
    rows = np.flatnonzero(~options.solved)
    amounts = options.amounts[rows]
    shares = (amounts - amounts.min(axis=0)) / np.maximum(np.ptp(amounts, axis=0), TINY)
    size = max(_FIRST_BATCH, int(options.solved.sum()) // 2)
    return list(rows[np.argsort(shares.sum(axis=1), kind="stable")[:size]].tolist())
