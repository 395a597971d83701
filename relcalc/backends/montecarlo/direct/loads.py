"""Added hazards without repair: load sharing and priority standby.

A member ends with its own life, or when the hazard added to it has reached its tolerance, an exponential variate.
No hazard is added before the member is installed.
"""

import numpy as np

from relcalc.backends.montecarlo.sampler import Sampler, Shared
from relcalc.model.groups import PriorityStandby, Voting
from relcalc.numerics.arrays import Array


def priority_standby(sampler: Sampler, group: PriorityStandby, n: int, shared: Shared | None) -> Array:
    end = np.zeros(n)
    for member in group.members:
        lives = sampler.copies(member, n)
        sampler.spend(1.5 * lives.size, 6 * len(lives))
        for life in lives:
            spell = sampler.random.standard_exponential(n) / group.active_rate if group.active_rate else np.inf
            end = np.maximum(end, np.minimum(life, np.maximum(end, member.node.installed_at) + spell))
    return end


def tolerances(sampler: Sampler, group: Voting, n: int) -> Array:
    """How much of (failed members × time) each member can bear."""
    sampler.spend(group.n * n, 4)
    rates = np.repeat(group.load_sharing, [copies for _, copies in group.members])[:, None]
    return np.where(rates > 0, sampler.random.standard_exponential((group.n, n)) / rates, np.inf)


def load_sharing(sampler: Sampler, group: Voting, lives: Array, tolerance: Array) -> Array:
    """The members fail one at a time, each failure hastening the rest."""
    installed = np.repeat([node.installed_at for node, _ in group.members], [copies for _, copies in group.members])
    lives, tolerance = lives.T.copy(), tolerance.T.copy()
    histories = np.arange(len(lives))
    ends, now = lives, np.zeros((len(lives), 1))
    for failed in range(group.n - group.k + 1):
        sampler.spend(lives.size + 4 * len(lives), 14)
        exposed_from = np.maximum(now, installed) if installed.any() else now
        if failed:
            ends = np.minimum(lives, exposed_from + tolerance / failed)
        first = ends.argmin(axis=1)
        now = ends[histories, first][:, None]
        if failed:
            exposure = np.where(now < np.inf, np.maximum(now - exposed_from, 0.0), 0.0)
            tolerance = np.maximum(tolerance - failed * exposure, 0.0)
        lives[histories, first] = tolerance[histories, first] = np.inf
    return now[:, 0]
