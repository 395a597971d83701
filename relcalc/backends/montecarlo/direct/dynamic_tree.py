"""Dynamic trees, followed failure by failure for any laws. Rows are events or gates, and columns are histories.

Each event draws its whole life at the start, and uses it up at the speed that the state of the tree allows.
"""

from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np

from relcalc.backends.montecarlo.sampler import Sampler, Shared
from relcalc.model.groups import DynamicTree
from relcalc.model.groups.dynamic_tree import Gate, GateKind
from relcalc.numerics.arrays import Array, Indices, Mask
from relcalc.numerics.times import SNAP
from relcalc.structure.dynamic.wiring import Wiring


def dynamic_tree(sampler: Sampler, tree: DynamicTree, n: int, shared: Shared | None) -> Array:
    """Failures that are due at one instant come in a random order, unless the tree has them come together."""
    left = sampler.together(tree.members, n, shared).copy()
    chances = np.array([dependency.probability for dependency in tree.dependencies])
    fires = sampler.random.random((chances.size, n)) < chances[:, None]
    return _Histories(sampler, tree).ends(left, fires)


def rows(tree: DynamicTree) -> float:
    return 6.0 * len(tree.members) + 2.0 * len(tree.gates) + len(tree.dependencies)


class _State(NamedTuple):
    failed: Mask
    out_of_order: Mask  # of a priority gate
    taken: Mask  # of a spare
    using: Indices  # the position of each spare gate's input

    def copy(self) -> Self:
        return type(self)(*(array.copy() for array in self))  # type: ignore[arg-type]


class _Histories:
    def __init__(self, sampler: Sampler, tree: DynamicTree) -> None:
        self._sampler, self._tree = sampler, tree
        self._wiring = wiring = Wiring(tree)
        self._rows = {at: row for row, at in enumerate(wiring.spare_gates)}
        held = sorted({event for events in wiring.held_back.values() for event in events})
        self._above = {event: sorted(wiring.above(event)) for event in held}
        self._calls = 6 * (len(tree.gates) + sum(map(len, self._above.values()))) + 3 * wiring.size + 40
        tried = sum(map(wiring.inputs_of_all, self._above.values()))  # the rows that `_blocked` reads
        self._step_work = 0.8 * len(tree.members) + 0.004 * self._calls + 0.2 * tried  # for each history

    def ends(self, left: Array, fires: Mask) -> Array:
        tree, (events, n) = self._tree, left.shape
        failed, out_of_order, taken, started = np.zeros((4, events + len(tree.gates), n), dtype=bool)
        taken[[gate.inputs[0] for gate in self._wiring.spare_gates.values()]] = True
        state = _State(failed, out_of_order, taken, np.zeros((len(self._rows), n), np.intp))
        ends, histories, now = np.full(n, np.inf), np.arange(n), np.zeros(n)
        while histories.size:
            self._sampler.spend(self._step_work * histories.size, self._calls)
            for dependency, fired in zip(tree.dependencies, fires, strict=True):
                struck = fired & state.failed[dependency.trigger]
                for event in dependency.fails:
                    left[event, struck] = 0.0
            free = ~state.failed[:events] & ~self._blocked(state)
            speed = self._speeds(state, started) * free
            delays = np.where(free & (left <= 0), 0.0, np.where(speed > 0, left / speed, np.inf))
            delay = delays.min(axis=0)
            going = np.isfinite(delay)
            now += delay
            due = (delays <= delay + SNAP * now * (delay > 0)) & going
            left = np.where(due, 0.0, left - speed * np.where(going, delay, 0.0))
            before = state.failed.copy()
            state.failed[:events] |= due if tree.simultaneous else self._one_of(due)
            self._settle(state, before, self._wiring.gates)
            ends[histories[state.failed[tree.top]]] = now[state.failed[tree.top]]
            if not (going := going & ~state.failed[tree.top]).all():
                state = _State(*(array.compress(going, axis=1) for array in state))
                left, fires, started = (array.compress(going, axis=1) for array in (left, fires, started))
                histories, now = histories[going], now[going]
        return ends

    def _one_of(self, due: Mask) -> Mask:
        (tied,) = np.nonzero(due.sum(axis=0) > 1)
        chosen = (self._sampler.random.random((len(due), tied.size)) + due[:, tied]).argmax(axis=0)
        due[:, tied] = False
        due[chosen, tied] = True
        return due

    def _speeds(self, state: _State, started: Mask) -> Array:
        known = -1
        while known < (count := int(started.sum())):
            known = count
            for at, gate in reversed(self._wiring.spare_gates.items()):
                running = True if gate.part_of is None else started[gate.part_of]
                for place, spare in enumerate(gate.inputs):
                    started[spare] |= (state.using[self._rows[at]] == place) & running
        speeds = np.ones((len(self._tree.members), started.shape[1]))
        for event, until, dormancy in self._tree.waits:
            speeds[event] *= np.where(started[until], 1.0, dormancy)
        return speeds

    def _blocked(self, state: _State) -> Mask:
        """Whether each event's failure, if it came now, would break a sequence or an exclusion."""
        wiring, blocked = self._wiring, np.zeros_like(state.failed[: len(self._tree.members)])
        trial = state.copy() if self._above else state
        for event, above in self._above.items():
            gates = [at for at in above if at in wiring.gates]
            trial.failed[event] = True
            self._settle(trial, state.failed, gates)
            for inputs, exclusive in (wiring.restrictions[at] for at in above if at in wiring.restrictions):
                down = trial.failed[list(inputs)]
                blocked[event] |= down.sum(axis=0) > 1 if exclusive else (down[1:] & ~down[:-1]).any(axis=0)
            spare_gates = [at for at in gates if at in self._rows]
            spares = [spare for at in spare_gates for spare in wiring.gates[at].inputs]
            changed = [event, *gates], gates, spares, [self._rows[at] for at in spare_gates]
            for tried, true, which in zip(trial, state, changed, strict=True):
                tried[which] = true[which]
        return blocked

    def _settle(self, state: _State, before: Mask, gates: Iterable[int]) -> None:
        for at in gates:
            gate = self._wiring.gates[at]
            down = state.failed[list(gate.inputs)]
            match gate.kind:
                case GateKind.VOTE:
                    state.failed[at] = down.sum(axis=0, dtype=np.int32) >= gate.needed
                case GateKind.PRIORITY_AND:
                    earlier = before[list(gate.inputs)] if gate.strict else down
                    state.out_of_order[at] |= (down[1:] & ~earlier[:-1]).any(axis=0)
                    state.failed[at] = down.all(axis=0) & ~state.out_of_order[at]
                case GateKind.PRIORITY_OR:
                    first = state.failed[at] if gate.strict else down[0]
                    state.out_of_order[at] |= down[1:].any(axis=0) & ~first
                    state.failed[at] = down[0] & ~state.out_of_order[at]
                case GateKind.SPARE:
                    state.failed[at] = self._exhausted(gate, down, state.using[self._rows[at]], state.taken)

    def _exhausted(self, gate: Gate, down: Mask, using: Indices, taken: Mask) -> Mask:
        moving = np.zeros(using.size, dtype=bool)
        for place, spare in enumerate(gate.inputs):
            here = using == place
            passes = here & (down[place] | (moving & taken[spare]))
            taken[spare] |= here & ~passes
            using += passes
            moving = passes
        return np.asarray(using == len(gate.inputs))
