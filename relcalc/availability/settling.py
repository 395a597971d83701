"""When a node has forgotten its start, so that its long-run figures hold at every later time."""

import numpy as np

from relcalc.availability.base import Availability
from relcalc.errors import UnsolvableError

SETTLED = 1e-6  # relative distance of the unavailability and the failure intensity from their limits
_PROBES = 2.0 ** ((np.arange(1, 33) * 0.6180339887) % 1)  # between a time and its double, in step with no cycle
_BATCH = 3  # doublings that are probed at once
_LATEST = 1e200


def settling_time(availability: Availability) -> float:
    """The time from which the long-run figures hold.

    They must hold for two mean cycles at least, since a life can show no failures for most of one.
    """
    _, down, frequency, *_ = availability.long_run
    if not frequency:
        return _time_to_rest(availability, down)
    start = settled = down / frequency / 4
    while start < 2 * max(settled, 1 / frequency):
        if start > _LATEST:
            raise UnsolvableError("its failures never settle at a steady rate")
        # Early doublings cost next to nothing, and late ones may each take a long solution further.
        count = max(int(np.log2(2 / frequency / start)), 1 if start * frequency > 32 else _BATCH)
        times = np.outer(start * 2.0 ** np.arange(count), _PROBES).ravel()
        (_, downs, error), (rates, rate_error) = availability.at(times), availability.intensity(times)
        far = (np.abs(downs - down) > SETTLED * down + error) | (
            np.abs(rates - frequency) > SETTLED * frequency + rate_error
        )
        start *= 2.0**count
        settled = max(settled, 1.1 * times[far].max(initial=0.0))
    return float(settled)


def _time_to_rest(availability: Availability, down: float) -> float:
    """For a node that stops failing."""
    times = np.geomspace(1 / _LATEST, _LATEST, 4001)
    moving = np.abs(availability.at(times).down - down) > SETTLED**2
    if moving[-1]:
        raise UnsolvableError("it takes too long to come to rest")
    return float(times[1:][moving[:-1]].max()) if moving.any() else 1.0
