"""The stretch of time that one simulation measures, and what it counts there."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relcalc.backends.montecarlo.events.machine import Machine
from relcalc.backends.montecarlo.events.state import State
from relcalc.backends.montecarlo.rare.cumulative_hazards import INSTANT
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.numerics.arrays import Array, Indices, Mask

_AFTER = 1 + 2e-13  # a time is read this much later, so that a sum of fixed times that should equal it has passed

# The rows of the scores. A column is an edge of the window, or the cell that ends there.
FAILURES = 0  # of the system
UNSAFE = 1  # those of them that known faults alone would not have caused
DOWNTIME = 2
DOWN = 3  # at the edge
ENDED = 4  # the plain histories that ended with their first failure; the first column holds all the earlier ones
ROWS = 5


class Target(Enum):
    FIRST_FAILURE = "a history ends when the system fails"
    POINTS = "only the states at the edges are wanted"
    SPAN = "failures and downtime from the first edge to the last"
    LONG_RUN = "the same, for histories that start near their long run"


class LateStart(NamedTuple):
    """Each history starts at a time drawn evenly from `earliest` to `latest`, which its own clock calls 0."""

    earliest: float
    latest: float


@dataclass(frozen=True)
class Window:
    target: Target
    times: tuple[float, ...]  # of the edges, rising
    checked: tuple[int, ...] = (-1,)  # the edges up to which the figures should reach the aim
    late_start: LateStart | None = None

    @property
    def latest(self) -> float:
        """The greatest age of the system that a history may reach."""
        return self.end + (self.late_start.latest if self.late_start else 0.0)

    @cached_property
    def edges(self) -> Array:
        return np.asarray(np.array(self.times) * _AFTER + 1e10 * INSTANT)

    @property
    def end(self) -> float:
        return float(self.edges[-1])

    def distance(self, now: Array) -> Array:
        """The time until anything is counted."""
        if self.target is Target.POINTS:
            return np.maximum(self.edges[np.searchsorted(self.edges[:-1], now, side="right")] - now, 0.0)
        return np.maximum(self.edges[0] - now, 0.0) if self.times[0] else np.zeros_like(now)

    def next_stop(self, now: Array, shortest: float, longest: float) -> Array:
        """Steps shorten as they near an edge, since a failure matters the more, the nearer to it that it comes."""
        edges = self.edges if self.target is Target.POINTS else self.edges[[0, -1] if self.times[0] else [-1]]
        edge = edges[np.searchsorted(edges[:-1], now, side="right")]
        distance = self.distance(now)
        step = np.where(distance > 0, np.clip(distance / 2, min(shortest, longest), longest), longest)
        return np.minimum(np.maximum(now + step, now * _AFTER), edge)


class Scores:
    """Weighted sums, for each batch of histories."""

    def __init__(self, machine: Machine, window: Window, batches: int) -> None:
        self._machine, self._window = machine, window
        self._sums = np.zeros((ROWS, batches, len(window.edges) + 1))
        self.grand_totals = np.zeros(ROWS)  # over all batches and edges so far
        self._is_tested = np.array([bool(leaf.node.test) for leaf in machine.layout.leaves])[:, None]

    def add_step(
        self, sampler: Sampler, state: State, before: Array, was_up: Mask, weights: Array, batches: Indices
    ) -> None:
        """Of histories that have just moved on from the times `before`."""
        edges, now = self._window.edges, state.now
        sampler.spend(0.5 * state.histories, 8)
        if (failed := np.flatnonzero(was_up & ~state.up[self._machine.root] & (weights > 0))).size:
            sampler.spend(5 * failed.size, 10)
            self.add(FAILURES, now[failed], weights[failed], batches[failed])
            if self._machine.spells.tests and self._window.target is not Target.FIRST_FAILURE:
                failed = failed[self._is_unsafe(sampler, state.take(failed))]
            self.add(UNSAFE, now[failed], weights[failed], batches[failed])
        if (down := np.flatnonzero(~was_up & (now >= edges[0]) & (weights > 0))).size:
            sampler.spend(8 * down.size, 20)
            start, end, weights, batches = before[down], now[down], weights[down], batches[down]
            self.add(DOWNTIME, end, weights * (end - np.maximum(start, edges[0])), batches)
            # The state holds at the edges after `start`, up to and with `end`; `totals` adds up these differences.
            first, past = (np.searchsorted(edges, times, side="right") for times in (start, end))
            crosses = past > first
            self.grand_totals[DOWN] += (weights * (past - first)).sum()
            np.add.at(self._sums[DOWN], (batches[crosses], first[crosses]), weights[crosses])
            np.add.at(self._sums[DOWN], (batches[crosses], past[crosses]), -weights[crosses])

    def add(self, row: int, times: Array, weights: Array | float, batches: Indices) -> None:
        cells = np.searchsorted(self._window.edges, times)
        np.add.at(self._sums[row].reshape(-1), batches * self._sums.shape[2] + cells, weights)
        self.grand_totals[row] += (weights * ((cells > 0) | (not self._window.times[0]))).sum()

    def totals(self) -> Array:
        """By row, batch and edge."""
        sums = self._sums[:, :, :-1].copy()
        down = np.cumsum(sums[DOWN], axis=1)
        sums[DOWN] = np.where(down > 1e-12 * np.maximum.accumulate(down, axis=1), down, 0.0)  # the rest is rounding
        if self._window.times[0]:
            sums[[FAILURES, UNSAFE, DOWNTIME], :, 0] = 0.0
        return sums

    def _is_unsafe(self, sampler: Sampler, state: State) -> Mask:
        machine = self._machine
        sampler.spend(machine.work * state.histories, machine.calls)
        flags = state.up.copy()
        flags[: machine.leaves] |= state.hidden | (machine.spells.is_part[:, None] & ~self._is_tested)
        for row, gate in enumerate(machine.layout.gates, 1):
            flags[-row] = gate.tolerates(flags[gate.members], state, sampler)
        return np.asarray(flags[machine.root])
