"""The chance of being in an episode as a sum over its number, for times between the peaks of a regular cycle.

The k-th episode starts after the first time and k - 1 cycles. Each term is positive and is right to its own digits.
Few of them count just where the renewal equation is at a loss: where w is tiny, or has a peak in every cycle.
"""

import math

from relcalc import limits
from relcalc.availability.renewal.kernel import Kernel, typical
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.redundancy.operand import Operand, against
from relcalc.lifetimes.redundancy.sums import plus
from relcalc.numerics.quadrature.tolerance import FLOOR
from relcalc.numerics.times import Times

_NEGLIGIBLE = 1e-10  # the share of the sum that the terms left out may hold
_TABLE_ERROR = 1e-10  # relative: a table's density is a little less accurate than the tails that it states errors for


class Terms:
    def __init__(self, first: Lifetime, cycle: Lifetime, duration: Kernel) -> None:
        self._first, self._duration = first, duration
        self._cycles = {1: cycle}
        self._starts = {0: Operand(first)}

    def at(self, time: float) -> tuple[float, float]:
        """The chance and its absolute error. The sum grows outwards from the episode that is likeliest to be on."""
        low = high = round(max(time - typical(self._first), 0.0) / self._cycles[1].moments.mean)
        total, error, earlier, later = self._term(low, time)
        for _ in range(limits.RENEWAL_TERMS):
            earlier *= low > 0
            if earlier + later <= _NEGLIGIBLE * total + FLOOR:
                break
            if earlier > later:
                term, term_error, earlier, _later = self._term(low := low - 1, time)
            else:
                term, term_error, _earlier, later = self._term(high := high + 1, time)
            total, error = total + term, error + term_error
        return total, error + earlier + later + FLOOR * (time >= min(self._first.breaks))

    def _term(self, cycles: int, time: float) -> tuple[float, float, float, float]:
        """A term and its error. If this episode has not started, an earlier one may be on; if it has, a later one."""
        if cycles not in self._starts:
            self._starts[cycles] = Operand(plus(self._first, self._repeated(cycles)))
        start, times = self._starts[cycles], Times.of(time)
        tails, errors = against(start, self._duration, times, times, 1.0)
        estimate = start.lifetime.error_estimate(times)
        share = min(float(estimate.error[0] / (estimate.smaller[0] + FLOOR)), 1.0) * 4 + _TABLE_ERROR * bool(cycles)
        term = float(tails.survival[0])
        if not math.isfinite(term):
            raise UnsolvableError(f"its failures near time {time:g} cannot be counted")
        share += float(self._duration.error_from(tails)[0])
        return term, term * share + float(errors[0, 0]), float(estimate.survival[0]), float(estimate.failure[0])

    def _repeated(self, count: int) -> Lifetime:
        """By halves, which neighbouring counts have in common."""
        if count not in self._cycles:
            self._cycles[count] = plus(self._repeated(count // 2), self._repeated(count - count // 2))
        return self._cycles[count]
