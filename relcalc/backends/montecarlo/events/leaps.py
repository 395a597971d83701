"""Passing over many harmless failures at once.

In a dependable system nearly every failure is repaired before the next. While that lasts the components do not meet,
so the lives and repairs of each are drawn in bulk, and the history moves to the first failure that may matter.
The choice of that moment looks only at lives and repairs that have begun by then, so dropping the rest is no bias.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from relcalc.backends.montecarlo import laws
from relcalc.backends.montecarlo.events.machine import Machine
from relcalc.backends.montecarlo.events.state import FAR, PLACE, State
from relcalc.backends.montecarlo.source import CALL
from relcalc.model.laws import Law
from relcalc.numerics.arrays import Array, Indices, Mask

if TYPE_CHECKING:
    from relcalc.backends.montecarlo.sampler import Sampler

_MOST_LEAVES = 256
_CELLS = 2**19  # failures drawn in one leap, over all histories
_FIRST_SPAN = 16  # failures in each history
_FIRST_PAUSE = 24  # turns


class _Bank(NamedTuple):
    """Leaves with one life and one repair time."""

    life: Law
    repair: Law
    leaves: Indices
    critical: Mask  # its failure alone fails the system
    rate: float  # of failures of each, roughly


class Leaper:
    """Tunes the length of its leaps, and pauses while they do not pay."""

    def __init__(self, sampler: Sampler, machine: Machine) -> None:
        self._sampler, self._machine = sampler, machine
        self._banks: list[_Bank] = []
        self._span = float(_FIRST_SPAN)
        layout = machine.layout
        is_plain = layout.clocks == 1 and not layout.hazards
        self._pause = self._wait = _FIRST_PAUSE if is_plain and machine.leaves <= _MOST_LEAVES else math.inf

    def leap(self, state: State) -> bool:
        """Move on the histories in which everything works. False during a pause."""
        if self._wait > 0:
            self._wait -= 1
            return False
        sampler, machine = self._sampler, self._machine
        self._banks = self._banks or _banks(sampler, machine)
        histories = np.flatnonzero(state.up[: machine.leaves].all(axis=0))
        span, before = min(self._span, _CELLS / state.histories), sampler.spent
        passed, unhindered = self._leap(state, histories, span) if histories.size else (0.0, 0.0)
        self._span = span * 2 if unhindered > 0.7 else max(span / 2, 1.0) if unhindered < 0.35 else span
        step = machine.work + CALL * machine.calls / state.histories
        if 2 * passed * step < sampler.spent - before and (self._span <= span or 2 * span > _CELLS / state.histories):
            self._pause = self._wait = 1.5 * self._pause
        return True

    def _leap(self, state: State, histories: Indices, span: float) -> tuple[float, float]:
        """The number of failures passed over, and the share of histories that used up what was drawn for them."""
        banks, n = self._banks, len(histories)
        window = span / (sum(bank.rate * len(bank.leaves) for bank in banks) or 1.0)
        drawn = [self._draw(state, histories, bank, math.ceil(window * bank.rate) + 1) for bank in banks]
        failures, restorals = (
            np.sort(np.concatenate([times[which].reshape(n, -1) for times in drawn], axis=1), kind="stable")
            for which in (0, 1)
        )
        self._sampler.spend(4 * failures.size + 10 * n * self._machine.leaves, 30 + 25 * len(banks))
        overlaps = np.ones(failures.shape, dtype=bool)
        overlaps[:, :-1] = (failures[:, 1:] < restorals[:, :-1]) | (failures[:, 1:] == failures[:, :-1])
        used_up = np.min([failed[:, :, -1].min(axis=1) for failed, _ in drawn], axis=0)
        stop = np.minimum(failures[np.arange(n), overlaps.argmax(axis=1)], np.minimum(used_up, FAR))
        for bank, (failed, _) in zip(banks, drawn, strict=True):
            stop = np.minimum(stop, failed[:, bank.critical, 0].min(axis=1, initial=np.inf))
        passed = sum(self._land(state, histories, bank, *times, stop) for bank, times in zip(banks, drawn, strict=True))
        state.now[histories] += stop
        state.turn += 1
        self._machine.update(self._sampler, state)
        return passed, float(np.mean(stop == used_up))

    def _draw(self, state: State, histories: Indices, bank: _Bank, cycles: int) -> tuple[Array, Array]:
        """From now, the times of each leaf's next failures and restorals: [history, leaf, cycle]."""
        shape = (len(histories), len(bank.leaves), cycles)
        lives = laws.draw(self._sampler, bank.life, math.prod(shape)).reshape(shape)
        repairs = laws.draw(self._sampler, bank.repair, lives.size).reshape(shape)
        lives[:, :, 0] = state.left[np.ix_(bank.leaves, histories)].T
        lives[:, :, 1:] += repairs[:, :, :-1]
        failures = lives.cumsum(axis=2)
        return failures, failures + repairs

    def _land(
        self, state: State, histories: Indices, bank: _Bank, failures: Array, restorals: Array, stop: Array
    ) -> int:
        moment = stop[:, None, None]
        cycle = ((failures < moment) & (restorals <= moment)).sum(axis=2, keepdims=True)
        failure, restoral = (np.take_along_axis(times, cycle, axis=2) - moment for times in (failures, restorals))
        cells = np.ix_(bank.leaves, histories)
        state.up[cells] = (failure > 0)[:, :, 0].T
        state.left[cells] = np.where(failure > 0, failure, restoral)[:, :, 0].T
        state.tickets[cells] = state.turn + 1 + PLACE * bank.leaves[:, None]
        return int(cycle.sum())


def _banks(sampler: Sampler, machine: Machine) -> list[_Bank]:
    trial = machine.start(sampler, machine.leaves)
    trial.up[: machine.leaves] = ~np.eye(machine.leaves, dtype=bool)
    machine.update(sampler, trial)
    banks = []
    for (life, repair), leaves in machine.banks.items():
        mean = float(np.mean(laws.draw(sampler, life, 256) + laws.draw(sampler, repair, 256)))
        banks.append(_Bank(life, repair, np.array(leaves), ~trial.up[machine.root, leaves], 1 / mean if mean else 0.0))
    return banks
