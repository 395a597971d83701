"""Standby and cold spares without repair."""

import numpy as np

from relcalc.backends.montecarlo.sampler import Sampler, Shared
from relcalc.backends.montecarlo.structures import kth_largest
from relcalc.model.groups import ColdSpare, Standby
from relcalc.model.node import Node
from relcalc.numerics.arrays import Array
from relcalc.numerics.times import SNAP


def standby(sampler: Sampler, group: Standby, n: int, shared: Shared | None) -> Array:
    end = np.zeros(n)
    switching = np.ones(n, dtype=bool)  # no switch-over has failed yet
    for entry, (member, dormancy) in enumerate(zip(group.members, group.dormancy, strict=True)):
        lives = sampler.copies(member, n)
        if not entry:
            end, lives = end + lives[0], lives[1:]
        lives = _started(sampler, member.node, lives)
        if not dormancy and group.switch == 1:
            end += lives.sum(axis=0)
            continue
        sampler.spend(1.5 * lives.size, 8 * len(lives))
        for life in lives:
            used = dormancy * end if dormancy else 0.0
            called = switching & (life > used * (1 + SNAP))
            if group.switch < 1:
                switching &= ~called | (sampler.random.random(n) < group.switch)
            end = np.where(called & switching, end + (life - used), end)
    return end


def cold_spare(sampler: Sampler, group: ColdSpare, n: int, shared: Shared | None) -> Array:
    ends = sampler.copies(group.members[0], n)  # of the units that run
    if not group.spares:
        return kth_largest(ends, group.k)
    sampler.spend(ends.size)
    if not group.at_once and group.n > group.k:  # the first n - k failures call no spare
        ends = np.partition(ends, group.n - group.k, axis=0)[group.n - group.k :]
    spares = _started(sampler, group.spare, sampler.copies(group.members[1], n))
    if len(ends) == 1 and group.switch == 1:
        return np.asarray(ends[0] + spares.sum(axis=0))
    places, histories = np.ascontiguousarray(ends.T), np.arange(n)
    sampler.spend(spares.size * (3 + 0.05 * len(ends)), 4 * len(spares))
    stopped = np.full(n, np.inf)  # the time of the first switch-over that fails
    for life in spares:
        first = places.argmin(axis=1)
        if group.switch < 1:
            fails = (life > 0) & (sampler.random.random(n) >= group.switch)
            stopped = np.where(fails, np.minimum(stopped, places[histories, first]), stopped)
        places[histories, first] += life
    return np.asarray(np.minimum(kth_largest(places.T, group.k), stopped))


def _started(sampler: Sampler, spare: Node, lives: Array) -> Array:
    """A spare that will not start is passed over, just as one that is failed from the start."""
    if not spare.start_failure:
        return lives
    sampler.spend(1.5 * lives.size, 3)
    return np.where(sampler.random.random(lives.shape) < spare.start_failure, 0.0, lives)
