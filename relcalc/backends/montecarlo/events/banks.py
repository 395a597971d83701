"""The next many failures of like components, drawn in bulk on the assumption that no two overlap.

Times are counted from each history's present, in arrays of [history, place, cycle].
"""

import math

import numpy as np

from relcalc.backends.montecarlo import laws
from relcalc.backends.montecarlo.events.machine import Machine
from relcalc.backends.montecarlo.events.spares import SparesGate
from relcalc.backends.montecarlo.events.state import PLACE, State
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.model.laws import Law
from relcalc.numerics.arrays import Array, Indices


class Bank:
    """Leaves with one life and one repair time, all running. Each is a place, whose next life starts on repair."""

    def __init__(self, sampler: Sampler, spells: tuple[Law, Law], leaves: list[int]) -> None:
        self._sampler, self._spells, self.leaves = sampler, spells, np.array(leaves)
        self.places = len(leaves)
        mean = sum(float(laws.draw(sampler, law, 256).mean()) for law in spells)
        self.rate = 1 / mean if mean else 0.0  # of failures in each place, roughly

    def running(self, state: State, histories: Indices) -> Indices:
        """The leaf in each place."""
        return np.broadcast_to(self.leaves, (len(histories), self.places))

    def draw(self, state: State, histories: Indices, cycles: int) -> tuple[Array, Array]:
        """The times of failure, and of the end of each repair."""
        shape = (len(histories), self.places, cycles)
        lives, repairs = (laws.draw(self._sampler, law, math.prod(shape)).reshape(shape) for law in self._spells)
        lives[:, :, 0] = state.left[self.running(state, histories), histories[:, None]]
        failures = self._gaps(lives, repairs).cumsum(axis=2)
        return failures, failures + repairs

    def land(self, state: State, histories: Indices, failures: Array, restorals: Array, stop: Array) -> Indices:
        """Put the leaves as they are at `stop`. Returns the cycle that each place has reached."""
        moment = stop[:, None, None]
        cycle: Indices = ((failures < moment) & (restorals <= moment)).sum(axis=2, keepdims=True)
        failure, restoral = ((np.take_along_axis(times, cycle, 2) - moment)[:, :, 0] for times in (failures, restorals))
        leaves = self.running(state, histories)
        cells = leaves, histories[:, None]
        state.up[cells], state.left[cells] = failure > 0, np.where(failure > 0, failure, restoral)
        if state.tickets.size:
            state.tickets[cells] = state.turn + 1 + PLACE * leaves
        return cycle

    def _gaps(self, lives: Array, repairs: Array) -> Array:
        lives[:, :, 1:] += repairs[:, :, :-1]
        return lives


class Relay(Bank):
    """A cold standby of like leaves: one place, whose next life starts on failure. Which leaf runs does not matter."""

    def __init__(self, sampler: Sampler, spells: tuple[Law, Law], leaves: list[int], gate: SparesGate) -> None:
        super().__init__(sampler, spells, leaves)
        self.places, self._roles = 1, gate.roles

    def running(self, state: State, histories: Indices) -> Indices:
        return self._in_line(state, histories, 0)[:, None]

    def land(self, state: State, histories: Indices, failures: Array, restorals: Array, stop: Array) -> Indices:
        cycle = super().land(state, histories, failures, restorals, stop)
        # The life of a spare that starts at this moment may be why the history stopped here, so it must be kept.
        starting = ~state.up[self._in_line(state, histories, 0), histories]
        rows = np.flatnonzero(starting & (cycle[:, 0, 0] + 1 < failures.shape[2]))
        spares = self._in_line(state, histories[rows], 1)
        state.left[spares, histories[rows]] = failures[rows, 0, cycle[rows, 0, 0] + 1] - stop[rows]
        return cycle

    def _in_line(self, state: State, histories: Indices, place: int) -> Indices:
        self._sampler.spend(len(histories) * (2 + len(self.leaves)), 4)
        return np.asarray(self.leaves[state.memory[self._roles, histories].argsort(axis=0)[place]])

    def _gaps(self, lives: Array, repairs: Array) -> Array:
        return lives


def banks_of(sampler: Sampler, machine: Machine) -> list[Bank]:
    """Empty unless nothing but the overlap of two failures makes the leaves affect each other."""
    layout = machine.layout
    relays = [gate for gate in layout.gates if isinstance(gate, SparesGate) and _is_relay(gate, machine)]
    if (
        layout.hazards
        or layout.triggers
        or machine.is_serviced
        or layout.clocks > 1 + sum(gate.size for gate in relays)
    ):
        return []
    banks = list[Bank]()
    for spells, leaves in machine.banks.items():
        free = set(leaves)
        for gate in relays:
            members = np.arange(machine.leaves)[gate.members].tolist()
            if members[0] in free:
                banks.append(Relay(sampler, spells, members, gate))
                free.difference_update(members)
        if free:
            banks.append(Bank(sampler, spells, sorted(free)))
    return banks


def _is_relay(gate: SparesGate, machine: Machine) -> bool:
    if not isinstance(gate.members, slice) or gate.size < 2 or gate.n > 1 or gate.switch < 1 or gate.dormancy.any():
        return False
    if gate.switch_back or gate.start_failures.any():
        return False
    node, *others = {leaf.node for leaf in machine.layout.leaves[gate.members]}
    # A life of zero would fail a spare while it waits.
    return isinstance(node.body, Law) and not node.body.may_start_failed and not others and not node.age
