"""Leaves that never go down: when their time comes they act on something else, and start to wait again."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from relcalc.backends.montecarlo.events.gates import Gate
from relcalc.backends.montecarlo.events.spells import Spells, count_replacements
from relcalc.backends.montecarlo.events.state import State
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.model.service import ProofTest
from relcalc.numerics.arrays import Array, Indices


class Trigger(ABC):
    harms = True  # it can bring a failure of the system nearer

    @abstractmethod
    def act(self, spells: Spells, sampler: Sampler, state: State, histories: Indices, speeds: Array | None) -> None:
        """`speeds` are those of the leaves in the step that has just ended; None if all ran at full speed."""


class Shock(Trigger):
    """A common cause fails every member that works, all in the way that it draws from `test`."""

    def __init__(self, leaves: Sequence[int], test: ProofTest | None) -> None:
        self.leaves, self.test = np.array(leaves), test

    def act(self, spells: Spells, sampler: Sampler, state: State, histories: Indices, speeds: Array | None) -> None:
        sampler.spend(3 * self.leaves.size * histories.size, 20)
        members = self.leaves[:, None], histories
        member, place = np.nonzero(state.up[members] if speeds is None else state.up[members] & (speeds[members] > 0))
        modes = state.pick(self.test.shares, histories, sampler.random)[place] if self.test else None
        spells.end(sampler, state, self.leaves[member] * state.histories + histories[place], modes)


class Move(Trigger):
    """A transition of a state diagram, whose state is in this row of memory."""

    def __init__(self, row: int, target: int, *, harms: bool, fails: bool) -> None:
        self.row, self.target, self.harms, self.fails = row, target, harms, fails

    def act(self, spells: Spells, sampler: Sampler, state: State, histories: Indices, speeds: Array | None) -> None:
        sampler.spend(histories.size, 3)
        state.memory[self.row, histories] = self.target


class Overhaul(Trigger):
    """Replacement by the calendar: these leaves and gates become as they were at the start, without any age."""

    harms = False

    def __init__(self, leaves: list[int], counted: list[int], gates: Sequence[Gate]) -> None:
        """`counted` holds one leaf for each component."""
        self.leaves, self.counted, self.gates = leaves, counted, gates

    def act(self, spells: Spells, sampler: Sampler, state: State, histories: Indices, speeds: Array | None) -> None:
        sampler.spend(2 * len(state.up) * histories.size, 25)
        renewed = state.take(histories)
        spells.make_new(sampler, renewed, self.leaves)
        for gate in self.gates:
            gate.start(renewed, sampler)
        if renewed.replacements.size:
            count_replacements(renewed, np.array(self.counted)[:, None], np.arange(renewed.histories))
        state.put(histories, renewed)
