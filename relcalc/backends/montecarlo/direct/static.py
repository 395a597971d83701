"""Series, parallel, k-of-n, networks and choices without repair."""

import numpy as np

from relcalc.backends.montecarlo.direct import loads
from relcalc.backends.montecarlo.direct.common_cause import common_cause
from relcalc.backends.montecarlo.sampler import Sampler, Shared
from relcalc.backends.montecarlo.structures import best_path, kth_largest
from relcalc.model.groups import Choice, Network, Voting
from relcalc.numerics.arrays import Array, Indices


def is_folded(group: Voting) -> bool:
    """Whether the members can be taken in one at a time, keeping only the least or the greatest life so far."""
    return group.k in (1, group.n) and not group.load_sharing and not group.beta


def voting(sampler: Sampler, group: Voting, n: int, shared: Shared | None) -> Array:
    if is_folded(group):
        keep = np.maximum if group.k == 1 else np.minimum
        ends = None
        for member in group.members:
            lives = sampler.copies(member, n, shared)
            end = lives[0] if len(lives) == 1 else keep.reduce(lives, axis=0)
            ends = end if ends is None else keep(ends, end)
        return np.asarray(ends)
    tolerance = loads.tolerances(sampler, group, n) if group.load_sharing else None

    def structure(lives: Array, histories: Indices | slice) -> Array:
        if tolerance is not None:
            return loads.load_sharing(sampler, group, lives, tolerance[:, histories])
        sampler.spend(lives.size * (0.2 if len(lives) < 8 else 1.0), 6)
        return kth_largest(lives, group.k)

    if group.beta:
        return common_cause(sampler, group, structure, n)
    return structure(sampler.together(group.members, n, shared), slice(None))


def choice(sampler: Sampler, group: Choice, n: int, shared: Shared | None) -> Array:
    picked, ends = sampler.pick(group.weights, n), np.empty(n)
    for path, (node, _) in enumerate(group.members):
        chosen = np.flatnonzero(picked == path)
        if shared is not None and node.shared_items and chosen.size:
            ends[chosen] = sampler.lives(node, n, shared)[chosen]
        else:
            ends[chosen] = sampler.lives(node, chosen.size)
    return ends


def network(sampler: Sampler, group: Network, n: int, shared: Shared | None) -> Array:
    return best_path(group, sampler.together(group.members, n, shared), sampler)
