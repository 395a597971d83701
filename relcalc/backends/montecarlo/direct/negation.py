"""`not` of a member whose state is settled at time 0. Any other has no life, and is followed event by event."""

import numpy as np

from relcalc.backends.montecarlo.sampler import Sampler, Shared
from relcalc.model.groups import Negation
from relcalc.numerics.arrays import Array


def negation(sampler: Sampler, group: Negation, n: int, shared: Shared | None) -> Array:
    return np.where(sampler.lives(group.member, n, shared) > 0, 0.0, np.inf)
