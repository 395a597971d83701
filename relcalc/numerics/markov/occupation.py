"""The time that a chain spends in each state, by whichever method suits its shape."""

import math
from functools import cached_property
from typing import TYPE_CHECKING, Protocol

import numpy as np

from relcalc import limits
from relcalc.numerics.arrays import Array
from relcalc.numerics.markov.chain import DENSE_STATES, Chain, Effort, TooHardError
from relcalc.numerics.markov.elimination import Elimination, Orders

if TYPE_CHECKING:
    from relcalc.numerics.markov.aggregation import Basins

_WIDE = 500  # states at one distance from the start: elimination leaves a dense matrix of about that order
_BROAD = 200  # past this, eliminating the whole takes so long that thin basins are better eliminated one by one
_WORK_PER_STATE, _WORK_PER_CUBE = 3e4, 8  # of elimination, and of its width; measured on banks of units
_LEAKS = 10  # different leaks that a stiff curve needs, so the work budget must allow as many eliminations
_SOLVES = 8  # solves with one leak, usually: four moments, and the tests of whether a curve has settled


class Solver(Protocol):
    error: float  # relative, of every entry
    price: float  # the work of one solve, once there has been one

    def __call__(self, start: Array, guess: Array | None = None) -> Array:
        """The x with x (leak - Q) = start, for a start with no negative entry."""


class Occupation:
    """Makes a solver for each leak. A wide chain is iterated and a narrow one eliminated; each backs the other up."""

    def __init__(self, chain: Chain, start: Array, effort: Effort) -> None:
        self._chain, self._effort = chain, effort
        self._iterate: list[bool] = [False]
        self._orders: Orders = {}
        self._elimination_work = math.inf  # an estimate
        if chain.size > DENSE_STATES:
            self._levels = chain.distances(start > 0)
            width = np.bincount(self._levels + 1).max()
            wide = bool(width > _WIDE or (width > _BROAD and self._basins.are_thin))
            self._iterate = [wide, not wide]
            self._elimination_work = _WORK_PER_STATE * chain.size + _WORK_PER_CUBE * float(width) ** 3

    def reconsider(self, work: float) -> bool:
        """Switch to elimination if iteration at this cost for each leak would be dearer. Returns whether it did."""
        if self._iterate != [True, False] or not self._elimination_work < min(work, limits.CHAIN_WORK / _LEAKS):
            return False
        self._iterate.reverse()
        return True

    @cached_property
    def _basins(self) -> "Basins":
        from relcalc.numerics.markov.aggregation import Basins

        return Basins(self._chain, self._levels)

    def solver(self, leak: Array) -> Solver:
        return _SolverWithFallback(self, leak)

    def preferred(self, leak: Array) -> Solver:
        if not self._iterate[0]:
            return Elimination(self._chain, leak, self._effort, self._orders)
        from relcalc.numerics.markov.aggregation import Aggregation

        return Aggregation(self._basins, leak, self._effort)

    def give_up_preferred(self) -> bool:
        """Abandon the preferred method, and return whether another is left."""
        if len(self._iterate) == 1:
            return False
        del self._iterate[0]
        return True


class _SolverWithFallback:
    """Uses the method that its owner prefers, and the other if that one gives up."""

    def __init__(self, owner: Occupation, leak: Array) -> None:
        self._owner, self._leak = owner, leak
        self._solver: Solver | None = None
        self.error = self.price = 0.0

    def __call__(self, start: Array, guess: Array | None = None) -> Array:
        if self._solver and self._owner.reconsider(_SOLVES * self.price):
            self._solver = None
        while True:
            try:
                self._solver = self._solver or self._owner.preferred(self._leak)
                times = self._solver(start, guess)
            except TooHardError:
                self._solver = None
                if not self._owner.give_up_preferred():
                    raise
            else:
                self.error, self.price = self._solver.error, self._solver.price
                return times
