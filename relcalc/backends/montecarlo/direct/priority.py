"""Priority groups of independent members."""

import numpy as np

from relcalc.backends.montecarlo.sampler import Sampler, Shared
from relcalc.model.groups import Priority
from relcalc.numerics.arrays import Array
from relcalc.numerics.times import SNAP


def priority(sampler: Sampler, group: Priority, n: int, shared: Shared | None) -> Array:
    lives = sampler.together(group.members, n, shared)
    sampler.spend(0.5 * lives.size, 6)
    earlier, later = (lives[:-1], lives[1:]) if group.needs_all else (lives[:1], lives[1:])
    in_order = earlier * (1 + SNAP) < later if group.strict else earlier <= later * (1 + SNAP)
    return np.where(in_order.all(axis=0), lives[-1 if group.needs_all else 0], np.inf)
