"""Availability at given times, by simulation."""

from functools import partial
from typing import NamedTuple

import numpy as np

from relcalc.backends.montecarlo import intervals
from relcalc.backends.montecarlo.events.machine import machine_of
from relcalc.backends.montecarlo.events.state import FAR
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.backends.montecarlo.sampling_plan import sampling_plan_for
from relcalc.backends.protocol import Sampling
from relcalc.errors import UnsolvableError
from relcalc.model.node import Node
from relcalc.numerics.arrays import Array
from relcalc.numerics.times import SNAP


class PointAvailability(NamedTuple):
    availability: float
    unavailability: float
    error: float


def points(node: Node, times: list[float], sampling: Sampling) -> dict[float, PointAvailability]:
    """At rising times, from histories that begin at the true start."""
    if not times:
        return {}
    plan = sampling_plan_for(node, sampling, purpose=4, by_events=True)
    try:
        down = plan.total(partial(_count_down, times))
    except UnsolvableError:
        message = f"simulating {node.label} up to time {times[-1]:g} takes too many events for the work limit"
        hint = "ask for an earlier time or fewer samples, or use --method exact or --method phasetype"
        raise UnsolvableError(message, node.place, hint) from None
    n = plan.done
    rows = zip(((n - down) / n).tolist(), (down / n).tolist(), intervals.of_share(down, n).tolist(), strict=True)
    return dict(zip(times, map(PointAvailability._make, rows), strict=True))


def _count_down(times: list[float], sampler: Sampler, node: Node, n: int) -> Array:
    """How many histories are down at each of the rising times."""
    machine = machine_of(node)
    state, counts = machine.start(sampler, n), np.zeros(len(times))
    for place, time in enumerate(times):
        while time >= 0 and not machine.step(sampler, state, min(time * (1 + SNAP), FAR))[1].all():
            pass
        counts[place] = n - np.count_nonzero(state.up[machine.root])
    return counts
