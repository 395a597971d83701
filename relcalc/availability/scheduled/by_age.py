"""A component that is repaired after a failure, and replaced whenever it has worked for a set time.

Its failure intensity jumps at every multiple of that age, which is too often for panels between breaks. So the renewal
equation is solved for the expected failures in equal cells, by Fourier transforms. Wider cells give the error.
"""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from relcalc import limits
from relcalc.availability.base import LongRun
from relcalc.availability.renewal.alternating import AlternatingRenewal
from relcalc.availability.renewal.kernel import LEFT_OUT, time_to_survival
from relcalc.availability.scheduled.base import Course, Detail, Phases, Scheduled
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.numerics.arrays import EPSILON, Array
from relcalc.numerics.periodic.calendar import Recurrence, locate
from relcalc.numerics.periodic.pieces import Pieces, Values, integrate
from relcalc.numerics.times import Times

_CELLS = 1 << 18  # in all, as long as that leaves `_FEWEST` to each period
_FEWEST, _MOST = 16, 1 << 14  # cells in a period
_DAMPING = 1e-13  # the weight with which later times wrap round into a transform
_NOISE = 1e-10  # of the largest value: the rounding of the transforms, which undoing the damping magnifies
_FORGOTTEN = 40  # mean cycles, after which the long run is taken; how far it is off is then measured
_NO_ATOM = 1e-12  # a life that ends at one instant with less than this chance is taken as continuous


class ReplacedByAge(Scheduled):
    """`first` and `later` are its times to failure with the replacements in them, and `life` is its own law."""

    def __init__(self, first: Lifetime, later: Lifetime, life: Lifetime, repair: Lifetime, due: Recurrence) -> None:
        self._first, self._later, self._life, self._repair = first, later, life, repair
        self.recurrences, self._age, self._lead = [due], due.period, due.period - due.first
        self._periods, self._cells = 0, list[Array]()

    @cached_property
    def long_run(self) -> LongRun:
        """By the renewal-reward theorem only the two means count."""
        if self._later.never:
            return LongRun(1.0, 0.0, 0.0, 0.0, 0.0)
        up, down = self._later.moments, self._repair.moments
        cycle = up.mean + down.mean
        if not 0 < cycle < math.inf:
            raise UnsolvableError(f"its mean life and repair time add up to {cycle:g}")
        error = (up.mean_error * down.mean + down.mean_error * up.mean) / cycle / cycle
        slack = (up.mean_error + down.mean_error) / cycle + 2 * EPSILON
        return LongRun(up.mean / cycle, down.mean / cycle, 1 / cycle, error, slack / cycle)

    def settled(self, phases: Phases, size: int) -> Course:
        return Course.constant(self.long_run, size)

    def single_breaks(self, until: float) -> Breaks:
        return {0.0: 1.0}

    def course(self, times: Times, detail: Detail) -> Course:
        if self._later.never and self._first is self._later:
            return self.settled({}, times.origin.size)
        if self._life.atoms[1].sum() > _NO_ATOM:
            raise UnsolvableError(
                "its life may end at time 0 or at a set time, and it is both repaired and replaced by age"
            )
        shifted = Times(times.origin + self._lead, times.offset)
        periods, _, offset = locate(shifted, 0.0, np.array([0.0, self._age]), before=True)
        self._solve(float(periods.max()) + 1)
        late, steady = periods >= self._periods, np.array([[self.long_run.down], [self.long_run.frequency]])
        fine, coarse = (
            _read(cells, np.minimum(periods, self._periods - 1), offset / self._age) for cells in self._cells
        )
        errors = np.abs(fine - coarse) + _NOISE * self._cells[0].max(axis=(1, 2))[:, None]
        (down, rate), (error, rate_error) = np.where(late, steady, fine), errors + late * np.abs(fine - steady)
        # Before its first replacement it is an ordinary component, whose smallest chances are known far better.
        if not self._lead and (early := (periods == 0) & (error > 1e-7 * down) & (times.origin.size < 32)).any():
            _, down[early], error[early] = self._unreplaced.at(times.value[early])
        return Course.of(1 - down, down, error, rate, rate_error)

    @cached_property
    def _unreplaced(self) -> AlternatingRenewal:
        return AlternatingRenewal(self._life, self._life, self._repair)

    def _solve(self, wanted: float) -> None:
        span = _FORGOTTEN / (self.long_run.frequency or 1e-300) + time_to_survival(self._repair, 1e-12)
        periods = math.ceil(min(wanted, span / self._age + 20))
        if periods > limits.AGE_REPLACEMENTS:
            raise UnsolvableError(
                f"with repair, it is followed through {limits.AGE_REPLACEMENTS:,} replacements by age"
            )
        if periods > self._periods:
            cells = min(max(2 ** int(math.log2(_CELLS / periods)), _FEWEST), _MOST)
            self._periods, self._cells = periods, [self._in_cells(periods, each) for each in (cells, cells // 2)]

    def _in_cells(self, periods: int, cells: int) -> Array:
        """[unavailability / intensity, period, cell]: means over each cell, within which events are spread evenly."""
        size, width = periods * cells, self._age / cells
        points = 1 << (3 * size).bit_length()
        damping = _DAMPING ** (np.arange(size) / points)

        def transform(values: Array) -> NDArray[np.complex128]:
            return np.fft.rfft(values[:size] * damping[: values.size], points)

        survival, failure, _ = self._first.at(Times.of(np.maximum(np.arange(size + 1) * width - self._lead, 0.0)))
        first = np.where(failure[1:] < 0.5, np.diff(failure), -np.diff(survival))
        lasting, ending, _ = self._life.at(Times.of(self._age))
        failed = _cell_means(self._life, 1, cells, width)[0]
        reach = min(int(time_to_survival(self._repair, LEFT_OUT) / width) + 1, size)
        mending, late = _cell_means(self._repair, 0, reach, width)
        lives = transform(np.diff(np.r_[0.0, failed, ending])) / (1 - transform(np.r_[np.zeros(cells), lasting]))
        failures = transform(first) / (1 - lives * transform(-np.diff(np.r_[1.0, mending, 0.0])))
        rows = np.array([failures * transform(np.r_[mending - late, 0.0] + np.r_[0.0, late]), failures / width])
        return np.maximum(np.fft.irfft(rows, points)[:, :size] / damping, 0.0).reshape(2, periods, cells)


def _cell_means(law: Lifetime, tail: int, cells: int, width: float) -> Array:
    """Rows of the mean of the survival (0) or the failure (1) over each cell, and of that × the place in the cell."""

    def integrand(times: Times) -> Values:
        values = law.at(times)[tail]
        return Values(np.array([values, values * times.offset / width]), np.full((2, values.size), 1e-13))

    return (
        integrate(integrand, Pieces(np.arange(float(cells)) * width, np.full(cells, width), np.arange(cells)), 7).value
        / width
    )


def _read(means: Array, periods: Array, shares: Array) -> Array:
    """Along the line through the two nearest cells of the same period, since the ends of a period are breaks."""
    place, period = shares * means.shape[2] - 0.5, periods.astype(np.intp)
    cell = np.clip(place.astype(np.intp), 0, means.shape[2] - 2)
    low, high = means[:, period, cell], means[:, period, cell + 1]
    values: Array = np.maximum(low + (place - cell) * (high - low), 0.0)
    return values
