"""Histories that start late in a system's life, so that the events before then need not be followed.

Only the parts that wear out remember so far back. Each is given the age that a history of its own has led to, and the
rest of the system catches up in a warm-up of a few repair times.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relcalc.backends.montecarlo import laws
from relcalc.backends.montecarlo.events.spells import Leaf
from relcalc.backends.montecarlo.events.state import State
from relcalc.backends.montecarlo.rare.cumulative_hazards import cumulative_hazard
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.numerics.arrays import Array


class Wearing(NamedTuple):
    """Like leaves that wear out and are repaired."""

    leaf: Leaf
    rows: tuple[int, ...]
    cycle: float  # the mean time from one failure to the next
    memory: float  # after which the distribution of its age changes no more

    def chance_to_fail_by(self, time: float) -> float:
        hazard, age = cumulative_hazard(self.leaf.life), self.leaf.node.age
        assert hazard is not None
        before, after = hazard.at(np.array([age, age + time]))
        return float(np.nan_to_num(-np.expm1(before - after), nan=1.0))


def start_late(sampler: Sampler, state: State, wearing: Sequence[Wearing], times: Array) -> None:
    """Age these leaves of new histories by a time for each history. One that would be in repair is new."""
    for leaf, own, _, memory in wearing:
        rows = list(own)
        now = np.tile(np.minimum(times, memory), len(rows))
        born, ends = np.full(now.size, -leaf.node.age), state.left[rows].ravel()
        failed = np.flatnonzero(ends <= now)
        while failed.size:
            sampler.spend(3 * failed.size, 10)
            born[failed] = np.minimum(ends[failed] + laws.draw(sampler, leaf.repair, failed.size), now[failed])
            ends[failed] = born[failed] + laws.draw(sampler, leaf.life, failed.size)
            failed = failed[(ends[failed] <= now[failed]) & (born[failed] < now[failed])]
        state.left[rows], state.age[rows] = (each.reshape(len(rows), -1) for each in (ends - now, now - born))
