"""Standby and cold spares with repair: some members run, and the rest wait in a queue."""

from collections.abc import Sequence

import numpy as np

from relcalc.backends.montecarlo.events.gates import Gate, count
from relcalc.backends.montecarlo.events.state import PLACE, State
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.model.groups import ColdSpare, Standby
from relcalc.numerics.arrays import Array, Mask

# A member's role is one of these, or its ticket while it waits.
_RUNNING, _DOWN = -1.0, np.inf


class SparesGate(Gate):
    """Its memory is each member's role, and then whether a switch-over has failed."""

    calls = 36
    work = 1.5

    def __init__(self, members: Sequence[int], group: Standby | ColdSpare, clock: int, clocks: slice, row: int) -> None:
        super().__init__(members)
        self.clock, self.clocks = clock, clocks
        self.roles, self.broken = slice(row, row + self.size), row + self.size
        self.places = PLACE * np.arange(self.size)[:, None]
        if isinstance(group, Standby):
            self.k = self.n = self.wanted = 1
            self.switch = group.switch
            self.dormancy = np.repeat(group.dormancy, [copies for _, copies in group.members])[:, None]
        else:
            self.k, self.n, self.wanted = group.k, group.n, group.n if group.at_once else group.k
            self.switch = group.switch
            self.dormancy = np.zeros((self.size, 1))

    def start(self, state: State, sampler: Sampler) -> None:
        roles = state.memory[self.roles]
        roles[:] = self.places
        roles[: self.n] = _RUNNING

    def drive(self, state: State, paces: Array) -> None:
        roles = state.memory[self.roles]
        waiting = (roles > _RUNNING) & (roles < _DOWN)
        paces[self.clocks] = np.maximum(self.dormancy, ~waiting) * paces[self.clock]

    def update(self, state: State, sampler: Sampler) -> Mask:
        up, roles = state.up[self.members], state.memory[self.roles]
        repaired = up & (roles == _DOWN)
        np.putmask(roles, ~up, _DOWN)
        running = count(roles == _RUNNING)
        waiting = count(up & ~repaired) - running
        while (short := np.flatnonzero((running < self.wanted) & (waiting > 0))).size:
            sampler.spend(short.size * (2 + self.size), 12)
            queue = roles[:, short]
            roles[np.where(queue == _RUNNING, _DOWN, queue).argmin(axis=0), short] = _RUNNING
            running[short] += 1
            waiting[short] -= 1
            if self.switch < 1:
                state.memory[self.broken, short[sampler.random.random(short.size) >= self.switch]] = 1
        member, history = np.divmod(np.flatnonzero(repaired), state.histories)
        ahead = np.cumsum(repaired, axis=0)[member, history] - 1 if count(repaired).max() > 1 else 0
        roles[member, history] = np.where(running[history] + ahead < self.n, _RUNNING, state.turn + PLACE * member)
        return self.holds(up, state, sampler)

    def holds(self, flags: Mask, state: State, sampler: Sampler) -> Mask:
        return np.asarray((count(flags) >= self.k) & (state.memory[self.broken] == 0))

    def lasts(self, lasting: Mask, state: State, sampler: Sampler) -> Mask:
        if self.switch < 1:  # a member that waits may never be reached
            lasting = lasting & (state.memory[self.roles] == _RUNNING)
        return self.holds(lasting, state, sampler)
