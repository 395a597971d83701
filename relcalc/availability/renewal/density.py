"""The renewal equation w = f + w * c, for events at a first time (density f) and after each cycle (density c).

What w has beyond f is solved for panel by panel, by collocation. Each panel is as long as its polynomial allows, so
the work grows with the logarithm of the time and does not care how much shorter repairs are than lives. The last
event before t has a cycle that is still running, so w * S = F. That identity checks each panel, and on long panels it
is added to the equation, where it keeps errors from gathering over many cycles.
"""

import math
from typing import NamedTuple

import numpy as np

from relcalc import limits
from relcalc.availability.renewal import singularities
from relcalc.availability.renewal.kernel import Kernel, typical
from relcalc.availability.renewal.pieces import NODES, POINTS, Panel, Pieces, polynomials, to_series
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.redundancy.operand import Operand
from relcalc.numerics.arrays import TINY, Array
from relcalc.numerics.quadrature.convolution import integrate, without_poles
from relcalc.numerics.quadrature.domain import FADED, RULE, Domain, Features, Panels
from relcalc.numerics.times import Times, earlier

_TOLERANCE = 5e-11  # on a panel's last coefficients, relative; the tables of the cycle are not much better
_LEAST_ERROR = 1e-10  # relative: what those tables can put into w
_LOST_MASS = 1e-9  # a panel that spoils w * S = F by more has stepped over a peak
_STEADY = 3e-10  # w has reached its limit once it stays this near it
_VALLEY = 0.01  # below this share of the usual level of w, its error is absolute
_OPENING = 1e-13  # until a cycle has ended with this chance, w is f
_SHARP = 4.5  # the quadrature is told of kinks below this order
_NARROWEST, _WIDEST = 1e-9, 16.0  # of a panel, in log distance
_TARGETS = np.append(NODES, 1 - 1e-7)  # the last is only for the check, and stops short of the next break


class Trial(NamedTuple):
    series: Array
    values: Array  # of w at the nodes
    error: float  # absolute
    excess: float  # over what is allowed
    defect: float  # of w * S = F at the panel's end, relative


