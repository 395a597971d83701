"""Priority gates over independent lives: a failure counts only if another has, or has not, come before it."""

from collections.abc import Sequence

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.families.discrete import Discrete
from relcalc.lifetimes.families.probability import Probability
from relcalc.lifetimes.redundancy.kinks import kinks, live_breaks
from relcalc.lifetimes.redundancy.operand import Operand, normalised
from relcalc.lifetimes.tabulation.tabulated import Tabulated
from relcalc.numerics.arrays import Array, quiet
from relcalc.numerics.quadrature.convolution import integrate
from relcalc.numerics.quadrature.domain import Domain
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times


def priority_and(lives: Sequence[Lifetime], *, strict: bool) -> Lifetime:
    so_far = lives[0]
    for life in lives[1:]:
        so_far = _ordered(life, so_far, other_first=True, strict=strict)
    return so_far


def priority_or(first: Lifetime, earliest_other: Lifetime, *, strict: bool) -> Lifetime:
    return _ordered(first, earliest_other, other_first=False, strict=strict)


@quiet()
def _ordered(own: Lifetime, other: Lifetime, *, other_first: bool, strict: bool) -> Lifetime:
    times, masses = own.atoms
    # A tie counts as the other's having failed where that is wanted and ties keep the order, or neither is so.
    alive, dead, _ = other.at(Times.just_after(times) if other_first != strict else Times.just_before(times))
    counted, void = (masses * dead, masses * alive) if other_first else (masses * alive, masses * dead)
    if not own.discrete:
        return _Ordered(own, other, other_first, counted, void)
    never = own.never + float(void.sum())
    if not counted[times > 0].any():
        return Probability(float(counted.sum()), never)
    return Discrete(times[counted > 0], counted[counted > 0], never)


class _Ordered(Tabulated):
    """The time at which `own` fails if the other has failed by then (or, unless `other_first`, has not); else never.

    F(t) is the integral of the other's F (or S) over the failures of `own` up to t. S(t) is the integral of the
    opposite tail plus the survival of `own`, so neither tail is found by subtraction.
    """

    def __init__(self, own: Lifetime, other: Lifetime, other_first: bool, counted: Array, void: Array) -> None:
        self._own, self._other = Operand(own), Operand(other)
        self._rows = [0, 1] if other_first else [1, 0]  # the other's tails that lead to survival and to failure
        self._atoms = own.atoms[0], np.array([void, counted])
        owns, others = live_breaks(own), live_breaks(other)
        later = [(time, order + 1) for time, order in others.items() if time > min(owns)]
        self._breaks = kinks([*owns.items(), *later], [max(owns), min(others), max(others)])

    @property
    def breaks(self) -> Breaks:
        return self._breaks

    def compute(self, times: Times) -> tuple[Tails, Array]:
        own, other = self._own, self._other
        known = np.zeros((2, times.origin.size))
        for time, masses in zip(self._atoms[0], self._atoms[1].T, strict=True):
            known += masses[:, None] * (times.since(time) >= 0)

        def integrand(x: Times, y: Times, dx: Array) -> Array:
            rows: Array = np.array(other.at(y))[self._rows] * (own.at(x).density * dx)
            return rows

        zero = Times.of(np.zeros_like(times.origin))
        (void, failure), errors = integrate(Domain(times, zero, -1.0, own.features, other.features), integrand, known)
        now = own.at(times)
        tails = Tails(now.survival + void, failure, now.density * other.at(times)[self._rows[1]])
        return normalised(tails, errors, own, other)
