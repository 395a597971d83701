"""The beta factor without repair: one shock with survival S^b, and each member alone with survival S^(1 - b).

For a member whose S is not known, such as a group, the longest of N of its lives has survival S^p when N follows
Sibuya's law, E[z^N] = 1 - (1 - z)^p. N has no mean, so lives are drawn only while they can still change the outcome.
"""

from collections.abc import Callable

import numpy as np

from relcalc.backends.montecarlo.laws import weibull_at
from relcalc.backends.montecarlo.sampler import CELLS, Sampler
from relcalc.model.groups import Voting
from relcalc.model.laws import Exponential, Weibull
from relcalc.model.node import Node
from relcalc.numerics.arrays import Array, Indices

# The group's life without the shock, from its members' lives in the given histories.
Structure = Callable[[Array, Indices], Array]

_MOST_LIVES = 2.0**23  # stopping N here changes only the tail beyond a member's survival of 1e-7


def common_cause(sampler: Sampler, group: Voting, structure: Structure, n: int) -> Array:
    member = group.members[0].node
    if group.beta == 1:
        return sampler.lives(member, n)
    powers = np.array([group.beta] + [1 - group.beta] * group.n)[:, None]
    law = member.body
    if not isinstance(law, Exponential | Weibull) or member.age or member.replacement:
        return _from_longest_lives(sampler, member, powers, structure, n)
    sampler.spend(2 * powers.size * n, 6)
    hazard = sampler.random.standard_exponential((len(powers), n)) / powers
    lives = member.installed_at + (weibull_at(law, hazard) if isinstance(law, Weibull) else hazard / law.rate)
    return np.asarray(np.minimum(lives[0], structure(lives[1:], np.arange(n))))


def _from_longest_lives(sampler: Sampler, member: Node, powers: Array, structure: Structure, n: int) -> Array:
    shape = (len(powers), n)
    sampler.spend(15 * powers.size * n, 10)
    # Sibuya's law is the geometric one with a beta-distributed chance of stopping.
    stopping = sampler.random.beta(powers, 1 - powers, shape)
    counts = np.fmin(1 + np.floor(sampler.random.standard_exponential(shape) / -np.log1p(-stopping)), _MOST_LIVES)
    longest = sampler.lives(member, counts.size).reshape(shape).copy()
    ends, histories, drawn = np.empty(n), np.arange(n), 1
    while histories.size:
        sampler.spend(3 * counts.size, 20)
        known = np.where(counts <= drawn, longest, np.inf)
        ends[histories] = bound = np.minimum(known[0], structure(known[1:], histories))
        wanted = (counts > drawn) & (longest < bound)
        more = np.minimum(counts[wanted] - drawn, drawn).astype(np.intp)
        longest[wanted] = np.maximum(longest[wanted], _longest_of(sampler, member, more))
        going = wanted.any(axis=0)
        histories, counts, longest, drawn = histories[going], counts[:, going], longest[:, going], 2 * drawn
    return ends


def _longest_of(sampler: Sampler, member: Node, counts: Indices) -> Array:
    if not counts.size:
        return np.empty(0)
    if counts.sum() > CELLS and counts.size > 1:
        return np.concatenate([_longest_of(sampler, member, half) for half in np.array_split(counts, 2)])
    return np.maximum.reduceat(sampler.lives(member, int(counts.sum())), np.cumsum(counts) - counts)
