"""How the members of a group with spares take turns, which sets how slowly each of them ages."""

from typing import NamedTuple

import numpy as np

from relcalc.backends.montecarlo.events.spares import SparesGate
from relcalc.numerics.arrays import Array


class Turns(NamedTuple):
    slowness: Array  # of each member: the time that passes for each unit that it runs
    round: float  # the time in which each has its turn; 0 if the first always takes over again


def turns_of(gate: SparesGate, lives: Array, outages: Array) -> Turns:
    """From the rough mean life and outage of each member."""
    if gate.switch_back:
        needed = np.cumprod(np.append(1.0, np.fmin(outages / lives, 1.0)[:-1]))
        return Turns(1 / np.clip(needed + gate.dormancy[:, 0], 1e-100, 1.0), 0.0)
    total = float(lives[lives < np.inf].sum()) / gate.wanted
    return Turns(np.clip(np.nan_to_num(total / lives), 1.0, 1 / np.maximum(gate.dormancy[:, 0], 1e-6)), total)
