"""Episodes that start at a first time and again after each cycle: a component's repairs, or its later lives."""

import math
from functools import cached_property

import numpy as np

from relcalc.availability.renewal import singularities
from relcalc.availability.renewal.density import RenewalDensity
from relcalc.availability.renewal.kernel import LEFT_OUT, Kernel, time_to_survival, typical
from relcalc.availability.renewal.terms import Terms
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime
from relcalc.numerics.arrays import Array
from relcalc.numerics.quadrature.convolution import integrate
from relcalc.numerics.times import Times

_TARGET = 1e-8  # relative; a chance that the renewal equation gives less well is found from its terms
_FEW = 24  # more times than this are a curve or an integral, to which the digits between peaks do not matter
_MANY_CYCLES = 4  # of a regular component; summing terms is quicker than following it this far
_REGULAR = 0.97  # a cycle is regular if an oscillation keeps more than this share of its amplitude through it
_FORGOTTEN = 30.0  # an oscillation has died out after this many e-foldings
_FORGOTTEN_ERROR = 1e-11  # relative: what is then left of all its harmonics, and of the tails
_SAMPLE, _HARMONICS = 1000, 20  # quantiles of the cycle, and multiples of its frequency, that show how regular it is
_BLOCK = 64  # times in one quadrature


class Episodes:
    """The chance that an episode is on is the density of their starts, convolved with the survival of a duration."""

    def __init__(self, first: Lifetime, cycle: Kernel, duration: Kernel) -> None:
        self.first, self.cycle, self.duration = first, cycle, duration
        self._terms = Terms(first, cycle.lifetime, duration)

    @cached_property
    def starts(self) -> RenewalDensity:
        return RenewalDensity(self.first, self.cycle, typical(self.duration.lifetime))

    @cached_property
    def persistence(self) -> float:
        """The share of an oscillation that lasts through a cycle: the characteristic function at its frequency."""
        cycle, levels = self.cycle.lifetime, (np.arange(_SAMPLE) + 0.5) / _SAMPLE
        if cycle.never:
            return 0.0
        phases = np.outer(np.arange(1, _HARMONICS + 1), cycle.quantiles(levels, levels[::-1]) / cycle.moments.mean)
        return min(float(np.abs(np.exp(2j * np.pi * phases).mean(axis=1)).max()), 1.0)

    @property
    def is_regular(self) -> bool:
        return self.persistence > _REGULAR

    def cycles_to_fade(self, e_foldings: float) -> float:
        return e_foldings / -math.log(self.persistence + 1e-300) if self.persistence < 1 else math.inf

    @cached_property
    def _forgotten_from(self) -> float:
        """For a regular cycle: the time from which the long run holds."""
        if not self.is_regular:
            return math.inf
        tails = time_to_survival(self.first, LEFT_OUT) + self.cycle.reach
        return tails + self.cycles_to_fade(_FORGOTTEN) * self.cycle.lifetime.moments.mean

    def point_masses(self, until: float) -> tuple[Array, Array]:
        return singularities.point_masses(self.first, self.cycle.lifetime, until)

    def intensity(self, times: Array) -> Array:
        """Rows of the density of starts, and of its error."""
        rows, mean = np.zeros((2, times.size)), self.cycle.lifetime.moments.mean
        if self.cycle.lifetime.discrete:
            return rows
        late = times >= self._forgotten_from
        rows[:, late] = np.array([[1.0], [_FORGOTTEN_ERROR]]) / mean
        if not late.all():
            starts, when = self.starts, Times.of(times[~late])
            starts.solve(float(when.origin.max()))
            values, (relative, absolute) = starts.at(when), starts.errors(when)
            own = np.append(0.0, starts.panel_errors)[starts.pieces.find(when) + 1]
            rows[:, ~late] = values, values * relative + absolute + own
        return rows

    def chance(self, times: Array) -> Array:
        """Rows of the chance that an episode is on, and of its error."""
        if not self.duration.reach:  # episodes take no time
            return np.zeros((2, times.size))
        if self.cycle.lifetime.discrete:
            chance = self.duration.after(*self.point_masses(float(times.max())), Times.of(times)).survival
            return np.array([chance, chance * 1e-12])
        rows, mean, few = np.full((2, times.size), np.inf), self.cycle.lifetime.moments.mean, times.size <= _FEW
        late = times >= self._forgotten_from
        rows[:, late] = np.array([[1.0], [_FORGOTTEN_ERROR]]) * self.duration.lifetime.moments.mean / mean
        followed = ~late & ~((times > _MANY_CYCLES * mean) & (few and self.is_regular))
        if followed.any():
            rows[:, followed] = self.convolved(times[followed])
        for index in np.flatnonzero(few & ~(rows[1] < _TARGET * rows[0]) & (rows[1] > 0) & (mean < math.inf)):
            try:
                summed = np.array(self._terms.at(float(times[index])))
            except UnsolvableError:
                summed = rows[:, index] if followed[index] else self.convolved(times[index, None])[:, 0]
            if summed[1] < rows[1, index]:
                rows[:, index] = summed
        return rows

    def convolved(self, times: Array) -> Array:
        """As `chance`, from the renewal equation alone."""
        self.starts.solve(float(times.max()))
        # Once the starts are steady for longer than any episode lasts, nothing changes.
        times = np.minimum(times, min(2 * (self.starts.steady_from + self.duration.reach), 1e290))
        order, rows = np.argsort(times), np.empty((2, times.size))
        for start in range(0, times.size, _BLOCK):
            block = order[start : start + _BLOCK]
            rows[:, block] = self._convolved(Times.of(times[block]))
        return rows

    def _convolved(self, times: Times) -> Array:
        starts, duration, pieces = self.starts, self.duration, self.starts.pieces
        relative, absolute = starts.errors(times)
        span = np.minimum(duration.lifetime.moments.mean, times.value)
        # A panel's error counts for its length, or for that of an episode, as far as an episode can last since.
        ends = np.where(pieces.origin + pieces.low < starts.steady_from, pieces.origin + pieces.high, np.inf)
        lasting = duration.at(Times.of(np.maximum(times.value[:, None] - ends, 0.0).ravel())).survival
        lengths = np.clip(times.value[:, None], pieces.origin + pieces.low, ends) - pieces.origin - pieces.low
        weights = np.minimum(np.abs(lengths) * lasting.reshape(lengths.shape), span[:, None])
        inherited = absolute * span + weights @ starts.panel_errors + LEFT_OUT * self.first.at(times).failure
        known = duration.after(*starts.atoms, times).survival + inherited  # which is all that the quadrature need match
        (total,), (error,) = integrate(
            duration.domain(times, starts.features),
            lambda x, y, dx: (starts.at(x) * duration.at(y).survival * dx)[None],
            known[None],
        )
        total = np.maximum(total - inherited, 0.0)
        return np.array([total, error + inherited + relative * total])
