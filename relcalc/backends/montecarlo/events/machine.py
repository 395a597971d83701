"""Moves many histories of one system on, from event to event."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from itertools import groupby

import numpy as np

from relcalc.backends.montecarlo import laws
from relcalc.backends.montecarlo.events.gates import selection
from relcalc.backends.montecarlo.events.layout import Aged, Layout
from relcalc.backends.montecarlo.events.state import PLACE, State
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.backends.montecarlo.structures import kth_largest
from relcalc.model.groups import Group, Member
from relcalc.model.laws import Exponential, Law
from relcalc.model.node import Node
from relcalc.numerics.arrays import Array, Indices, Mask

_TIE = 1 + 1e-9  # events this close are simultaneous, whatever rounding has done to fixed times
_NEVER = Exponential(0.0)


@lru_cache(maxsize=128)
def machine_of(node: Node, crews: int | None = None) -> Machine:
    return Machine(Layout(node, crews))


class Machine:
    """Holds no history itself: each call is given the State to work on."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.root, self.leaves = layout, layout.root, len(layout.leaves)
        nodes = [leaf.node for leaf in layout.leaves]
        self._members = [Member(node, len(list(run))) for node, run in groupby(nodes)]
        self._clock_of = np.array([leaf.clock for leaf in layout.leaves])
        self._crews = [(crews.size, selection(crews.leaves)) for crews in layout.crews]
        self.coupled = layout.clocks > 1 or bool(layout.crews or layout.hazards)

        # What a leaf draws next: a life if it was down, and a repair time if it was up.
        lives = [_NEVER if isinstance(node.body, Group) or not node.repair else node.body for node in nodes]
        spells: list[Law] = lives + [node.repair or _NEVER for node in nodes]
        self.banks: dict[tuple[Law, Law], list[int]] = {}  # the leaves that have each life and repair time
        for leaf, life in enumerate(lives):
            self.banks.setdefault((life, spells[self.leaves + leaf]), []).append(leaf)
        numbers = {law: number for number, law in enumerate(dict.fromkeys(spells))}
        self._laws = list(numbers)
        self._law_of = np.array([numbers[law] for law in spells], dtype=np.uint8 if len(numbers) < 256 else np.uint16)

        self.calls, self.work = _cost_of_a_step(layout, self.coupled)

    def start(self, sampler: Sampler, n: int) -> State:
        """n histories at time 0. A leaf that is failed from the start has an event due at once."""
        layout = self.layout
        sampler.spend(self.work * n, self.calls)
        left = sampler.together(self._members, n, {}).copy()
        up = np.ones((self.leaves + len(layout.gates), n), dtype=bool)
        tickets = np.zeros((self.leaves, n))
        state = State(up, left, tickets, np.zeros((layout.memory, n)), np.zeros(n))
        for gate in layout.gates:
            gate.start(state, sampler)
        for aged in layout.aged:
            _age(sampler, aged, state)
        self.update(sampler, state)
        return state

    def step(self, sampler: Sampler, state: State, until: Array | float) -> tuple[Array, Mask]:
        """Take each history to its next event, or to the finite time `until` if that comes first.

        Returns the time that passed, and which histories have no event left up to `until`.
        """
        sampler.spend(self.work * state.histories, self.calls)
        speeds, waits = self._waits(sampler, state) if self.coupled else (None, state.left)
        soonest = np.fmin.reduce(waits, axis=0, initial=np.inf)
        passed = np.minimum(soonest, np.maximum(until - state.now, 0.0))
        horizon = passed * _TIE
        due = np.flatnonzero(waits <= horizon)
        state.left -= passed if speeds is None else passed * speeds
        state.now += passed
        state.turn += 1
        self._fire(sampler, state, due)
        self.update(sampler, state)
        return passed, soonest > horizon

    def update(self, sampler: Sampler, state: State) -> None:
        for row, gate in enumerate(self.layout.gates, 1):
            state.up[-row] = gate.update(state, sampler)

    def lasts(self, sampler: Sampler, state: State) -> Mask:
        """The histories in which the system can no longer fail."""
        lasting = np.zeros_like(state.up)
        lasting[: self.leaves] = state.up[: self.leaves] & (state.left == np.inf)
        if not lasting.any():
            return np.zeros(state.histories, dtype=bool)
        sampler.spend(0.3 * self.work * state.histories, self.calls / 2)
        for hazard in self.layout.hazards:
            lasting[hazard.leaves] &= hazard.spared(lasting[hazard.members])
        for row, gate in enumerate(self.layout.gates, 1):
            lasting[-row] = gate.lasts(lasting[gate.members], state, sampler)
        return np.asarray(lasting[self.root])

    def _waits(self, sampler: Sampler, state: State) -> tuple[Array, Array]:
        """The speed at which each leaf's time runs down, and how long its event is off: NaN or infinite for never."""
        up = state.up[: self.leaves]
        repairing, paces = ~up, None
        if self.layout.clocks > 1:
            clocks = np.ones((self.layout.clocks, state.histories))
            for gate in reversed(self.layout.gates):
                gate.drive(state, clocks)
            paces = clocks[self._clock_of]
            repairing &= paces >= 0
        for size, leaves in self._crews:
            tickets = np.where(repairing[leaves], state.tickets[leaves], np.inf)
            repairing[leaves] &= tickets <= kth_largest(tickets, len(tickets) - size + 1)
        speeds = (up | repairing).astype(np.float64) if paces is None else np.fmax(paces * up, repairing)
        waits = state.left / speeds
        if paces is not None:  # a cold spare that is failed from the start is down, although its clock stands still
            np.putmask(waits, (state.left == 0) & (paces == 0) & up, 0.0)
        for hazard in self.layout.hazards:
            hazard.hasten(state, speeds, waits, sampler.random)
        return speeds, waits

    def _fire(self, sampler: Sampler, state: State, due: Indices) -> None:
        """Fail or restore the leaves at these positions of the flattened arrays."""
        up, left = state.up.reshape(-1), state.left.reshape(-1)
        leaves, was_up = due // state.histories, up[due]
        up[due] = ~was_up
        if self._crews:
            state.tickets.reshape(-1)[due] = state.turn + PLACE * leaves
        numbers = self._law_of[leaves + self.leaves * was_up]
        due = due[np.argsort(numbers, kind="stable")]
        done = 0
        for law, count in zip(self._laws, np.bincount(numbers).tolist(), strict=False):
            if count:
                left[due[done : done + count]] = laws.draw(sampler, law, count)
                done += count