class RenewalDensity:
    """`resolution` is the length of time over which the user will average w: finer detail counts only by its mass."""

    def __init__(self, first: Lifetime, cycle: Kernel, resolution: float) -> None:
        self._first, self._cycle = Operand(first), cycle
        self._gain = 1 / (1 - singularities.instant_share(cycle.lifetime))
        self._scale = typical(cycle.lifetime) or 1.0
        self._resolution = resolution or self._scale
        self.limit = 1 / cycle.lifetime.moments.mean
        self.breaks = singularities.kinks(first, cycle.lifetime)
        self.atoms = singularities.point_masses(first, cycle.lifetime, math.inf)
        self._points = np.array(list(self.breaks))
        self.pieces = Pieces(self._points)
        # For each panel: absolute and relative errors, and the largest relative distance of w from its limit.
        self._errors: list[tuple[float, float]] = []
        self._distances: list[float] = []
        self._place, self._offset, self._step = 0, 0.0, 2.0
        self._latest = Trial(np.zeros(POINTS), np.zeros(1), 0.0, 0.0, 0.0)
        self._trials = 0
        self.steady_from = math.inf
        orders = np.array(list(self.breaks.values()))
        sharp = (orders < _SHARP) | (self._points == self._points[0])
        depths = np.where(orders == np.round(orders), 0.0, FADED / orders)[sharp]
        none = Times.of([])
        kinks = Features(self._points[sharp], depths, np.ones(depths.size, dtype=bool), none, none)
        self._features = Features.together([kinks, self._first.features])
        self._open()

    @property
    def end(self) -> float:
        """How far it has been solved."""
        return math.inf if self.steady_from < math.inf else float(self._points[self._place] + self._offset)

    def at(self, times: Times) -> Array:
        """Without the point masses, for times that it has been solved to."""
        values = self._gain * self._first.at(times).density + np.maximum(self.pieces.at(times), 0.0)
        return np.where(times.value >= self.steady_from, self.limit, values)

    def errors(self, times: Times) -> tuple[Array, Array]:
        """The relative error of w, and the absolute error that stays where w is small. `panel_errors` adds to both."""
        relative = np.array([_LEAST_ERROR, *(each for _, each in self._errors)])[self.pieces.find(times) + 1]
        return relative, relative * _VALLEY * self._first.at(times).failure / self._scale

    @property
    def panel_errors(self) -> Array:
        """The absolute error of each panel's polynomial."""
        return np.array([each for each, _ in self._errors])

    @property
    def features(self) -> Features:
        """With every other edge of the panels, so that no peak slips between the nodes of a quadrature."""
        edges = np.array([self.pieces.origin, self.pieces.low])[:, self.pieces.low > 0][:, 1::2]
        return self._features._replace(landmarks=Times(*np.concatenate([self._features.landmarks, edges], axis=1)))

    def solve(self, until: float) -> None:
        while self.end <= until and self.steady_from == math.inf:
            self._advance()

    def _calm_since(self, tolerance: float) -> float:
        """w is an average of its own past, so it cannot stray again after two whole cycles near its limit."""
        starts, ends = self.pieces.origin + self.pieces.low, self.pieces.origin + self.pieces.high
        rough = np.where(np.array(self._distances) > tolerance, np.arange(starts.size), -1)
        since = np.append(starts, math.inf)[np.maximum.accumulate(rough) + 1]
        long_enough = ends - since >= (2 / self.limit if self.limit else since)
        return float(since[long_enough][0]) if long_enough.any() else math.inf

    def _open(self) -> None:
        """A first panel of nothing. It keeps the relative error of w at the earliest times, however small f is."""
        level = np.array([1 - 1 / self._gain + _OPENING])
        end = self._points[0] + float(self._cycle.lifetime.quantiles(level, 1 - level)[0])
        if self.atoms[1].sum() > _OPENING**2 or not self._points[0] < end < math.inf:
            return
        for origin, following in zip(self._points, [*self._points[1:], math.inf], strict=True):
            if origin < end:
                self._accept(Panel(origin, 0.0, min(following, end) - origin), self._latest)

    def _advance(self) -> None:
        origin, low = float(self._points[self._place]), self._offset
        room = float(self._points[self._place + 1]) - origin if self._place + 1 < self._points.size else math.inf
        width, shrink = min(room, self._scale / 2), 4.0
        while True:
            high = low * math.exp(self._step) if low else width
            if low and high * math.exp(self._step / 10) > room:
                high = room
            trial = self._try(panel := Panel(origin, low, high))
            step = math.log(high / low) if low else max(math.log(shrink) / 2, 1.5)
            factor = min(max(0.9 * (trial.excess + TINY) ** (-1 / 12), 0.25), 2.0)
            self._step = min(max(step * factor, _NARROWEST), _WIDEST)
            if trial.excess <= 1 or (step < 2 * _NARROWEST if low else width < 1e-250):
                break
            width, shrink = width / shrink, min(shrink * shrink, 1e8)
        self._accept(panel, trial)
        steady = max(_STEADY, 2 * self._errors[-1][1])
        if self._distances[-1] <= steady and self._calm_since(steady) < math.inf:
            self._close(steady)

    def _accept(self, panel: Panel, trial: Trial) -> None:
        self.pieces.append(panel, trial.series)
        relative = max(_LEAST_ERROR, 4 * abs(trial.defect), *(each for _, each in self._errors[-1:]))
        self._errors.append((trial.error, relative))
        self._distances.append(self._distance(panel, trial.values))
        self._latest, self._offset = trial, panel.high
        if self._place + 1 < self._points.size and panel.high >= self._points[self._place + 1] - panel.origin:
            self._place, self._offset = self._place + 1, 0.0

    def _distance(self, panel: Panel, values: Array) -> float:
        if self.limit:
            return float(np.abs(values / self.limit - 1).max())
        # Some cycle never ends, so w dies out. It has done so when all else that can end has ended.
        time = panel.origin + panel.high
        left = (np.ptp(each.at(Times.of([time, math.inf])).survival) for each in (self._first, self._cycle))
        return float(max(values.max() * time, *left))

    def _close(self, distance: float) -> None:
        """A last panel holds the error of taking w at its limit."""
        panel = Panel(float(self._points[self._place]), self._offset, 2 * self._offset or self._scale)
        self.steady_from = self.end
        self.pieces.append(panel, np.zeros(POINTS))
        self._errors.append((0.0 if self.limit else distance / self.steady_from, distance + self._errors[-1][1]))
        self._distances.append(0.0)

    def _try(self, panel: Panel) -> Trial:
        self._trials += 1
        if self._trials > limits.RENEWAL_STEPS or not panel.high < 1e290:
            raise UnsolvableError(f"its cycles are too regular to follow past time {self.end:.3g}")
        times, width = panel.times(_TARGETS), panel.high - panel.low
        first = self._first.at(times)
        floor = _VALLEY * float(first.failure[0]) / self._scale + TINY
        (renewed, running), (to_renewed, to_running), error = self._convolutions(panel, times, floor)
        lowest = float(self._latest.values.min())
        damping = lowest if lowest * width > 0.3 else 0.0
        known = self._gain * renewed + damping * (first.failure - running)
        matrix = np.eye(POINTS) - to_series() @ (self._gain * to_renewed - damping * to_running)[:, :-1]
        remainder = np.linalg.solve(matrix.T, known[:-1])
        series, values = remainder @ to_series(), remainder + self._gain * first.density[:-1]
        error = 2 * float(np.abs(series[-2:]).sum()) + max(error - _TOLERANCE * float(values.max()), 0.0)
        defect = float((running[-1] + series @ to_running[:, -1] - first.failure[-1]) / (first.failure[-1] + TINY))
        allowed = max(values.min(), _VALLEY * values.max(), floor, floor * self._resolution / width) * _TOLERANCE
        lost = (abs(defect) - abs(self._latest.defect)) * (width > _NARROWEST * self._resolution)
        excess = max(error / allowed, lost / _LOST_MASS)
        return Trial(series, values, error, excess if math.isfinite(excess) else math.inf, defect)

    def _convolutions(self, panel: Panel, times: Times, floor: float) -> tuple[Array, Array, float]:
        """w * c and w * S at the times: from all that is known, and from each Chebyshev polynomial on the panel.

        The quadrature is adapted to a guess on the panel, and the guess is then taken out again.
        """
        guess = np.zeros(POINTS)
        guess[[0, 4]] = max(float(self._latest.values[-1]), floor) * np.array([1.0, 0.3])

        def inside(x: Times) -> Array:
            gap: Array = x.since(panel.origin) - panel.low
            return gap

        def density(x: Times) -> Array:
            values, own = self._gain * self._first.at(x).density, inside(x) >= 0
            values[~own] += np.maximum(self.pieces.at(x.take(~own)), 0.0)
            values[own] += guess[:5] @ polynomials(panel.position(x.take(own)))[:5]
            return values

        def integrand(x: Times, y: Times, dx: Array) -> Array:
            kernel = self._cycle.at(y)
            rows: Array = np.array([kernel.density, kernel.survival]) * (density(x) * dx)
            return rows

        domain, used = self._cycle.domain(times, self._with_edge(panel)), list[Panels]()
        atoms = self._cycle.after(*self.atoms, times)
        margin = np.array([[floor], [0.0]])  # makes the tolerance absolute where w is small
        known, errors = integrate(domain, integrand, np.array([atoms.density, atoms.survival]) + margin, used)
        weights = self._weights(panel, domain, Panels(*map(np.concatenate, zip(*used, strict=True))))
        for lag, mass in self._cycle.atoms:
            if lag > 0:
                x = earlier(times, lag, self._points)
                known[0] += mass * density(x)
                weights[0] += mass * (inside(x) >= 0) * polynomials(panel.position(x))
        return known - margin - guess @ weights, weights, float(errors[0, :-1].max())

    def _with_edge(self, panel: Panel) -> Features:
        """The guess begins with a jump, so a panel of the quadrature must end exactly there."""
        features = self.features
        return features._replace(landmarks=Times(*np.column_stack([features.landmarks, panel[:2]])))

    def _weights(self, panel: Panel, domain: Domain, used: Panels) -> Array:
        """Indexed by [c or S, polynomial, time]."""
        own = used.take(_middles(domain, used).since(panel.origin) >= panel.low)
        x, y, dx = domain.nodes(own)
        kernel = self._cycle.at(y)
        rows = without_poles(np.array([kernel.density, kernel.survival]) * dx) * RULE.weights.repeat(own.half.size)
        sums = (rows[:, None] * polynomials(panel.position(x))).reshape(2, POINTS, RULE.weights.size, -1).sum(axis=2)
        weights: Array = sums @ (domain.halves.target[own.half, None] == np.arange(domain.size))
        return weights


def _middles(domain: Domain, panels: Panels) -> Times:
    """A value of x inside each panel."""
    halves = domain.halves
    distance = halves.length[panels.half] * (np.exp(-np.expm1(panels.low)) + np.exp(-np.expm1(panels.high))) / 2
    return Times(halves.x_origin[panels.half], halves.x_offset[panels.half] + halves.direction[panels.half] * distance)
