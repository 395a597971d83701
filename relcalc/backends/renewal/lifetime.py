"""The time to first failure whose hazard is the failure intensity, corrected for clusters."""

import numpy as np

from relcalc.availability.base import Availability
from relcalc.backends.renewal.clusters import clustering
from relcalc.backends.renewal.parts import NEAREST, as_block
from relcalc.lifetimes.base import Breaks, Lifetime, merged
from relcalc.numerics.arrays import Array
from relcalc.numerics.curve import Curve, RunningIntegral
from relcalc.numerics.quadrature.tolerance import FLOOR
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import Times

_MOST_BREAKS = 30  # of the lifetime, the sharpest; to its users the rest are faint kinks of the hazard
_OUTAGES = 1000  # the tables go on for so many mean outages more, so that the start no longer shows in the error
_MOST_EDGES = 1000  # of the parts' panels, at which those of the system start
_UNUSUAL = 10.0  # times its mean; the clusters allow for any life of a repaired component that is shorter
_LONG_LIFE = 0.75  # the share of the time that such a life must last, since the group can survive the rest by luck
_LATE = 1.0  # up to this cumulative hazard, long lives have had no time to become more common
_OUTLASTING = 5.0  # times the group's mean life: a longer life is too rare to come twice in one history
_STEPS = (np.arange(40) + 0.5) / 40  # the midpoint rule in the logarithm of a life's length


