"""The fixed points of a stage, and which of them a failure probability is drawn to.

Probabilities are handled as odds, which keeps both tails. Worse connections only raise T, so each x is a fixed point
for at most one state of them. The points at which T' passes 1 along that curve, the knots, therefore cut the line
into stretches that hold at most one fixed point each, whatever the connections' state.

A place on the line is numbered 2j at knot j and 2j + 1 between knots j and j + 1. The outer knots stand for 0 and 1.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from relcalc.backends.radner.search import first_where
from relcalc.backends.radner.stage import Stage, held
from relcalc.model.sizes import Size
from relcalc.numerics.arrays import TINY, Array, Indices, Mask, quiet
from relcalc.numerics.roots import bracketed_newton
from relcalc.numerics.tails import Tails

LEVEL = 2e-13  # a stage that changes the odds by less than this share leaves them as they are, but for rounding
_OUTER = np.concatenate([np.arange(30, 90, 0.2), np.linspace(90, -np.log(TINY), 20)])
_GRID = np.exp(np.concatenate([-_OUTER[::-1], np.linspace(-30, 30, 2001)[1:-1], _OUTER]))
_STABILITY = {
    (1, -1): "attracting",
    (-1, 1): "repelling",
    (1, 1): "attracting from below",
    (-1, -1): "attracting from above",
}


@dataclass(frozen=True)
class FixedPoint:
    """A failure probability x with T(x) = x when the connections are perfect."""

    unreliability: float
    reliability: float
    slope: float  # T'(x)
    stability: str


def from_odds(odds: Array) -> Tails:
    return Tails(1 / (1 + odds), odds / (1 + odds), np.zeros_like(odds))


def taken(tails: Tails | None, which: Indices | Mask) -> Tails | None:
    return tails and Tails(*(values[which] for values in tails))


class StageMap:
    def __init__(self, stage: Stage, connected: bool) -> None:
        self.stage, self._connected = stage, connected
        lift = self._raw_lift(_GRID, None)
        clear = np.flatnonzero(np.abs(lift) > LEVEL)
        self.identity = clear.size == 0  # T(x) = x throughout
        self.knots, self.repels = _GRID[[0, -1]], np.array([False])
        if not self.identity:
            # If T' is 1 at an end, rounding hides which way T leans there; the nearest clear point shows it.
            self._clear, self._leaning = _GRID[clear[[0, -1]]], 2 * LEVEL * np.sign(lift[clear[[0, -1]]])
            self._find_knots()

    def _find_knots(self) -> None:
        tilt = self._lift_slope(_GRID)
        clear = np.abs(tilt) > 10 * LEVEL
        odds, steep = _GRID[clear], tilt[clear] > 0
        if not odds.size:
            return
        turns = np.flatnonzero(steep[1:] != steep[:-1])
        inner = first_where(
            lambda points: (self._lift_slope(points.ravel()).reshape(points.shape) > 0) == steep[turns + 1, None],
            odds[turns],
            odds[turns + 1],
        )
        self.knots, self.repels = np.concatenate([_GRID[:1], inner, _GRID[-1:]]), steep[np.append(turns, -1)]

    def _raw_lift(self, odds: Array, link: Tails | None) -> Array:
        survival, failure, _ = self.stage.apply(from_odds(odds), link)
        return np.log(failure / odds / survival)

    def lift(self, odds: Array, link: Tails | None) -> Array:
        """The log of the factor by which a stage multiplies the odds."""
        lift = self._raw_lift(odds, link)
        hidden = np.abs(lift) <= LEVEL
        return np.select([hidden & (odds < self._clear[0]), hidden & (odds > self._clear[1])], self._leaning, lift)

    def _response(self, part: Tails, link: Tails | None) -> tuple[Array, Array]:
        """The log-odds after a stage, and their derivative by what the densities are derivatives by."""
        survival, failure, density = self.stage.apply(part, link)
        rate = np.where(np.minimum(survival, failure) > TINY, density / failure / survival, np.nan)
        return np.log(failure / survival), rate

    def _lift_slope(self, odds: Array) -> Array:
        """The derivative of the lift by the log-odds, with the connections that make these odds a fixed point."""
        return self._response(_moving(odds), self._balancing(odds) if self._connected else None)[1] - 1

    def _balancing(self, odds: Array) -> Tails:
        """The connections at which the odds stay as they are; perfect ones where the odds rise even so."""
        falling = np.flatnonzero(self._raw_lift(odds, None) < -LEVEL)
        level, link_odds = np.log(odds[falling]), np.zeros_like(odds)

        def residual(which: Indices, log_link: Array) -> tuple[Array, Array]:
            after, rate = self._response(from_odds(odds[falling[which]]), _moving(np.exp(log_link)))
            return after - level[which], rate

        top = np.minimum(level, 50.0)
        link_odds[falling] = np.exp(bracketed_newton(residual, top - 100, level, np.minimum(level, 0.0) - 1))
        return from_odds(link_odds)

    def destination(self, odds: Array, link: Tails | None, still: Mask, bias: float = 0.0) -> Indices:
        """The place to which repeated stages take the odds. Those that are `still` in time may rest on a fixed point.

        The `bias` is added to every lift, to show what rounding could do.
        """
        knots, points = self.knots[:, None], np.arange(odds.size)
        nearest = self.knots[np.abs(np.log(knots) - np.log(odds)).argmin(axis=0)]
        odds = np.where(still & (np.abs(odds / nearest - 1) < 1e-9), nearest, odds)
        lifts = self.lift(self.knots.repeat(odds.size), taken(link, np.tile(points, knots.size))).reshape(-1, odds.size)
        touching = (np.abs(lifts) <= LEVEL) & (link is None or link.failure == 0)
        signs = np.where(touching, 0.0, np.where(lifts + bias >= 0, 1.0, -1.0))
        stretch = np.searchsorted(self.knots[1:-1], odds)
        left, right, own = signs[stretch, points], signs[stretch + 1, points], self.lift(odds, link)
        crossed = left * right < 0
        rising = np.where(crossed, own + bias >= 0, left + right > 0)

        number = 2 * np.arange(knots.size)[:, None]
        above = np.where((knots >= odds) & (signs <= 0), number - (signs < 0), number[-1]).min(axis=0)
        below = np.where((knots <= odds) & (signs >= 0), number + (signs > 0), 0).max(axis=0)
        return np.where(still & crossed & (np.abs(own) <= LEVEL), 2 * stretch + 1, np.where(rising, above, below))

    def root(self, stretch: Indices, link: Tails | None) -> Array:
        """The odds of the fixed point in each stretch, to the last digit. For a few points."""
        sense = np.where(self.repels[stretch], 1.0, -1.0)[:, None]

        def passed(points: Array) -> Mask:
            links = taken(link, np.arange(stretch.size).repeat(points.shape[1]))
            return sense * self.lift(points.ravel(), links).reshape(points.shape) >= 0

        return first_where(passed, self.knots[stretch], self.knots[stretch + 1])

    def roots(self, stretch: Indices, link: Tails) -> Array:
        """As `root`, by Newton's method, for many."""
        sense = np.where(self.repels[stretch], 1.0, -1.0)
        low, high = np.log(self.knots[stretch]), np.log(self.knots[stretch + 1])

        def residual(which: Indices, level: Array) -> tuple[Array, Array]:
            after, rate = self._response(_moving(np.exp(level)), held(taken(link, which)))
            return sense[which] * (after - level), sense[which] * (rate - 1)

        guess = np.log(link.failure / link.survival)
        guess = np.where((guess > low) & (guess < high), guess, np.minimum(low + 1, (low + high) / 2))
        level = bracketed_newton(residual, low, high, guess)
        step = np.divide(*residual(np.arange(level.size), level))
        return np.exp(np.where(np.abs(step) < 1e-9, level - step, level))

    @cached_property
    def fixed_points(self) -> tuple[FixedPoint, ...]:
        """From 0 to 1. If T is the identity, every x is one, and none is listed."""
        if self.identity:
            return ()
        with quiet():
            lifts = self.lift(self.knots, None)
            clear = np.flatnonzero(np.abs(lifts) > LEVEL)
            signs = np.sign(lifts[clear]).astype(int).tolist()
            found = [FixedPoint(0.0, 1.0, self.stage.slope_at_0, _STABILITY[-signs[0], signs[0]])]
            for first, last, *sides in zip(clear, clear[1:], signs, signs[1:], strict=False):
                if last > first + 1 or sides[0] != sides[1]:
                    odds = self.knots[[first + 1]] if last > first + 1 else self.root(np.array([first]), None)
                    point = from_odds(odds)
                    values = point.failure, point.survival, self.stage.slope(point, None)
                    failure, survival, slope = (float(value[0]) for value in values)
                    found.append(FixedPoint(failure, survival, slope, _STABILITY[sides[0], sides[1]]))
            return (*found, FixedPoint(1.0, 0.0, self.stage.slope_at_1, _STABILITY[signs[-1], -signs[-1]]))


def _moving(odds: Array) -> Tails:
    """With the derivative of the failure probability by the log-odds as its density."""
    survival, failure, _ = from_odds(odds)
    return Tails(survival, failure, survival * failure)


@lru_cache(maxsize=64)
def stage_map_of(series_size: Size, parallel_size: Size, connected: bool) -> StageMap:
    with quiet():
        return StageMap(Stage(series_size, parallel_size), connected)
