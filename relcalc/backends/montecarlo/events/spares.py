"""Standby and cold spares with repair: some members run, and the rest wait in a queue."""

from collections.abc import Sequence

import numpy as np

from relcalc.backends.montecarlo.events.gates import Gate, count
from relcalc.backends.montecarlo.events.risks import Risk, of_vote
from relcalc.backends.montecarlo.events.state import PLACE, State
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.model.groups import ColdSpare, Standby
from relcalc.numerics.arrays import Array, Indices, Mask

# A member's role is one of these, or its ticket while it waits.
_RUNNING, _DOWN = -1.0, np.inf


class SparesGate(Gate):
    """Its memory is each member's role, and then whether a switch-over has failed."""

    calls = 36
    work = 1.5

    def __init__(
        self,
        members: Sequence[int],
        leaves: Sequence[int | None],  # those of the members that are components
        group: Standby | ColdSpare,
        clock: int,
        clocks: slice,
        row: int,
    ) -> None:
        super().__init__(members)
        self.start_failures = np.array([node.start_failure for node, copies in group.members for _ in range(copies)])
        self._may_not_start = [(member, leaves[member]) for member in np.flatnonzero(self.start_failures).tolist()]
        self.clock, self.clocks = clock, clocks
        self.roles, self.broken = slice(row, row + self.size), row + self.size
        self.places = PLACE * np.arange(self.size)[:, None]
        if isinstance(group, Standby):
            self.k = self.n = self.wanted = 1
            self.switch, self.switch_back = group.switch, group.switch_back
            self.dormancy = np.repeat(group.dormancy, [copies for _, copies in group.members])[:, None]
        else:
            self.k, self.n, self.wanted = group.k, group.n, group.n if group.at_once else group.k
            self.switch, self.switch_back = group.switch, False
            self.dormancy = np.zeros((self.size, 1))

    def start(self, state: State, sampler: Sampler) -> None:
        roles = state.memory[self.roles]
        roles[:] = self.places
        roles[: self.n] = _RUNNING
        state.memory[self.broken] = 0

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
            called = np.where(queue == _RUNNING, _DOWN, queue).argmin(axis=0)
            roles[called, short] = _RUNNING
            running[short] += 1
            waiting[short] -= 1
            self._call(called, short, state, sampler)
        member, history = np.divmod(np.flatnonzero(repaired), state.histories)
        ahead = np.cumsum(repaired, axis=0)[member, history] - 1 if count(repaired).max() > 1 else 0
        roles[member, history] = np.where(running[history] + ahead < self.n, _RUNNING, state.turn + PLACE * member)
        if self.switch_back and member.size:
            roles[:] = np.where(up, self.places, _DOWN)
            working = np.flatnonzero(up.any(axis=0))
            roles[up.argmax(axis=0)[working], working] = _RUNNING
        return self.holds(up, state, sampler)

    def _call(self, called: Indices, histories: Indices, state: State, sampler: Sampler) -> None:
        """A member that does not start has no life left, so it fails in the next step, and needs no switch-over."""
        started = np.ones(histories.size, dtype=bool)
        for member, leaf in self._may_not_start:
            own, chance = np.flatnonzero(called == member), self.start_failures[member]
            stalled = own[state.pick([1 - chance, chance], histories[own], sampler.random) == 1]
            state.left[leaf, histories[stalled]] = 0.0
            started[stalled] = False
        if self.switch < 1:
            switched = histories[started]
            stuck = state.pick([self.switch, 1 - self.switch], switched, sampler.random) == 1
            state.memory[self.broken, switched[stuck]] = 1

    def risk(self, chances: Array, state: State) -> Risk:
        running = state.memory[self.roles] == _RUNNING
        chance, slopes, passes = of_vote(np.minimum(chances + self.start_failures[:, None] * ~running, 1.0), self.k)
        stuck = (1 - self.switch) * running
        chance = chance + (stuck * chances).sum(axis=0) + state.memory[self.broken]
        return Risk(np.minimum(chance, 1.0), slopes + stuck, passes)

    def holds(self, flags: Mask, state: State, sampler: Sampler) -> Mask:
        return np.asarray((count(flags) >= self.k) & (state.memory[self.broken] == 0))

    def tolerates(self, flags: Mask, state: State, sampler: Sampler) -> Mask:
        return count(flags) >= self.k

    def lasts(self, lasting: Mask, state: State, sampler: Sampler) -> Mask:
        if self.switch < 1 or self._may_not_start:  # a member that waits may never be reached, or not start
            is_sure = (self.start_failures == 0)[:, None] & (self.switch == 1)
            is_running = state.memory[self.roles] == _RUNNING
            lasting = lasting & (is_sure | (is_running & ((self.places == 0) | (not self.switch_back))))
        return self.holds(lasting, state, sampler)
