"""The life of a k-out-of-n group of independent members."""

from collections.abc import Sequence

from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.families.exponential import Exponential
from relcalc.lifetimes.structures.series import SeriesLifetime
from relcalc.lifetimes.structures.structured import Copies, Voted


def voting(k: int, members: Sequence[Copies]) -> Lifetime:
    """The life of a group that works while at least k of its independent members do."""
    if len(members) > 1:
        members = _counted(members)
    n = sum([copies for _, copies in members])
    if n == 1:
        return members[0][0]
    if k == n:
        return _series(members)
    return SeriesLifetime(k, members) if k == 1 else Voted(k, members)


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
    return SeriesLifetime(sum([copies for _, copies in members]), members)
