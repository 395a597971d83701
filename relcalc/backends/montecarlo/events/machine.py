"""Moves many histories of one system on, from event to event."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

import numpy as np

from relcalc.backends.montecarlo.events.gates import ChoiceGate, selection
from relcalc.backends.montecarlo.events.layout import Aged, Layout
from relcalc.backends.montecarlo.events.layout_builder import laid_out
from relcalc.backends.montecarlo.events.spells import LATE, Spells
from relcalc.backends.montecarlo.events.state import PLACE, State
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.backends.montecarlo.structures import kth_largest
from relcalc.model.laws import Law
from relcalc.model.node import Node
from relcalc.numerics.arrays import Array, Indices, Mask

_TIE = 1 + 1e-9  # events this close are simultaneous, whatever rounding has done to fixed times


@lru_cache(maxsize=128)
def machine_of(node: Node, crews: int | None = None, *, unfolded: bool = False) -> Machine:
    return Machine(laid_out(node, crews, unfolded=unfolded))


class Machine:
    """Holds no history itself: each call is given the State to work on."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.root, self.leaves = layout, layout.root, len(layout.leaves)
        self.spells = Spells(layout.leaves, queued=bool(layout.crews))
        self._clock_of = np.array([leaf.clock for leaf in layout.leaves])
        self._crews = [(crews.size, selection(crews.leaves)) for crews in layout.crews]
        self.coupled = layout.clocks > 1 or bool(layout.crews or layout.hazards)
        self._is_trigger = np.isin(np.arange(self.leaves), list(layout.triggers))
        limits = np.array([leaf.node.renewed_at_age or np.inf for leaf in layout.leaves])
        self._limited = np.flatnonzero(limits < np.inf)  # the leaves that are replaced by age
        self._age_limits = limits[self._limited, None] * (1 + LATE)

        self.banks: dict[tuple[Law, Law], list[int]] = {}  # the leaves that have each life and repair time
        for row, leaf in enumerate(layout.leaves):
            self.banks.setdefault((leaf.life, leaf.repair), []).append(row)
        self.calls, self.work = _cost_of_a_step(layout, self.coupled)

    @property
    def is_serviced(self) -> bool:
        return bool(self.spells.tests or self._limited.size or self.layout.timers)

    @property
    def has_rare_paths(self) -> bool:
        return not self.layout.aged and any(
            isinstance(gate, ChoiceGate) and gate.even_share for gate in self.layout.gates
        )

    def start(self, sampler: Sampler, n: int, *, weighted: bool = False) -> State:
        """n histories at time 0. A leaf that is failed from the start has an event due at once.

        `weighted` histories take the rare paths of a choice more often.
        """
        layout, none = self.layout, np.zeros((0, n))
        sampler.spend(self.work * n, self.calls)
        ages = [leaf.node.age for leaf in layout.leaves] if layout.unfolded or self._limited.size else []
        state = State(
            up=np.ones((self.leaves + len(layout.gates), n), dtype=bool),
            left=self.spells.first_lives(sampler, n),
            tickets=np.zeros((self.leaves if layout.crews else 0, n)),
            memory=np.zeros((layout.memory, n)),
            now=np.zeros(n),
            age=np.outer(ages, np.ones(n)),
            hidden=np.zeros((self.leaves if self.spells.tests else 0, n), dtype=bool),
            replacements=none,
            weights=np.ones((1, n)) if weighted else none,
        )
        state.left[layout.timers] *= 1 + LATE
        for gate in layout.gates:
            gate.start(state, sampler)
        for aged in layout.aged:
            _age(sampler, aged, state, unfolded=layout.unfolded)
        self.update(sampler, state)
        return state

    def step(self, sampler: Sampler, state: State, until: Array | float) -> tuple[Array, Mask]:
        """Take each history to its next event, or to the finite time `until` if that comes first.

        Returns the time that passed, and which histories have no event left up to `until`.
        """
        speeds, waits = self.waits(state) if self.coupled else (None, state.left)
        if speeds is not None:
            for hazard in self.layout.hazards:
                hazard.hasten(state, speeds, waits, sampler.random)
        return self.advance(sampler, state, speeds, waits, until)

    def soonest(self, state: State, speeds: Array | None, waits: Array) -> Array:
        """The time to the next event."""
        soonest: Array = np.fmin.reduce(waits, axis=0, initial=np.inf)
        return np.fmin(soonest, np.fmin.reduce(self._to_limits(state, speeds))) if self._limited.size else soonest

    def advance(
        self, sampler: Sampler, state: State, speeds: Array | None, waits: Array, until: Array | float
    ) -> tuple[Array, Mask]:
        """As `step`, given how long each leaf's event is off."""
        sampler.spend(self.work * state.histories, self.calls)
        soonest, rest = self.soonest(state, speeds, waits), np.maximum(until - state.now, 0.0)
        passed = np.minimum(soonest, rest)
        horizon = passed * _TIE
        is_due = waits <= horizon
        if self._limited.size:
            worn, histories = np.nonzero((self._to_limits(state, speeds) <= horizon) & ~is_due[self._limited])
        used = passed if speeds is None else passed * speeds
        state.left -= used
        if state.age.size:
            state.age += used
        state.now = np.where(soonest < rest, state.now + passed, np.maximum(until, state.now))
        state.turn += 1
        if self._limited.size:
            self.spells.renew(sampler, state, self._limited[worn] * state.histories + histories)
        self._fire(sampler, state, np.flatnonzero(is_due), speeds)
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

    def waits(self, state: State) -> tuple[Array, Array]:
        """The speed at which each leaf's spell runs down, and how long its end is off: NaN or infinite for never."""
        up = state.up[: self.leaves]
        repairing, paces = ~up, None
        if self.layout.clocks > 1:
            clocks = np.ones((self.layout.clocks, state.histories))
            for gate in reversed(self.layout.gates):
                gate.drive(state, clocks)
            paces = clocks[self._clock_of]
            repairing &= paces >= 0
            paces[self.layout.timers] = paces[self.layout.timers] * 0 + 1  # a calendar goes on in a spare that waits
        if state.hidden.size:
            repairing &= ~state.hidden
        for size, leaves in self._crews:
            tickets = np.where(repairing[leaves], state.tickets[leaves], np.inf)
            repairing[leaves] &= tickets <= kth_largest(tickets, len(tickets) - size + 1)
        if state.hidden.size:
            repairing |= state.hidden
        speeds = (up | repairing).astype(np.float64) if paces is None else np.fmax(paces * up, repairing)
        waits = state.left / speeds
        if paces is not None:  # a cold spare that is failed from the start is down, although its clock stands still
            np.putmask(waits, (state.left == 0) & (paces == 0) & up, 0.0)
        return speeds, waits

    def _to_limits(self, state: State, speeds: Array | None) -> Array:
        """How long each replacement by age is off."""
        rest = np.maximum(self._age_limits - state.age[self._limited], 0.0)
        return np.where(state.up[self._limited], rest if speeds is None else rest / speeds[self._limited], np.inf)

    def _fire(self, sampler: Sampler, state: State, due: Indices, speeds: Array | None) -> None:
        if not self.layout.triggers:
            self.spells.end(sampler, state, due)
            return
        pulled = self._is_trigger[due // state.histories]
        self.spells.end(sampler, state, due[~pulled])
        self.spells.renew(sampler, state, due[pulled])
        leaves, histories = np.divmod(due[pulled], state.histories)
        for leaf in np.unique(leaves)[::-1].tolist():  # the replacement of a group comes after whatever is inside it
            self.layout.triggers[leaf].act(self.spells, sampler, state, histories[leaves == leaf], speeds)


def _cost_of_a_step(layout: Layout, coupled: bool) -> tuple[float, float]:
    """The calls into NumPy, and the work for each history."""
    gates, hazards, crews = layout.gates, layout.hazards, layout.crews
    passes = len(layout.leaves) * (1.0 if coupled else 0.25)
    calls = 28 + 0.15 * passes + sum(gate.calls for gate in gates) + 12 * (coupled + len(hazards) + len(crews))
    calls += 25 * bool(layout.triggers)
    work = 3 + passes + sum(gate.work * gate.size for gate in gates) + sum(2 * hazard.size for hazard in hazards)
    return calls, work + sum(len(crew.leaves) for crew in crews)


def _age(sampler: Sampler, aged: Aged, state: State, *, unfolded: bool) -> None:
    """Fill the group's rows from histories in which it ran alone for its age and did not fail."""
    machine = machine_of(replace(aged.node, age=0.0), aged.crews, unfolded=unfolded)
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
        if trial.age.size:
            state.age[leaves, histories] = trial.age
        if state.tickets.size:
            order = PLACE * np.arange(machine.leaves)[:, None]
            state.tickets[leaves, histories] = (trial.tickets if trial.tickets.size else order) + PLACE * aged.leaf
        state.memory[memory, histories] = trial.memory
        state.turn = max(state.turn, trial.turn + 1)
