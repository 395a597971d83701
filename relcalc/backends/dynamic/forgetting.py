"""Clearing all that can no longer bear on the top event, so that states which differ only in that become one."""

from relcalc.backends.dynamic.gates import any_of, at_least
from relcalc.backends.dynamic.states import AGEING, DOOMED, PLACE, UNDRAWN, States
from relcalc.model.groups.dynamic_tree import Gate, GateKind
from relcalc.structure.dynamic.wiring import Wiring


def forget(wiring: Wiring, states: States, rows_of: list[list[int]]) -> None:
    """Mark what cannot affect the top event as never failing. Nothing that still matters reads those marks."""
    needs = _Needs(wiring, states)
    for element, read in enumerate(needs.read):
        states.failed[element] &= read
        states.live[element] &= read
    for event in wiring.events:
        for row in rows_of[event]:
            if row in (AGEING, UNDRAWN, DOOMED):
                states.rows[row][event] &= states.live[event]
            elif row >= PLACE:
                states.rows[row][event] &= states.ageing[event]
    for at, gate in wiring.spare_gates.items():
        for using in states.place[: len(gate.inputs)]:
            using[at] &= needs.acting[at]
    for spare in wiring.pooled:
        states.taken[spare] &= needs.wanted[spare]
    for spare in wiring.waiters:
        states.started[spare] &= needs.awaited[spare]


class _Needs:
    """Spreads from the top event until nothing is added. Dependencies and pooled spares can lead back up the tree."""

    def __init__(self, wiring: Wiring, states: States) -> None:
        self._wiring, self._states = wiring, states
        self.read = [0] * wiring.size  # its state matters
        self.acting = [0] * wiring.size  # a spare gate whose claims matter
        self.wanted = [0] * wiring.size  # a spare that such a gate may come to
        self.awaited = [0] * wiring.size  # a spare whose start matters
        self.read[wiring.tree.top] = states.all
        known = None
        while known != (now := [*self.read, *self.wanted, *self.awaited]):
            known = now
            self._spread()

    def _spread(self) -> None:
        wiring, states, read = self._wiring, self._states, self.read
        for at, gate in reversed(wiring.gates.items()):
            if gate.kind is GateKind.SPARE:
                self._of_spare_gate(at, gate)
            elif open_ := read[at] & states.live[at]:
                for each in gate.inputs:
                    read[each] |= open_
        open_events = [read[event] & states.live[event] for event in wiring.events]
        for event, until, _ in wiring.tree.waits:
            self.awaited[until] |= open_events[event] & (states.ageing[event] | states.undrawn[event])
        for at, dependency in wiring.dependencies.items():
            read[at] |= any_of(open_events[event] & ~states.doomed[event] for event in dependency.fails)
            read[dependency.trigger] |= read[at] & states.live[at]
        for at, restriction in wiring.restrictions.items():
            if restriction.exclusive:
                possible = [states.failed[each] | states.live[each] for each in restriction.inputs]
                binds = at_least(2, possible) if len(possible) > 1 else 0
            else:
                binds = any_of(states.all ^ states.failed[each] for each in restriction.inputs[:-1])
            binds &= states.live[at] & any_of(states.live[each] for each in restriction.held_back)
            read[at] |= binds & any_of(open_events[event] for event in wiring.held_back[at])
            for each in restriction.inputs:
                read[each] |= read[at]

    def _of_spare_gate(self, at: int, gate: Gate) -> None:
        states = self._states
        using = [row[at] for row in states.place[: len(gate.inputs)]]
        ahead, passed = [], 0  # the states in which it may yet come to each input
        for spare, plane in zip(gate.inputs, using, strict=True):
            ahead.append(passed)
            passed |= plane & states.live[spare]
        acting = self.read[at] & states.live[at]
        for spare, now, later in zip(gate.inputs, using, ahead, strict=True):
            free = later & ~states.taken[spare]
            acting |= (free | now) & self.awaited[spare] & ~states.started[spare]
            if spare in self._wiring.pooled:
                acting |= free & self.wanted[spare]
        self.acting[at] = acting
        for spare, now, later in zip(gate.inputs, using, ahead, strict=True):
            self.wanted[spare] |= acting & later
            self.read[spare] |= acting & (now | (later & ~states.taken[spare]))
        if gate.part_of is not None:
            self.awaited[gate.part_of] |= acting
