"""A state diagram in the event simulator. Each transition is a trigger, whose clock runs only in its own state."""

from collections.abc import Sequence

import numpy as np

from relcalc.backends.montecarlo.events.gates import Gate
from relcalc.backends.montecarlo.events.risks import Risk
from relcalc.backends.montecarlo.events.state import State
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.model.state_diagram import StateDiagram, Transition
from relcalc.numerics.arrays import Array, Indices, Mask


def transitions_of(diagram: StateDiagram) -> list[Transition]:
    """Never empty, so that the gate has a member."""
    return [each for each in diagram.transitions if each.rate] or [Transition(diagram.initial, diagram.initial, 0.0)]


def dangers_of(diagram: StateDiagram) -> Array:
    """For each state, roughly the chance of going down before the diagram is back at its start.

    It only steers the rare-event search. The start itself has 0, and a state that is down has 1.
    """
    source, target, rate = (np.array(column) for column in zip(*transitions_of(diagram), strict=True))
    size, down = len(diagram.states), list(diagram.down)
    share = rate / np.maximum(np.bincount(source, rate, size)[source], 1e-300)
    danger: Array = np.zeros(size)
    for _ in range(2 * size + 1):
        danger[:] = 0.999 * np.bincount(source, share * danger[target], size)  # so a nearer state is always the worse
        danger[diagram.initial], danger[down] = 0.0, 1.0
    return danger


class DiagramGate(Gate):
    """Its members are the transitions, and its memory is the present state."""

    calls = 8
    work = 0.3

    def __init__(self, members: Sequence[int], diagram: StateDiagram, clock: int, clocks: slice, row: int) -> None:
        super().__init__(members)
        self.diagram, self.clock, self.clocks, self.row = diagram, clock, clocks, row
        self.dangers = dangers_of(diagram)
        self._states = np.arange(len(diagram.states))[:, None]
        self._works = ~np.isin(self._states[:, 0], list(diagram.down))
        self._after = self.dangers[[each.target for each in transitions_of(diagram)]][:, None]
        self._from_start = [each.source == diagram.initial for each in transitions_of(diagram)]
        self._may_fail = ~self._works
        for _ in diagram.states:
            self._may_fail[[source for source, target, _ in transitions_of(diagram) if self._may_fail[target]]] = True

    def start(self, state: State, sampler: Sampler) -> None:
        state.memory[self.row] = self.diagram.initial

    def drive(self, state: State, paces: Array) -> None:
        paces[self.clocks] = (self._states == state.memory[self.row]) * paces[self.clock]

    def holds(self, flags: Mask, state: State, sampler: Sampler) -> Mask:
        return self._works[self._present(state)]

    def tolerates(self, flags: Mask, state: State, sampler: Sampler) -> Mask:
        return np.ones(state.histories, dtype=bool)

    def lasts(self, lasting: Mask, state: State, sampler: Sampler) -> Mask:
        return ~self._may_fail[self._present(state)]

    def risk(self, chances: Array, state: State) -> Risk:
        present = self._present(state)
        danger, usual = self.dangers[present], (chances * self._after)[self._from_start].sum(axis=0)
        return Risk(np.minimum(danger + usual, 1.0), np.maximum(self._after - danger, 0.0))

    def _present(self, state: State) -> Indices:
        return np.asarray(state.memory[self.row], dtype=np.intp)
