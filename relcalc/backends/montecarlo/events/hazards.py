"""Rates that a group adds to its members' own laws.

An added rate is constant between events and has no memory, so its next strike is drawn afresh after every event.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from relcalc.backends.montecarlo.events.gates import count, selection
from relcalc.backends.montecarlo.events.state import State
from relcalc.numerics.arrays import Array, Mask


class Hazard(ABC):
    """Acts on `leaves`, at `rates` (one for each), according to which of the group's `members` work."""

    harms = True  # it shortens lives, and not repairs

    def __init__(self, members: Sequence[int], leaves: Sequence[int], rates: Sequence[float]) -> None:
        self.members, self.size = selection(members), len(members)
        self.leaves, self.rates = selection(leaves), np.array(rates)[:, None]

    @abstractmethod
    def multiples(self, state: State) -> Array:
        """How many times its rate each leaf bears now, on its own clock."""

    def spared(self, lasting: Mask) -> Mask | bool:
        """Whether the leaves will never be struck, given which members will not fail by their own law."""
        return False

    def present_rates(self, state: State, speeds: Array) -> Array:
        return np.asarray(self.rates * self.multiples(state) * speeds[self.leaves])

    def hasten(self, state: State, speeds: Array, waits: Array, random: np.random.Generator) -> None:
        rates = self.present_rates(state, speeds)
        strikes = random.standard_exponential(rates.shape)
        waits[self.leaves] = np.fmin(waits[self.leaves], strikes / rates)


class LoadSharing(Hazard):
    def multiples(self, state: State) -> Array:
        return np.asarray(count(~state.up[self.members]) * state.up[self.leaves])

    def spared(self, lasting: Mask) -> Mask | bool:
        return np.asarray(lasting.all(axis=0))


class RepairAssist(Hazard):
    harms = False

    def multiples(self, state: State) -> Array:
        idle = state.up[self.leaves] | state.hidden[self.leaves] if state.hidden.size else state.up[self.leaves]
        return np.asarray(count(state.up[self.members]) * ~idle)

    def spared(self, lasting: Mask) -> Mask | bool:
        return True


class Priority(Hazard):
    """Its leaves are all the members."""

    def multiples(self, state: State) -> Array:
        up = state.up[self.members]
        first = up & state.up[self.leaves]
        first[1:] &= ~np.logical_or.accumulate(up[:-1], axis=0)
        return np.asarray(first)