def _cost_of_a_step(layout: Layout, coupled: bool) -> tuple[float, float]:
    """The calls into NumPy, and the work for each history."""
    gates, hazards, crews = layout.gates, layout.hazards, layout.crews
    passes = len(layout.leaves) * (1.0 if coupled else 0.25)
    calls = 28 + 0.15 * passes + sum(gate.calls for gate in gates) + 12 * (coupled + len(hazards) + len(crews))
    work = 3 + passes + sum(gate.work * gate.size for gate in gates) + sum(2 * hazard.size for hazard in hazards)
    return calls, work + sum(len(crew.leaves) for crew in crews)


def _age(sampler: Sampler, aged: Aged, state: State) -> None:
    """Fill the group's rows from histories in which it ran alone for its age and did not fail."""
    machine = machine_of(replace(aged.node, age=0.0), aged.crews)
    leaves = slice(aged.leaf, aged.leaf + machine.leaves)
    memory = slice(aged.memory, aged.memory + machine.layout.memory)
    successes: list[int] = []
    for count in sampler.attempts(state.histories, sampler.extents[aged.node].held, successes):
        trial = machine.start(sampler, count)
        unfailed, over = np.ones(count, dtype=bool), np.zeros(count, dtype=bool)
        while (unfailed & ~over).any():
            _, over = machine.step(sampler, trial, aged.node.age)
            unfailed &= trial.up[machine.root]
        done = sum(successes)
        trial = trial.take(np.flatnonzero(unfailed)[: state.histories - done])
        successes.append(trial.histories)
        histories = slice(done, done + trial.histories)
        state.up[leaves, histories] = trial.up[: machine.leaves]
        state.left[leaves, histories] = trial.left
        state.tickets[leaves, histories] = trial.tickets + PLACE * aged.leaf
        state.memory[memory, histories] = trial.memory
        state.turn = max(state.turn, trial.turn + 1)
