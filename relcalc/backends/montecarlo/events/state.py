"""Where many histories of one system stand. In every array the last axis is the histories."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relcalc.numerics.arrays import Array, Indices, Mask

# A ticket is the turn at which something joined a queue, plus this much for each place in the list to break ties.
PLACE = 2.0**-20
FAR = 1e300  # a finite stand-in for a time that never comes
EVEN_SHARE = 0.3  # of weighted draws are spread evenly over the outcomes, so that an unlikely one is still seen


@dataclass(slots=True)
class State:
    """A leaf is a component, a whole subtree without repair, or a trigger. A gate is a group above leaves.

    A spell is a leaf's life, its wait for a test, or its repair. An array that is not needed has no rows.
    """

    up: Mask  # the leaves from row 0 onwards, and the gates from row -1 backwards
    left: Array  # of each leaf's spell; a life runs down on the leaf's own clock
    tickets: Array  # of each leaf, from when it last asked for a crew
    memory: Array  # the rows that gates keep for themselves
    now: Array
    age: Array  # how much of each leaf's spell has passed
    hidden: Mask  # the leaves that wait for a test
    replacements: Array  # two layers: how many each leaf has had, and the time of its last
    weights: Array  # one row: the likelihood ratio of histories that are drawn with changed chances
    turn: int = 1

    @property
    def histories(self) -> int:
        return len(self.now)

    @property
    def _arrays(self) -> tuple[NDArray[Any], ...]:
        spells = self.up, self.left, self.tickets, self.memory, self.now
        return *spells, self.age, self.hidden, self.replacements, self.weights

    def take(self, which: Indices) -> "State":
        return _of([np.take(array, which, axis=-1) for array in self._arrays], self.turn)

    def put(self, which: Indices, part: "State") -> None:
        for array, values in zip(self._arrays, part._arrays, strict=True):
            array[..., which] = values

    def pick(
        self, chances: Sequence[float], which: Indices, random: np.random.Generator, even: float = EVEN_SHARE
    ) -> Indices:
        """A position in the list for each of these histories. Weighted histories see unlikely ones more often."""
        true = used = np.array(chances)
        if self.weights.size:
            used = (1 - even) * true + even * (true > 0) / np.count_nonzero(true)
        bounds = np.cumsum(used)
        picked = np.searchsorted(bounds[:-1] / bounds[-1], random.random(len(which)), side="right")
        if self.weights.size:
            np.multiply.at(self.weights[0], which, true[picked] / used[picked])
        return picked


def joined(states: Sequence[State]) -> State:
    arrays = zip(*(state._arrays for state in states), strict=True)
    return _of([np.concatenate(each, axis=-1) for each in arrays], max(state.turn for state in states))


def _of(arrays: list[Any], turn: int) -> State:
    state = State(*arrays)
    state.turn = turn
    return state
