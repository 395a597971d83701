"""k-out-of-n groups with cold spares, for any life distribution and any number of spares.

Condition on the time x of failure n - k + 1, which calls the first spare. From then on k places run, each a renewal
process of its own, and the group fails when they have seen m more failures, m being the number of spares.
"""

from functools import cached_property

import numpy as np

from relcalc import limits
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.families.exponential import Exponential
from relcalc.lifetimes.families.gamma import Gamma
from relcalc.lifetimes.redundancy.cold_spare_integral import ColdSpareIntegral
from relcalc.lifetimes.redundancy.kinks import kinks, live_breaks, summed
from relcalc.lifetimes.redundancy.operand import Operand, normalised
from relcalc.lifetimes.redundancy.standby import Spare, one_spare, standby
from relcalc.lifetimes.redundancy.sums import plus, repeated
from relcalc.lifetimes.structures.voting import voting
from relcalc.lifetimes.tabulation.tabulated import Tabulated
from relcalc.lifetimes.transforms.mixture import mixture
from relcalc.model.groups import ColdSpare
from relcalc.numerics.arrays import Array
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times
from relcalc.structure.counts import Count


def cold_spares(group: ColdSpare, unit: Lifetime, spare: Lifetime) -> Lifetime:
    k, n, spares = group.k, group.n, group.spares
    active = voting(k, [(unit, n)])
    if group.at_once and n > k and not (isinstance(unit, Exponential) and spare is unit and group.switch == 1):
        raise UnsolvableError(
            "`switch_in: at_once` with n > k has no formula for these lives", hint="use --method auto"
        )
    if isinstance(unit, Exponential) and spare is unit:  # each spare adds the time to one more failure
        rate = unit.rate * (n if group.at_once else k)
        if group.switch == 1:
            return plus(active, Gamma(spares, rate))
        return standby(active, [Spare(Exponential(rate), spares, 0.0)], group.switch)
    if k == 1:
        if group.switch == 1:
            return plus(active, repeated(spare, spares, plus))
        return standby(active, [Spare(spare, spares, 0.0)], group.switch)
    limit = limits.COLD_SPARES if group.switch == 1 else limits.SWITCHED_COLD_SPARES
    if spares > limit:
        raise UnsolvableError(f"it has too many spares to integrate ({spares:,}; the limit is {limit})")

    # A switch-over that fails after j spares were used ends the group just when j spares would have run out.
    call = one_spare(spare, group.switch)
    if not call.through:
        return active
    spare = call.time_through
    renewals = _renewal_times(unit, spare, spares + 1) if k == n else _renewal_times(spare, spare, spares)

    def with_spares(count: int) -> Lifetime:
        if not count:
            return active
        return _Renewals(k, renewals[: count + 1]) if k == n else _Redundant(k, n, active, unit, renewals[:count])

    chances = [*(call.through**count * call.stopped for count in range(spares)), call.through**spares]
    return mixture([(chance, with_spares(count)) for count, chance in enumerate(chances) if chance > 0])


def _renewal_times(first: Lifetime, spare: Lifetime, count: int) -> list[Operand]:
    """The times of the failures in one place."""
    times = [first]
    while len(times) < count:
        times.append(plus(times[-1], spare))
    return [Operand(time) for time in times]


class _Renewals(Tabulated):
    """With n = k every failure calls a spare: k renewal processes from time zero."""

    def __init__(self, k: int, renewals: list[Operand]) -> None:
        self._k, self._renewals = k, renewals
        each = [live_breaks(renewal.lifetime) for renewal in renewals]
        # If all lives are as short, or as long, as they can be, the places use up the spares in rounds.
        last_round = each[(len(each) - 1) // k]
        self._breaks = kinks((item for breaks in each for item in breaks.items()), (min(last_round), max(last_round)))

    def compute(self, times: Times) -> tuple[Tails, Array]:
        place = Count.of_renewals([renewal.at(times) for renewal in self._renewals])
        tails = place.times(self._k - 1, len(self._renewals)).outcome_with(place)
        return normalised(tails, np.zeros((2, times.origin.size)), *self._renewals)

    @property
    def breaks(self) -> Breaks:
        return self._breaks


class _Redundant(Tabulated):
    """With n > k the first spare waits for the k-out-of-n group to fail."""

    def __init__(self, k: int, n: int, active: Lifetime, unit: Lifetime, renewals: list[Operand]) -> None:
        self._k, self._n, self._active, self._unit, self._renewals = k, n, Operand(active), Operand(unit), renewals
        first = live_breaks(unit)
        each = [list(first.items()), *(summed(first, live_breaks(renewal.lifetime)) for renewal in renewals)]
        last_round = each[len(renewals) // k]
        self._breaks = kinks((item for breaks in each for item in breaks), (min(last_round)[0], max(last_round)[0]))

    @cached_property
    def _integral(self) -> ColdSpareIntegral:
        return ColdSpareIntegral(self._k, self._n, self._active, self._unit, self._renewals)

    def compute(self, times: Times) -> tuple[Tails, Array]:
        (survival, failure, density), errors = self._integral(times)
        tails = Tails(survival + self._active.lifetime.at(times).survival, failure, density)
        return normalised(tails, errors, self._unit, *self._renewals)

    @property
    def breaks(self) -> Breaks:
        return self._breaks
