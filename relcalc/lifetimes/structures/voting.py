"""Lifetimes whose state at a time follows from their members' states at that same time."""

from collections.abc import Sequence

from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.families.exponential import Exponential
from relcalc.lifetimes.structures.identical import OrderStatistic
from relcalc.lifetimes.structures.series import Parallel, Series
from relcalc.lifetimes.structures.structure import Copies
from relcalc.lifetimes.structures.unlike import UnlikeVoting


def voting(k: int, members: Sequence[Copies]) -> Lifetime:
    """The life of a group that works while at least k of its independent members do."""
    if len(members) > 1:
        members = _counted(members)
    n = sum([copies for _, copies in members])
    if n == 1:
        return members[0][0]
    if k == n:
        return _series(members)
    if k == 1:
        return Parallel(members)
    if len(members) == 1:
        return OrderStatistic(members[0][0], n - k + 1, k)
    return UnlikeVoting(k, members)


def _counted(members: Sequence[Copies]) -> list[Copies]:
    counts: dict[Lifetime, int] = {}
    for lifetime, copies in members:
        counts[lifetime] = counts.get(lifetime, 0) + copies
    return list(counts.items())


def _series(members: Sequence[Copies]) -> Lifetime:
    """Exponential members become one, whose rate is their sum."""
    rates = [lifetime.rate * copies for lifetime, copies in members if isinstance(lifetime, Exponential)]
    if len(rates) == len(members):
        return Exponential(sum(rates))
    if len(rates) > 1:
        members = [*(pair for pair in members if not isinstance(pair[0], Exponential)), (Exponential(sum(rates)), 1)]
    return Series(members)
