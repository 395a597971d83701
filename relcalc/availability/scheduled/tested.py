"""A tested component with any life and repair time, by a renewal equation over its tests.

Each test that finds a failure starts a repair, and with it a new `Stretch`. The state at a time is a sum over the
earlier tests of the chance that each started one.
"""

import math
from functools import cached_property

import numpy as np

from relcalc import limits
from relcalc.availability.base import LongRun
from relcalc.availability.scheduled.base import POINTS, Course, Cyclic, Detail, Phases
from relcalc.availability.scheduled.stretch import Stretch
from relcalc.availability.transforms import DOWN_FOR_GOOD
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Breaks, Lifetime, merged
from relcalc.lifetimes.families.probability import Probability
from relcalc.lifetimes.redundancy.sums import plus
from relcalc.model.service import ProofTest
from relcalc.numerics.arrays import Array, Indices
from relcalc.numerics.periodic.calendar import Recurrence, divides, locate
from relcalc.numerics.periodic.integral import integral
from relcalc.numerics.periodic.pieces import TOLERANCE, Values
from relcalc.numerics.periodic.sums import smooth_sum
from relcalc.numerics.times import Times

_NO_ATOM = 1e-12  # a life that ends at one instant with less than this chance is taken as continuous
_ENTRIES = 1 << 19  # of a temporary array
_MOST_TERMS = 1500  # that are looked at in a sum over all earlier cycles


