"""The point masses and the kinks of a renewal process: those of the first time, plus any number of cycles."""

import heapq
import math

import numpy as np

from relcalc import limits
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Breaks, Lifetime, merged
from relcalc.lifetimes.redundancy.kinks import live_breaks
from relcalc.numerics.arrays import Array
from relcalc.numerics.times import SNAP, Times

_FAINTEST = 1e-40  # a point mass that is this small beside the largest starts no further ones
_SMOOTH = 8.5  # a kink of higher order is as good as smooth to a polynomial of the solver's degree
_ORDERS_PER_DECADE = 0.7  # so a kink twelve decades weaker than the first is as good as smooth too
_MOST_KINKS = 120  # the sharpest are kept, and the solver finds the rest by shortening its steps


def instant_share(cycle: Lifetime) -> float:
    """The chance of a cycle that takes no time."""
    return float(cycle.at(Times.of(0.0)).failure[0])


def point_masses(first: Lifetime, cycle: Lifetime, until: float) -> tuple[Array, Array]:
    """The times up to `until` that hold a positive expected number of events, and those numbers."""
    gain, last = 1 / (1 - instant_share(cycle)), until * (1 + SNAP)
    steps = [(time, mass) for time, mass in np.transpose(cycle.atoms).tolist() if time > 0]
    waiting = [(time, mass) for time, mass in np.transpose(first.atoms).tolist() if time <= last]
    least = _FAINTEST * max((mass for _, mass in waiting), default=0.0)
    found: list[tuple[float, float]] = []
    while waiting:
        time, mass = heapq.heappop(waiting)
        while waiting and waiting[0][0] <= time * (1 + SNAP):
            mass += heapq.heappop(waiting)[1]
        found.append((time, mass * gain))
        if len(found) > limits.POINT_MASSES:
            raise UnsolvableError(f"it can fail at over {limits.POINT_MASSES:,} set times up to time {until:g}")
        for step, chance in steps:
            if time + step <= last and mass * gain * chance > least:
                heapq.heappush(waiting, (_after(time, step), mass * gain * chance))
    times, masses = np.array(found).reshape(-1, 2).T
    return times, masses


def _after(time: float, step: float) -> float:
    """The sum, without the rounding that a long run of equal steps would gather."""
    count = round((time + step) / step)
    return count * step if abs(count * step - time - step) <= SNAP * (time + step) else time + step


def kinks(first: Lifetime, cycle: Lifetime) -> Breaks:
    """The breaks of the expected number of events, as far as they are sharp and strong enough to matter."""
    steps = [(time, order, _smoothness(cycle, time, order)) for time, order in live_breaks(cycle).items() if time > 0]
    starts = live_breaks(first)
    waiting = [(order, time, order) for time, order in starts.items()]
    heapq.heapify(waiting)
    found: Breaks = {}
    while waiting and len(found) < _MOST_KINKS:
        smoothness, time, order = heapq.heappop(waiting)
        if len(more := merged([*found.items(), (time, order)])) > len(found):
            for step, rise, cost in steps:
                if smoothness + cost < _SMOOTH:
                    heapq.heappush(waiting, (smoothness + cost, time + step, order + rise))
        found = more
    return merged([*found.items(), *starts.items()])


def _smoothness(cycle: Lifetime, time: float, order: float) -> float:
    """The order of a break, raised if the cycle has little mass up to twice its time."""
    mass = float(cycle.at(Times.of(2 * time)).failure[0])
    return max(order, -_ORDERS_PER_DECADE * math.log10(mass + 1e-300))
