"""The time that a chain spends in each state, by whichever method suits its shape."""

from functools import cached_property
from typing import TYPE_CHECKING, Protocol

import numpy as np

from relcalc.numerics.arrays import Array
from relcalc.numerics.markov.chain import Chain, Effort, TooHardError
from relcalc.numerics.markov.elimination import DENSE_STATES, Elimination

if TYPE_CHECKING:
    from relcalc.numerics.markov.aggregation import Basins

_WIDE = 500  # states at one distance from the start: elimination leaves a dense matrix of about that order
_BROAD = 200  # past this, eliminating the whole takes so long that thin basins are better eliminated one by one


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
        if chain.size > DENSE_STATES:
            self._levels = chain.distances(start > 0)
            width = np.bincount(self._levels + 1).max()
            wide = bool(width > _WIDE or (width > _BROAD and self._basins.are_thin))
            self._iterate = [wide, not wide]

    @cached_property
    def _basins(self) -> "Basins":
        from relcalc.numerics.markov.aggregation import Basins

        return Basins(self._chain, self._levels)

    def solver(self, leak: Array) -> Solver:
        return _Patient(self, leak)

    def preferred(self, leak: Array) -> Solver:
        if not self._iterate[0]:
            return Elimination(self._chain, leak, self._effort)
        from relcalc.numerics.markov.aggregation import Aggregation

        return Aggregation(self._basins, leak, self._effort)

    def give_up_preferred(self) -> bool:
        """Whether another method is left."""
        if len(self._iterate) == 1:
            return False
        del self._iterate[0]
        return True


class _Patient:
    def __init__(self, owner: Occupation, leak: Array) -> None:
        self._owner, self._leak = owner, leak
        self._solver: Solver | None = None
        self.error = self.price = 0.0

    def __call__(self, start: Array, guess: Array | None = None) -> Array:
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
