"""Passing over many harmless failures at once.

In a dependable system nearly every failure is repaired before the next. While that lasts the components do not meet,
so the lives and repairs of each are drawn in bulk, and the history moves to the first failure that may matter.
The choice of that moment looks only at lives and repairs that have begun by then, so dropping the rest is no bias.
"""

import math
from functools import cached_property

import numpy as np

from relcalc.backends.montecarlo.events.banks import Bank, banks_of
from relcalc.backends.montecarlo.events.machine import Machine
from relcalc.backends.montecarlo.events.state import FAR, State
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.backends.montecarlo.source import CALL
from relcalc.numerics.arrays import Indices, Mask

_MOST_LEAVES = 256
_CELLS = 2**19  # failures drawn in one skip, over all histories
_FIRST_SPAN = 16  # failures in each history
_FIRST_PAUSE = 24  # turns


class CycleSkipper:
    """Tunes the length of its skips, and pauses while they do not pay."""

    def __init__(self, sampler: Sampler, machine: Machine) -> None:
        self._sampler, self._machine = sampler, machine
        self._span = float(_FIRST_SPAN)
        self._pause = self._wait = _FIRST_PAUSE if machine.leaves <= _MOST_LEAVES else math.inf

    def skip(self, state: State) -> bool:
        """Advance the histories in which everything works. Returns False while skipping is paused."""
        if self._wait > 0 or not self._banks:
            self._wait -= 1
            return False
        sampler, machine = self._sampler, self._machine
        histories = np.flatnonzero(state.up[: machine.leaves].all(axis=0))
        span, before = min(self._span, _CELLS / state.histories), sampler.spent
        passed, unhindered = self._skip(state, histories, span) if histories.size else (0.0, 0.0)
        self._span = span * 2 if unhindered > 0.7 else max(span / 2, 1.0) if unhindered < 0.35 else span
        step = machine.work + CALL * machine.calls / state.histories
        if 2 * passed * step < sampler.spent - before and (self._span <= span or 2 * span > _CELLS / state.histories):
            self._pause = self._wait = 1.5 * self._pause
        return True

    @cached_property
    def _banks(self) -> list[Bank]:
        return banks_of(self._sampler, self._machine)

    @cached_property
    def _critical(self) -> Mask:
        """The leaves whose failure alone fails the system."""
        machine = self._machine
        trial = machine.start(self._sampler, machine.leaves)
        trial.up[: machine.leaves] = ~np.eye(machine.leaves, dtype=bool)
        machine.update(self._sampler, trial)
        return np.asarray(~trial.up[machine.root])

    def _skip(self, state: State, histories: Indices, span: float) -> tuple[float, float]:
        """The number of failures passed over, and the share of histories that used up what was drawn for them."""
        banks, n = self._banks, len(histories)
        window = span / (sum(bank.rate * bank.places for bank in banks) or 1.0)
        drawn = [bank.draw(state, histories, math.ceil(window * bank.rate) + 1) for bank in banks]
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
            critical = self._critical[bank.leaves[: bank.places]]
            stop = np.minimum(stop, failed[:, critical, 0].min(axis=1, initial=np.inf))
        cycles = [bank.land(state, histories, *times, stop).sum() for bank, times in zip(banks, drawn, strict=True)]
        state.now[histories] += stop
        state.turn += 1
        self._machine.update(self._sampler, state)
        return float(sum(cycles)), float(np.mean(stop == used_up))