class ProofTested(Cyclic):
    def __init__(self, first: Lifetime, life: Lifetime, repair: Lifetime | None, test: ProofTest) -> None:
        _refuse_unless_followed(first, life, repair, test)
        self._test, self._repair, self.period = test, repair, test.full_every or test.every
        self._places = round(self.period / test.every)
        if self._places > limits.PARTIAL_TESTS:
            raise UnsolvableError(f"it has more than {limits.PARTIAL_TESTS} tests to each full one")
        self._cycle = cycle = plus(repair, life) if repair else life
        self._opening, self._later = (
            Stretch(each, cycle, repair or Probability(1.0, 0.0), test.diagnostics) for each in (first, cycle)
        )
        self._once = merged((time, order) for time, order in first.breaks.items() if time >= 0)
        lags = {0.0, *(time % test.every for law in (cycle, repair) if law for time in law.breaks if time > 0)}
        self.recurrences = [Recurrence(test.first + lag, test.every) for lag in sorted(lags)]
        self.cycles = {self.period: self.recurrences} if test.finds_all else {}
        self._history = np.empty((2, 0))

    def single_breaks(self, until: float) -> Breaks:
        return merged([(0.0, 1.0), *(item for item in self._once.items() if item[0] <= until)])

    def course(self, times: Times, detail: Detail) -> Course:
        test, early = self._test, times.since(self._test.first) <= 0
        rows = np.zeros((3, times.origin.size))
        if early.any():
            rows[:, early] = self._opening.over(np.zeros(np.count_nonzero(early)), times.value[early])
        if not early.all():
            done, _, offset = locate(times.take(~early), test.first, np.array([0.0, test.every]), before=True)
            if done.max() >= limits.RENEWAL_TESTS:
                raise UnsolvableError(
                    f"with laws that are not phase-type, it is followed for {limits.RENEWAL_TESTS:,} tests"
                )
            last = done.astype(np.intp)
            found, missed = self._until(int(last.max()) + 1)
            rows[:, ~early] = self._opening.over(test.first + last * test.every, offset) + self._summed(
                found, last, offset
            )
            rows[0, ~early] += missed[last]
        return self._course(rows, self._opening.error + (0.0 if early.all() else self._later.error))

    def _course(self, rows: Array, share: float) -> Course:
        hidden, rate, in_repair = rows
        down = np.minimum(hidden + in_repair, 1.0)
        return Course(
            1 - down, down, 10 * share * down, rate, 10 * share * rate, in_repair, self._test.diagnostics * rate
        )

    def _after_tests(self, lags: Array, offsets: Array) -> Array:
        """[row, lag, offset] of the stretch that a test started so many intervals before the latest."""
        start, span = (lags * self._test.every).repeat(offsets.size), np.tile(offsets, lags.size)
        rows = self._later.over(start, span)
        if self._repair:
            rows[2] += self._repair.at(Times(start, span)).survival
        return rows.reshape(3, lags.size, offsets.size)

    def _until(self, count: int) -> Array:
        """For each test, the chance that it starts a repair, and that it leaves a missed failure behind."""
        if count > self._history.shape[1]:
            test, numbers = self._test, np.arange(float(count))
            ends = test.first + numbers * test.every
            starts = np.append(0.0, ends[:-1])
            opening, later = (
                self._opening.over(starts, ends - starts)[0],
                self._after_tests(numbers, np.array([test.every]))[0, :, 0],
            )
            found, missed = self._history = np.zeros((2, count))
            for index, end in enumerate(ends.tolist()):
                hidden = opening[index] + found[:index][::-1] @ later[:index]
                found[index], missed[index] = (
                    test.coverage * hidden,
                    (1 - test.coverage) * hidden + missed[index - 1] * bool(index),
                )
                if test.full_every and end and divides(test.full_every, end):
                    found[index], missed[index] = found[index] + missed[index], 0.0
        return self._history[:, :count]

    def _summed(self, found: Array, last: Indices, offset: Array) -> Array:
        """The stretches that the tests up to the `last` have started, at an offset after that one."""
        tests, test = np.unique(last, return_inverse=True)
        offsets, which = np.unique(offset, return_inverse=True)
        earlier = tests[:, None] - np.arange(found.size)
        weights = np.where(earlier >= 0, found[earlier], 0.0)
        rows, step = np.empty((3, last.size)), max(_ENTRIES // found.size, 1)
        for low in range(0, offsets.size, step):
            sums = weights @ self._after_tests(np.arange(float(found.size)), offsets[low : low + step])
            here = (which >= low) & (which < low + step)
            rows[:, here] = sums[:, test[here], which[here] - low]
        return rows

    @cached_property
    def long_run(self) -> LongRun:
        return super().long_run if self._test.finds_all else DOWN_FOR_GOOD

    def settled(self, phases: Phases, size: int) -> Course:
        return super().settled(phases if self._test.finds_all else {}, size)

    def in_the_limit(self, times: Times) -> Course:
        rows, error = self._in_cycle(times)
        return self._course(rows * self._scale, self._later.error + error + TOLERANCE)

    def _in_cycle(self, times: Times) -> tuple[Array, float]:
        """The rows in the limit, but for the factor `_scale`, and their relative error. Test 0 is the full one."""
        test, (found, missed) = self._test, self._stationary
        later = Times(times.origin + (self.period - test.first % test.every), times.offset)
        _, last, offset = locate(later, 0.0, test.every * np.arange(self._places + 1, dtype=np.float64), before=True)
        offsets, which = np.unique(offset, return_inverse=True)
        step = max(4096 // self._places, 1)
        parts = [self._wrapped(offsets[low : low + step]) for low in range(0, offsets.size, step)]
        weights = found[np.subtract.outer(*[np.arange(self._places)] * 2)]
        rows = (weights @ np.concatenate([sums for sums, _ in parts], axis=2))[:, last, which]
        rows[0] += missed[last]
        return rows, max(error for _, error in parts)

    def _wrapped(self, offsets: Array) -> tuple[Array, float]:
        """`_after_tests` for the lags of one cycle, summed over all earlier cycles; and the relative error."""
        places = np.arange(self._places)

        def terms(cycles: Array) -> Values:
            rows = self._after_tests(np.add.outer(cycles * places.size, places).ravel(), offsets)
            values = (
                np.nan_to_num(rows, posinf=0.0).reshape(3, cycles.size, -1).transpose(0, 2, 1).reshape(-1, cycles.size)
            )
            sizes = np.abs(values).reshape(3, -1, cycles.size).mean(axis=1).repeat(values.shape[0] // 3, axis=0)
            return Values(
                values, self._later.error * np.minimum(sizes, 1e3 * np.abs(values).max(axis=1, keepdims=True))
            )

        sums, errors = (
            each.reshape(3, places.size, -1)
            for each in smooth_sum(terms, math.ceil(self._later.reach / self.period) + 1, _MOST_TERMS)
        )
        return sums, float((errors.sum(axis=(1, 2)) / np.maximum(sums.sum(axis=(1, 2)), 1e-300))[:2].max())

    @cached_property
    def _stationary(self) -> tuple[Array, Array]:
        """As `_until`, for the tests of a late cycle, and but for the factor `_scale`."""
        coverage, places = self._test.coverage, np.arange(self._places)
        # From the test that starts a repair to the first test after the next hidden failure.
        hidden = self._wrapped(np.array([self._test.every]))[0][0, :, 0][np.subtract.outer(places, places).T - 1]
        hidden /= hidden.sum(axis=1, keepdims=True)
        moves = coverage * hidden + (1 - coverage) * (places == 0)
        balance = np.vstack([(moves.T - np.eye(places.size))[1:], np.ones(places.size)])
        found = np.maximum(np.linalg.solve(balance, (places == places[-1]).astype(float)), 0.0)
        return found, (1 - coverage) * np.cumsum(found @ hidden * (places > 0))

    @cached_property
    def _scale(self) -> float:
        """The repairs that tests start in one cycle, which is its length over the mean time between two of them."""

        def hidden(times: Times) -> Values:
            rows, error = self._in_cycle(times)
            return Values(rows[:1], rows[:1] * (error + self._later.error))

        breaks = [Recurrence(first % period or period, period) for first, period in self.recurrences]
        waiting = float(integral(hidden, self.period, (), breaks, POINTS).value[0])
        return self.period / (self._cycle.moments.mean / (1 - self._test.diagnostics) + waiting)


def _refuse_unless_followed(first: Lifetime, life: Lifetime, repair: Lifetime | None, test: ProofTest) -> None:
    reasons = {
        "its life or its repair may never end": life.never or (repair and repair.never),
        "its life may end at time 0 or at a set time": max(each.atoms[1].sum() for each in (first, life)) > _NO_ATOM,
        "its diagnostics leave nothing for the tests to find": test.diagnostics == 1,
        "its full tests fall between its other tests": test.full_every and not _falls_on_tests(test.full_every, test),
    }
    if reason := next((text for text, holds in reasons.items() if holds), None):
        raise UnsolvableError(f"its laws are not phase-type, and {reason}")


def _falls_on_tests(period: float, test: ProofTest) -> bool:
    return divides(test.every, period) and test.first <= period and divides(test.every, test.first + test.every)
