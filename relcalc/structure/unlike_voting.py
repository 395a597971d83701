"""k-out-of-n groups whose members differ."""

from collections.abc import Hashable, Sequence

import numpy as np

from relcalc.numerics.arrays import EPSILON
from relcalc.numerics.contour import binomial_sum_tails
from relcalc.numerics.special import beta_tails, binomial_term
from relcalc.numerics.tails import Tails
from relcalc.structure.counts import Count
from relcalc.structure.function import StructureFunction

_COUNTED = 200  # past this cap, a contour integral is quicker than the recurrence


class UnlikeVoting(StructureFunction):
    """Counts the failed members up to n - k + 1, or the working ones up to k if that is fewer."""

    def __init__(self, k: int, copies: tuple[int, ...]) -> None:
        self.copies = copies
        self.failures = failures = sum(self.copies) - k + 1
        self._cap, self._mirror = min(k, failures), k < failures
        self.relative_error = 1e-12 if self._cap > _COUNTED else EPSILON * (8 + 2 * len(copies))

    def combine(self, members: Sequence[Tails]) -> Tails:
        tails = [each.mirrored() for each in members] if self._mirror else list(members)
        result = self._by_contour(tails) if self._cap > _COUNTED else self._by_recurrence(tails)
        result.density[~np.isfinite(result.density)] = 0.0
        return result.mirrored() if self._mirror else result

    def _by_recurrence(self, tails: list[Tails]) -> Tails:
        counts = (_binomial(each, copies, self._cap) for each, copies in zip(tails, self.copies, strict=True))
        total = next(counts)
        for count in counts:
            total = total.plus(count, self._cap)
        return Tails(np.minimum(total.exactly.sum(axis=0), 1.0), np.minimum(total.capped, 1.0), total.slope[-1])

    def _by_contour(self, tails: list[Tails]) -> Tails:
        misses, hits, slopes = np.array(tails).transpose(1, 0, 2)
        return Tails(*binomial_sum_tails(np.array(self.copies, dtype=np.float64), hits, misses, slopes, self._cap))

    @property
    def settings(self) -> Hashable | None:
        return (self.copies, self._cap, self._mirror) if self._cap <= _COUNTED else None


def _binomial(tails: Tails, copies: int, cap: int) -> Count:
    survival, failure, density = tails
    none = np.zeros_like(survival)
    if copies == 1:
        return Count(np.array([survival, failure]), none, np.array([density, none]))
    rows = range(min(cap, copies + 1))
    exactly = [binomial_term(j, copies - j, failure, survival) for j in rows]
    slope = [
        copies * density * binomial_term(j, copies - 1 - j, failure, survival) if j < copies else none for j in rows
    ]
    capped = beta_tails(cap, copies - cap + 1, failure, survival)[0] if copies >= cap else none
    return Count(np.array(exactly), capped, np.array(slope))
