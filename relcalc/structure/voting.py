"""The structure function of a k-out-of-n group, by the quickest formula that fits it."""

from functools import lru_cache

from relcalc.structure.function import StructureFunction
from relcalc.structure.order_statistic import OrderStatistic
from relcalc.structure.series import Parallel, Series
from relcalc.structure.unlike_voting import UnlikeVoting


@lru_cache(256)
def voting_function(k: int, copies: tuple[int, ...]) -> StructureFunction:
    """At least k must work, of so many independent copies of each member."""
    n = sum(copies)
    if k == n:
        return Series(copies)
    if k == 1:
        return Parallel(copies)
    return OrderStatistic(n - k + 1, k) if len(copies) == 1 else UnlikeVoting(k, copies)
