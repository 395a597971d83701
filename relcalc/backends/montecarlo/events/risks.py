"""How near a group is to failure, given a rough chance that each member is down.

These figures only decide where the rare-event search spends its effort. A poor one only widens an interval.
"""

from collections import deque
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from relcalc.model.groups import Network
from relcalc.numerics.arrays import Array

_MOST_SIDES = 2000  # sets of points around the source that are tried as one side of a cut
_MOST_CUTS = 64  # the smallest are kept


class Risk(NamedTuple):
    chance: Array  # that the group is down
    slopes: Array  # of that chance in each member's (Birnbaum's importance)
    passes: int = 0  # over a row of the histories, where finding it took many


def of_vote(chances: Array, k: int) -> Risk:
    """Of a group that needs k members."""
    is_down, usual = chances == 1, float(chances.min(initial=1.0))
    if not (is_down | (chances == usual)).all():
        return _of_unlike(chances, k)
    failed = is_down.sum(axis=0)
    chance, of_down, of_working = _of_like(len(chances), k, usual)[:, failed]
    return Risk(chance, np.where(is_down, of_down, of_working))


@lru_cache(maxsize=256)
def _of_like(n: int, k: int, usual: float) -> Array:
    """For each number of members that are down: the chance, and its slope in one of them and in one of the others."""
    chance, spare = np.ones(n + 1), np.zeros(n - k + 2)  # of each number of further failures, the last with all above
    spare[0] = 1.0
    for working in range(1, n + 1):
        moved = spare[:-1] * usual
        spare[:-1] *= 1 - usual
        spare[1:] += moved
        if working >= k:
            chance[n - working] = spare[working - k + 1 :].sum()
    # The chance is linear in that of one member, which is `usual` before it fails and 1 after.
    rise = np.maximum(np.diff(chance), 0.0) / max(1 - usual, 1e-3)
    return np.array([chance, np.append(0.0, rise), np.append(rise, 0.0)])


def _of_unlike(chances: Array, k: int) -> Risk:
    """It counts the failed members or the working ones, whichever is shorter."""
    n, histories = chances.shape
    by_failures = n - k + 1 <= k
    counted, others, rank = (chances, 1 - chances, n - k + 1) if by_failures else (1 - chances, chances, k)
    before = np.zeros((n + 1, rank, histories))  # the chance of each count among the members before each
    before[0, 0] = 1.0
    for member in range(n):
        np.multiply(before[member], others[member], out=before[member + 1])
        before[member + 1, 1:] += before[member, :-1] * counted[member]
    slopes, after = np.empty_like(chances), np.zeros((rank, histories))
    after[-1] = 1.0  # as `before`, for the members after each, with the highest count first
    for member in reversed(range(n)):
        slopes[member] = (before[member] * after).sum(axis=0)
        raised = after[1:] * counted[member]
        after *= others[member]
        after[:-1] += raised
    chance = (before[:-1, -1] * chances).sum(axis=0) if by_failures else before[-1].sum(axis=0)
    return Risk(chance, slopes, 8 * n * rank)


def of_network(chances: Array, network: Network) -> Risk:
    """The sum over small cut sets."""
    chances = np.maximum(chances, 1e-300)
    total, slopes = np.zeros(chances.shape[1]), np.zeros_like(chances)
    cuts = _cuts_of(network.ends, network.source, network.target, network.directed)
    for cut in cuts:
        product = chances[cut].prod(axis=0)
        total += product
        slopes[cut] += product
    return Risk(np.minimum(total, 1.0), np.minimum(slopes / chances, 1.0), 5 * sum(map(len, cuts)))


@lru_cache(maxsize=64)
def _cuts_of(ends: tuple[tuple[str, str], ...], source: str, target: str, directed: bool) -> list[list[int]]:
    """The links that leave small sets of points around the source, or enter such sets around the target."""
    forward = [(link, *pair) for link, both in enumerate(ends) for pair in ([both] if directed else [both, both[::-1]])]
    found = set[tuple[int, ...]]()
    for arcs, first, last in ((forward, source, target), ([(link, b, a) for link, a, b in forward], target, source)):
        sides = deque([frozenset([first])])
        seen = set(sides)
        while sides:
            side = sides.popleft()
            leaving = [(link, end) for link, start, end in arcs if start in side and end not in side]
            found.add(tuple(link for link, _ in leaving))
            for _, end in leaving:
                if end != last and len(seen) < _MOST_SIDES and (larger := side | {end}) not in seen:
                    seen.add(larger)
                    sides.append(larger)
    return [list(cut) for cut in sorted(found, key=lambda cut: (len(cut), cut))[:_MOST_CUTS]]
