"""The steps of a dynamic tree: what can happen next in a batch of states, and what follows from it in no time."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from relcalc.backends.dynamic import gates
from relcalc.backends.dynamic.forgetting import forget
from relcalc.backends.dynamic.gates import any_of
from relcalc.backends.dynamic.lives import Life, spread
from relcalc.backends.dynamic.restrictions import Restrictions
from relcalc.backends.dynamic.states import (
    AGEING,
    DOOMED,
    FAILED,
    LIVE,
    PLACE,
    STARTED,
    TAKEN,
    UNDRAWN,
    Keys,
    Layout,
    States,
    plane_of,
)
from relcalc.backends.dynamic.symmetry import Symmetry
from relcalc.numerics.arrays import Array, Indices
from relcalc.structure.dynamic.wiring import Wiring

# How a state is left. The first two take no time.
DRAW, CHOICE, TIMED = range(3)  # by a draw; by one of several failures, in an open order; at rates


class Move(NamedTuple):
    """One kind of step, out of some states of a batch."""

    sources: Indices
    weights: Array  # chances or rates
    # Makes the change in copies of those states, which begin at this bit; adds the events that fail to the mapping.
    apply: Callable[[States, int, dict[int, int]], None]


class Machine:
    """The transition rules of one tree. `lives` has the phases of each of its events."""

    def __init__(self, wiring: Wiring, lives: Sequence[Life]) -> None:
        self._wiring, self._lives = wiring, lives
        self._rows_of = [self._rows(element) for element in range(wiring.size)]
        self.layout = Layout(self._rows_of)
        self._symmetry = Symmetry(wiring, self.layout)
        self._doomable = [event for event in wiring.events if DOOMED in self._rows_of[event]]
        self._senses = {event: wiring.sensing(event) for event in self._doomable}
        self._reaches = {each: wiring.sensing(each, onward=True) for each in [*self._doomable, *wiring.dependencies]}
        self.restrictions = Restrictions(wiring)
        self._waits = [[wait for wait in wiring.tree.waits if wait.event == event] for event in wiring.events]

    def _rows(self, element: int) -> list[int]:
        wiring = self._wiring
        if element in wiring.dependencies or element in wiring.restrictions:
            return [LIVE]
        rows = [FAILED, LIVE, *[TAKEN] * (element in wiring.pooled), *[STARTED] * (element in wiring.waiters)]
        if element in wiring.gates:
            return rows + list(
                range(PLACE, PLACE + len(wiring.gates[element].inputs) * (element in wiring.spare_gates))
            )
        life = self._lives[element]
        drawn = life.first_draw.size > 1 or life.end in life.first_draw
        doomable = drawn or bool(wiring.causes[element])
        return [*rows, AGEING, *[UNDRAWN] * drawn, *[DOOMED] * doomable, *range(PLACE, PLACE + life.digits)]

    def start(self) -> Keys:
        states = self.layout.blank(1)
        states.live[:] = [1] * self._wiring.size
        for event, life in enumerate(self._lives):
            if UNDRAWN in self._rows_of[event]:
                states.undrawn[event] = 1
            else:
                self._enter(event, life.first_draw, states, 0, {})
        for at, gate in self._wiring.spare_gates.items():
            states.place[0][at], states.taken[gate.inputs[0]] = 1, int(gate.inputs[0] in self._wiring.pooled)
        return self._settled(states, {})

    def moves(self, states: States) -> tuple[Indices, list[Move]]:
        """How each state is left, and all the steps out of them."""
        blocked = self.restrictions.blocked(states)
        moves, undecided = list[Move](), states.all
        for plane, draws in self._draws(states):
            if plane := plane & undecided:  # one draw at a time
                undecided ^= plane
                moves += draws(states.where(plane))
        ready = {event: states.doomed[event] & undecided & ~blocked.get(event, 0) for event in self._doomable}
        choosing = any_of(ready.values())
        if self._wiring.tree.simultaneous and choosing:
            moves.append(self._together(states, ready, choosing))
        else:
            moves += [self._together(states, {event: plane}, plane) for event, plane in ready.items() if plane]
        for event in self._wiring.events:
            if plane := states.ageing[event] & (undecided ^ choosing) & ~blocked.get(event, 0):
                moves.append(self._timed(event, states, states.where(plane)))
        kinds = np.where(states.mask(choosing), CHOICE, np.where(states.mask(undecided), TIMED, DRAW))
        return kinds, [move for move in moves if move.sources.size]

    def after(self, sources: Keys, moves: Sequence[Move]) -> Keys:
        """The states that the moves lead to, given a row for each of their sources in turn."""
        states, failing, offset = self.layout.states(sources), dict[int, int](), 0
        for move in moves:
            move.apply(states, offset, failing)
            offset += move.sources.size
        return self._settled(states, failing)

    def _draws(self, states: States) -> Iterator[tuple[int, Callable[[Indices], list[Move]]]]:
        for at, dependency in self._wiring.dependencies.items():
            yield states.live[at] & states.failed[dependency.trigger], partial(self._tossed, at)
        for event in self._doomable:
            yield states.undrawn[event], partial(self._drawn, event)

    def _tossed(self, at: int, sources: Indices) -> list[Move]:
        def apply(fires: bool, states: States, offset: int, failing: dict[int, int]) -> None:
            self._fire(at, states, ((1 << sources.size) - 1) << offset, fires)

        chance = self._wiring.dependencies[at].probability
        outcomes = ((True, chance), (False, float(1 - Fraction(repr(chance)))))  # from the digits as written
        return [Move(sources, np.full(sources.size, p), partial(apply, fires)) for fires, p in outcomes if p]

    def _drawn(self, event: int, sources: Indices) -> list[Move]:
        life = self._lives[event]
        owners, entries = spread(life.first, np.full(sources.size, life.end))

        def apply(states: States, offset: int, failing: dict[int, int]) -> None:
            self._enter(event, life.target[entries], states, offset, ended := dict[int, int]())
            states.doomed[event] |= ended[event]

        return [Move(sources[owners], life.weight[entries], apply)]

    def _together(self, states: States, planes: dict[int, int], every: int) -> Move:
        sources = states.where(every)
        chosen = {event: plane_of(states.mask(plane)[sources]) for event, plane in planes.items() if plane}

        def apply(states: States, offset: int, failing: dict[int, int]) -> None:
            for event, plane in chosen.items():
                failing[event] = failing.get(event, 0) | plane << offset

        return Move(sources, np.ones(sources.size), apply)

    def _timed(self, event: int, states: States, sources: Indices) -> Move:
        life, speeds = self._lives[event], np.ones(sources.size)
        for _, until, dormancy in self._waits[event]:
            speeds[~states.mask(states.started[until])[sources]] *= dormancy
        sources, speeds = sources[speeds > 0], speeds[speeds > 0]
        phases = np.zeros(sources.size, np.intp)
        for digit in range(life.digits):
            phases |= states.mask(states.place[digit][event])[sources].astype(np.intp) << digit
        owners, entries = spread(life.first, phases)
        return Move(
            sources[owners], speeds[owners] * life.weight[entries], partial(self._enter, event, life.target[entries])
        )

    def _enter(self, event: int, phases: Indices, states: States, offset: int, failing: dict[int, int]) -> None:
        life, others = self._lives[event], ~(((1 << phases.size) - 1) << offset)
        states.undrawn[event] &= others
        states.ageing[event] = states.ageing[event] & others | plane_of(life.can_leave(phases)) << offset
        for digit, row in enumerate(states.place[: life.digits]):
            row[event] = row[event] & others | plane_of(phases >> digit & 1 > 0) << offset
        failing[event] = failing.get(event, 0) | plane_of(phases == life.end) << offset

    def _fire(self, at: int, states: States, plane: int, fires: bool = True) -> None:
        states.live[at] &= ~plane
        for event in self._wiring.dependencies[at].fails if fires else ():
            states.doomed[event] |= plane & states.live[event]

    def _settled(self, states: States, failing: dict[int, int]) -> Keys:
        wiring, known = self._wiring, None
        while failing or known != states.live:
            before, known = states.failed.copy(), states.live.copy()
            for event, plane in failing.items():
                states.failed[event] |= plane
                states.live[event] &= ~plane
                states.doomed[event] &= ~plane
            for event in wiring.events:
                states.ageing[event] &= ~states.doomed[event]
                states.undrawn[event] &= ~states.doomed[event] & states.live[event]
                able = states.ageing[event] | states.undrawn[event] | states.doomed[event]
                states.live[event] &= able | any_of(states.live[at] for at in wiring.causes[event])
            gates.propagate(wiring, states, before, wiring.gates)
            gates.start_spares(wiring, states)
            if not wiring.dependencies and not self._doomable:
                break
            for at, (trigger, _, probability) in wiring.dependencies.items():
                if probability == 1 and (plane := states.live[at] & states.failed[trigger]):
                    self._fire(at, states, plane)
                states.live[at] &= states.live[trigger] | states.failed[trigger]
            failing = self._uncontested(states)
        forget(wiring, states, self._rows_of)
        self._symmetry.sort(states)
        return self.layout.keys(states)

    def _uncontested(self, states: States) -> dict[int, int]:
        """The events that are due to fail now, and reach no order-sensitive gate that another due failure reaches."""
        wiring = self._wiring
        if not any(states.doomed):
            return {}
        due = {event: states.doomed[event] | states.undrawn[event] for event in self._doomable}
        due |= {at: states.live[at] & states.failed[each.trigger] for at, each in wiring.dependencies.items()}
        once, twice, watching = (dict.fromkeys(wiring.order_sensitive.values(), 0) for _ in range(3))
        for each, plane in due.items():
            for number in self._reaches[each] if plane else ():
                twice[number] |= once[number] & plane
                once[number] |= plane
        for at, number in wiring.order_sensitive.items():
            watching[number] |= states.all if at in wiring.spare_gates else states.live[at]
        for at in wiring.restrictions:  # it may hold the event back, even if nothing else is due
            twice[at] = states.all
        contested = {number: twice[number] & watching[number] for number in twice}
        free = {e: states.doomed[e] & ~any_of(contested[number] for number in self._senses[e]) for e in self._doomable}
        return {event: plane for event, plane in free.items() if plane}