class FirstOfCluster(Lifetime):
    """The hazard is tabulated until the parts have settled, and is constant after that.

    A group that has lasted to an `age` has the same hazard, read from that time on.
    `lives` are the laws of its components, each with whether it is repaired and its number of copies.
    """

    def __init__(self, availability: Availability, age: float, lives: list[tuple[Lifetime, bool, int]]) -> None:
        self._lives = lives
        system = as_block(availability)
        parts = list(system.parts())
        longest = max(part.tables.scale for part in parts)
        until = max(part.delay + part.tables.settled + part.tables.aftermath.lags[-1] for part in parts)
        until = 1.01 * until + _OUTAGES * longest
        breaks = merged(item for part in parts for item in part.breaks.items())
        edges = np.unique(np.concatenate([part.delay + part.tables.rate.starts for part in parts]))
        edges = np.append(edges[:: edges.size // _MOST_EDGES + 1], [part.delay + part.tables.settled for part in parts])
        self._rate = Curve(lambda times: system.at(times)[1], breaks, until, 10 * NEAREST * longest, edges)
        self._clustering = clustering(system, self._rate)
        self._age, self._until = age, max(until - age, 0.0)
        cells = np.union1d(self._rate.cells, self._clustering.times) - age
        self._cumulative = RunningIntegral(self._hazards, np.append(0.0, cells[cells > 0]))

        _, _, frequency, _, frequency_error, _ = availability.long_run
        final_error = frequency * self._clustering.error[-1] + frequency_error
        self._final = np.array([[frequency], [final_error]]) * self._clustering.factor[-1]
        instants = np.array(availability.point_failures(until))
        self._instants = instants[:, instants[0] > age] - [[age], [0], [0]] if age else instants
        sharpest = sorted(breaks.items(), key=lambda item: item[1])[:_MOST_BREAKS]
        kinks = [(time - age, max(order, 1.0)) for time, order in sharpest if order < np.inf and time > age]
        self._breaks = merged([(0.0, 1.0), *kinks, *((time, 0.0) for time in self._instants[0].tolist())])

    @property
    def breaks(self) -> Breaks:
        return self._breaks

    def _hazards(self, times: Array) -> Array:
        """Rows of the hazard and of its error, within the tables."""
        (rate, error), known = self._rate.with_errors(times + self._age), self._clustering
        factor, share = (np.interp(times + self._age, known.times, row) for row in (known.factor, known.error))
        rows: Array = np.array([rate, rate * share + error]) * factor
        return rows

    def _rows(self, times: Times) -> tuple[Array, Array]:
        """Rows of value and error: for the cumulative hazard, and for the hazard."""
        t = times.value
        cumulative, hazards = np.zeros((2, 2, t.size))
        early, late = (t >= 0) & (t < self._until), t >= self._until
        if early.any():
            cumulative[:, early], hazards[:, early] = self._cumulative(t[early]), self._hazards(t[early])
        cumulative[:, late] = self._cumulative.totals[:, -1:] + self._final * (t[late] - self._until)
        hazards[:, late] = self._final
        for time, mass, error in self._instants.T.tolist():
            # A failure at a set time may follow others, unless that time is 0.
            error += mass * min(float(self._clustering.error.max()), 1.0) * (time + self._age > 0)
            cumulative += np.outer([-np.log1p(-mass), error], times.since(time) >= 0)
        return cumulative, hazards

    def at(self, times: Times) -> Tails:
        cumulative, hazards = self._rows(times)
        return Tails.from_hazard(cumulative[0], hazards[0])

    def hazard(self, times: Times) -> Array:
        hazard: Array = self._rows(times)[1][0]
        return hazard

    def error_estimate(self, times: Times) -> Estimate:
        (cumulative, error), (hazard, _) = self._rows(times)
        tails = Tails.from_hazard(cumulative, hazard)
        # The larger change of the survival is the one towards a smaller cumulative hazard, which cannot pass 0.
        error = np.nan_to_num(np.exp(np.minimum(error, cumulative) - cumulative) * -np.expm1(-error))
        if (late := (cumulative > _LATE) & (tails.survival > 0)).any():
            # Both estimate the terms of second order that the hazard leaves out, so the larger counts.
            slack = self._many_long_lives(times.value[late], cumulative[late])
            error[late] = np.maximum(error[late], tails.survival[late] * np.expm1(slack))
        if (begun := (cumulative > 0) & (times.value < np.inf)).any():
            error[begun] += self._one_long_life(times.value[begun], cumulative[begun])
        return tails.with_error(error + FLOOR * (tails.failure > 0) * (tails.failure < 0.5))

    def _many_long_lives(self, times: Array, cumulative: Array) -> Array:
        """By how much the cumulative hazard may be too high, since the groups that last are those with long lives.

        A life of length x that keeps the group up is e^(hx) times as common among them, where h is the hazard.
        Those that outlast the group's usual life many times over are left to `_one_long_life`.
        """
        share, longest = np.zeros_like(times), times * np.minimum(_OUTLASTING / cumulative, 1.0)
        for life, is_repaired, copies in self._lives:
            if is_repaired and (mean := life.moments.mean) < np.inf:
                span = np.log(np.maximum(longest / (_UNUSUAL * mean), 1.0))
                lengths = longest[:, None] * np.exp(-np.outer(span, _STEPS))
                survival = life.at(Times.of(lengths.ravel())).survival.reshape(lengths.shape)
                excess = survival * np.expm1((cumulative / times)[:, None] * lengths) * lengths
                share += copies * span * np.nan_to_num(excess).mean(axis=1) / mean
        return np.minimum(share, 1.0) * (cumulative - _LATE)

    def _one_long_life(self, times: Array, cumulative: Array) -> Array:
        """The chance that the group lasts because one life does. A heavy tail outlasts any constant hazard.

        The clusters allow for this to first order in the cumulative hazard, so what is left is of second order.
        """
        chance = np.zeros_like(times)
        for life, is_repaired, copies in self._lives:
            lasting = copies * life.at(Times.of(_LONG_LIFE * times)).survival
            if is_repaired:
                cycles = times / life.moments.mean
                tried = 1 + cycles / np.maximum(cumulative, 1.0)  # lives that begin before the group would fail
                lasting *= tried * np.clip(cycles / _UNUSUAL - 1, 0.0, 1.0)
            chance += np.nan_to_num(lasting)
        return np.asarray(np.minimum(chance * np.minimum(cumulative, 1.0) ** 2, 1.0))
