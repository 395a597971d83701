"""The distribution for infinite order: at each time, the fixed point to which the component's F is drawn."""

import math
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from relcalc.backends.radner.bounds import nudged
from relcalc.backends.radner.fixed_points import from_odds, taken
from relcalc.backends.radner.parts import Parts, span
from relcalc.backends.radner.search import first_where
from relcalc.lifetimes.base import Breaks, Lifetime, merged
from relcalc.lifetimes.moments import Moments, mixed
from relcalc.numerics.arrays import EPSILON, Array, Indices, Mask, quiet
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import SNAP, Times, snapped

_TRACE = 1e-290  # stands for a probability that has underflowed, but is not 0
_FOLD = 1e-11  # the share of the connections' F, before a fold, over which the root is too flat to solve for
_SPACING = 1.1
_DISTANCES = 1.25 * SNAP * _SPACING ** np.arange(400.0)  # relative, at which a jump's time is put to the test
_LARGEST = float(np.finfo(np.float64).max)


class _Fold(NamedTuple):
    """A fixed point meets another and vanishes. Just before, it moves as the square root of the time left."""

    time: float
    window: float
    level: Tails
    rise: float  # of F over the window


class Limit(Lifetime):
    """A step function if the connections are perfect. If not, the fixed points move, and F rises between its jumps."""

    def __init__(self, parts: Parts) -> None:
        self._parts, self._stage_map = parts, parts.stage_map
        self.statistical = parts.statistical
        self.discrete = parts.connections is None or parts.connections.discrete
        self._top = 2 * (self._stage_map.knots.size - 1)
        with quiet():
            self._spans = [span(lifetime) for lifetime in parts.lifetimes]
            self._arrivals = self._find_arrivals()
            self._changes = np.unique(self._arrivals[self._arrivals < math.inf])
            self._folds: list[_Fold] = []
            self._folds = self._find_folds()

    def _places(self, times: Times, sign: float = 0.0) -> Indices:
        """The fixed point that each time is drawn to, with every error given this sign."""
        states = [lifetime.at(times) for lifetime in self._parts.lifetimes]
        still = np.all([state.density == 0 for state in states], axis=0)
        if sign:
            states = [nudged(lifetime.error_estimate(times), sign) for lifetime in self._parts.lifetimes]
        begun = [times.value >= start for start, _ in self._spans]
        ended = np.any([times.value >= end for _, end in self._spans], axis=0)
        odds = [np.clip(state.failure / state.survival, _TRACE, 1 / _TRACE) for state in states]
        link = from_odds(odds[1] * begun[1]) if len(odds) > 1 else None
        places = self._stage_map.destination(odds[0], link, still, 8 * EPSILON * sign)
        places[~np.any(begun, axis=0)], places[ended] = 0, self._top
        return places

    def _find_arrivals(self) -> Array:
        """The first time at which each place after the first is reached or passed."""
        wanted = np.arange(1, self._top + 1)

        def reached(points: Array) -> Mask:
            return self._places(Times.of(points.ravel())).reshape(points.shape) >= wanted[:, None]

        times = first_where(reached, np.zeros(wanted.size), np.full(wanted.size, _LARGEST))
        times = snapped(times, np.array([-1.0, *self._parts.corners]), 4 * np.minimum(times, 1e300))
        return np.maximum.accumulate(np.where(times < _LARGEST, times, math.inf))

    def _find_folds(self) -> list[_Fold]:
        folds = []
        for time in self._changes.tolist():
            link, place = self._parts.link(Times.of(time)), int(np.searchsorted(self._arrivals, time))
            if link is None or place % 2 == 0 or place + 1 == self._top or not 0 < link.density[0] < math.inf:
                continue
            knot = self._stage_map.knots[[(place + 1) // 2]]
            if abs(self._stage_map.lift(knot, link)[0]) < 1e-8:
                window = max(_FOLD * float(link.smaller[0] / link.density[0]), 1e3 * EPSILON * time)
                level, earlier = from_odds(knot), self.at(Times(np.array([time]), np.array([-window])))
                folds.append(_Fold(time, window, level, max(float(level.failure[0] - earlier.failure[0]), 0.0)))
        return folds

    @cached_property
    def _levels(self) -> Array:
        """The odds at each place while the connections are perfect."""
        levels: Array = self._stage_map.knots.repeat(2)[:-1]
        levels[1::2] = self._stage_map.root(np.arange(self._top // 2), None)
        return levels

    def _settled(self, times: Times, link: Tails | None) -> Tails:
        place = np.zeros(times.origin.size, dtype=np.intp)
        for arrival in self._arrivals[self._arrivals < math.inf]:
            place += times.since(arrival) >= 0
        odds = self._levels[place]
        if link is not None:
            moved = np.flatnonzero((link.failure > 0) & (place % 2 == 1))
            odds[moved] = self._stage_map.roots(place[moved] // 2, Tails(*np.array(link)[:, moved]))
        survival, failure, density = from_odds(odds)
        for end, value in (((place == 0) | (odds < _TRACE), 0.0), ((place == self._top) | (odds > 1 / _TRACE), 1.0)):
            survival[end], failure[end] = 1 - value, value
        if link is not None:
            # From x = T(x; link), dx = (the change of T by the link alone) / (1 - T').
            moving = np.flatnonzero((place % 2 == 1) & (link.density > 0))
            point, moving_link = from_odds(odds[moving]), taken(link, moving)
            stage = self._stage_map.stage
            gain = 1 / np.maximum(np.abs(1 - stage.slope(point, moving_link)), 1e-8)
            density[moving] = np.fmax(stage.apply(point, moving_link).density * gain, 0.0)
        return Tails(survival, failure, density)

    def at(self, times: Times) -> Tails:
        survival, failure, density = self._settled(times, self._parts.link(times))
        for time, window, level, rise in self._folds:
            left = -times.since(time)
            close = (left > 0) & (left < window)
            short = rise * np.sqrt(left[close] / window)
            survival[close], failure[close] = level.survival + short, level.failure - short
            density[close] = short / (2 * left[close])
        return Tails(survival, failure, density)

    def error_estimate(self, times: Times) -> Estimate:
        tails, connections = self.at(times), self._parts.connections
        link = None
        if connections is not None:  # its error reaches the fixed point as its density does
            known = connections.error_estimate(times)
            link = Tails(known.survival, known.failure, known.error + 16 * EPSILON * known.smaller)
        rounding = 16 * EPSILON * tails.smaller * (1 - np.log(np.maximum(tails.smaller, _TRACE)))
        errors = self._settled(times, link).density + rounding
        for time, mass, drift in zip(*self.atoms, self.drifts, strict=True):
            unsure = (np.abs(times.since(time)) < drift) & (self.statistical | (times.offset == 0))
            errors[unsure] += mass
        return tails.with_error(np.minimum(errors, 1.0))

    @cached_property
    def atoms(self) -> tuple[Array, Array]:
        connections = self._parts.connections
        times = np.union1d(self._changes, connections.atoms[0] if connections else [])
        with quiet():
            before, after = self.at(Times.just_before(times)), self.at(Times.of(times))
            link = self._parts.link(Times.of(times))
        mass = np.where(after.failure < 0.5, after.failure - before.failure, before.survival - after.survival)
        # A moving fixed point can also run smoothly into 1, which leaves a mass of rounding.
        real = mass > (0.0 if link is None else np.where((link.density > 0) & (after.survival == 0), 1e-12, 0.0))
        return times[real], mass[real]

    @cached_property
    def drifts(self) -> Array:
        """The error in the time of each point mass."""
        drifts = []
        for time in self.atoms[0]:
            # The nearest distances at which, whatever the errors, the jump is still to come or is over.
            passed, distances = np.flatnonzero(self._arrivals == time) + 1, time * _DISTANCES
            with quiet():
                sooner = self._places(Times.of(time - distances), 1.0) >= passed.min(initial=self._top + 1)
                later = self._places(Times.of(time + distances), -1.0) < passed.max(initial=0)
            least = 0.0 if time in self._parts.corners else distances[0]
            drifts.append(_SPACING * distances[sooner | later].max(initial=least))
        return np.array(drifts)

    @cached_property
    def breaks(self) -> Breaks:
        connections = self._parts.connections
        kinks = [(time, 1.0) for time in self._changes.tolist()]
        jumps = [(time, 0.0) for time in self.atoms[0].tolist()]
        return merged([*(connections.breaks.items() if connections else ()), *kinks, *jumps] or [(0.0, 1.0)])

    @cached_property
    def moments(self) -> Moments:
        times, masses = self.atoms
        if self.discrete and self.never == 0:
            moments = mixed(zip(masses.tolist(), (Moments(time, 0, 0, 0) for time in times.tolist()), strict=True))
        else:
            moments = super().moments
        return moments._replace(mean_error=moments.mean_error + float(masses @ self.drifts))


@lru_cache(maxsize=4)
def shared_limit(parts: Parts) -> Limit:
    """The limit, cached because a finite system and the description of its limit both need it."""
    return Limit(parts)
