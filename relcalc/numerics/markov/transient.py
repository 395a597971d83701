"""The transient solution of a Markov chain, as weighted sums of its state probabilities ("readings").

Time is covered in consecutive intervals ("stretches"), each by the method that suits it: uniformisation, repeated
squaring or a Krylov projection. The last one begins when only a single exponential is left.
"""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import NamedTuple, Protocol

import numpy as np

from relcalc.numerics.arrays import EPSILON, TINY, Array
from relcalc.numerics.markov.chain import DENSE_STATES, Chain, Effort, basin_path, fewest
from relcalc.numerics.markov.krylov import REACH, Projected
from relcalc.numerics.markov.occupation import Occupation, Solver
from relcalc.numerics.markov.squaring import Squared
from relcalc.numerics.markov.uniformisation import Uniformised, jump_cost

SQUARED_STATES = 200
_FIRST_JUMPS = 16
_LONGEST_JUMPS = 512  # in one stretch; late ones take up to 8 times as many
_PATIENCE = 700  # jumps, after which a chain that has not settled counts as stiff
_END_OF_TIME = 1e300
_TERMS_PER_JUMP = 2.5  # of uniformisation, which goes on into the tail of the number of jumps
# Slow jumps to failure: with fewer, stretches are long anyway; with more, states underflow.
_MANY_STEPS, _MOST_STEPS = 10, 70
_BESIDE_A_SOLVE = 60  # multiplications for each state, in making a vector orthogonal to those before it
_SOLVES_PER_STRETCH = 30
_SOLVES_PER_STEP = 14  # while time grows by the factor e; measured on two banks of 30 to 150 units


class Stretch(Protocol):
    @property
    def length(self) -> float: ...

    @property
    def error(self) -> float:
        """Relative, of every reading."""

    def read(self, times: Array) -> Array:
        """A row of readings for each time since the stretch began."""


class Settled(NamedTuple):
    """All later time, when only one exponential is left."""

    now: Array
    limit: Array
    rate: float
    error: float
    length: float = math.inf
    memory: float = math.inf  # the probability that earlier errors still act on; they fade as more than this is lost

    def read(self, times: Array) -> Array:
        exponent = -self.rate * times[:, None]
        return self.now * np.exp(exponent) - self.limit * np.expm1(exponent)

    def remembered(self, lost: Array) -> Array:
        """The share of the earlier stretches' error that is left when the second reading has risen to `lost`."""
        share: Array = np.minimum(self.memory / np.maximum(np.minimum(lost, self.now[0]), TINY), 1.0)
        return share


SettledTest = Callable[[float, Array, float], Settled | None]


class Transient:
    """A chain's readings at any time. `readings` has a column of weights for each, with no negative entry.

    `settled` recognises the last stretch, from the time, the state probabilities and their relative error. `price` is
    the work of solving one linear system of this chain, if that is known.
    """

    def __init__(
        self, chain: Chain, start: Array, readings: Array, settled: SettledTest, effort: Effort, price: float = 0.0
    ) -> None:
        self._chain, self._readings, self._settled, self._effort = chain, readings, settled, effort
        self._vector, self._start = start, start
        self._stretches: list[Stretch] = []
        self._edges = [0.0]
        self._squared = False
        self._next_test = 0.0  # in work spent
        # A front that crosses the whole chain is followed best jump by jump.
        self._patience: float = _PATIENCE + (4 * chain.distances(start > 0).max() if chain.size > SQUARED_STATES else 0)
        if chain.size > DENSE_STATES:  # jumps go on until they have cost what one stretch of solves would
            self._patience = max(self._patience, _SOLVES_PER_STRETCH * price / jump_cost(chain))

    def advance(self, time: float) -> None:
        """Do the work for all times up to this one. Raises TooHardError."""
        if not self._stretches and self._chain.size > DENSE_STATES:
            self._check_forecast(time)
        while not self._stretches or self._edges[-1] < min(time, _END_OF_TIME):
            self._stretches.append(self._next())
            self._edges.append(self._edges[-1] + self._stretches[-1].length)

    def read(self, times: Array) -> tuple[Array, Array]:
        """For times from 0 on: a row of readings for each, and its relative error."""
        times = np.minimum(times, _END_OF_TIME)
        self.advance(float(times.max(initial=0.0)))
        which = np.searchsorted(self._edges[1:], times)
        values = np.empty((times.size, self._readings.shape[1]))
        for index in np.flatnonzero(np.bincount(which)):
            values[which == index] = self._stretches[index].read(times[which == index] - self._edges[index])
        own = np.array([stretch.error for stretch in self._stretches])
        # A small probability is an exponential, which multiplies the error of its rate.
        depths = -np.log(np.maximum(values[:, :2], TINY))
        endless = own[which] * np.isinf(self._edges[1:])[which]
        inherited = (own.cumsum() - own)[which]
        if isinstance(last := self._stretches[-1], Settled):
            inherited[which == own.size - 1] *= last.remembered(values[which == own.size - 1, 1])
        return values, inherited + own[which] + endless * depths[:, 0] + 4 * EPSILON * depths.max(axis=1)

    @property
    def reached(self) -> float:
        """The time up to which the work has been done."""
        return self._edges[-1]

    @property
    def projected_until(self) -> float:
        """The end of the last stretch in which the smallest states may have lost their digits; 0 if there is none."""
        ends = zip(self._stretches, self._edges[1:], strict=True)
        return max((end for stretch, end in ends if isinstance(stretch, Projected)), default=0.0)

    def _check_forecast(self, time: float) -> None:
        """Give up at once if failure is so many jumps away that following the chain is sure to cost too much."""
        chain, start, down = self._chain, self._start > 0, self._readings[:, 1] > 0
        jumps = min(fewest(chain.distances(start)[down]), time * chain.jump_rate)
        # With d slow steps, the second reading grows as t^d, which holds each stretch to a small share of its time.
        steps, rate = basin_path(chain, start, down)
        stiff_from = self._patience / chain.jump_rate
        growth = math.log(max(min(time, steps / rate) / stiff_from, 1.0)) if steps >= _MANY_STEPS else 0.0
        if (growth > 1 or jumps > _PATIENCE) and not self._settled(0.0, self._start, 0.0):
            work = _TERMS_PER_JUMP * jumps * jump_cost(chain)
            self._effort.foresee(work)
            if growth > 1:
                solves = growth * min(steps, _MOST_STEPS) * _SOLVES_PER_STEP
                self._effort.foresee(work + solves * self._resolvents.cost(self._start, stiff_from))

    @cached_property
    def _resolvents(self) -> "_Stiff":
        return _Stiff(self._chain, self._start, self._readings, self._effort)

    def _next(self) -> Stretch:
        chain, vector, time = self._chain, self._vector, self._edges[-1]
        if not chain.rate.size:
            return Settled(vector @ self._readings, vector @ self._readings, 0.0, EPSILON)
        if time and (self._squared or chain.size > SQUARED_STATES) and (last := self._if_settled()):
            return last
        done = time * chain.jump_rate
        stretch: Projected | Squared | Uniformised | None = None
        if time and not self._squared and self._is_worth_squaring():
            stretch, self._squared = Squared(chain, vector, self._readings), True
        elif done > self._patience:
            stretch = self._resolvents.stretch(vector, time)
        if stretch is None:
            longest = min(max(_LONGEST_JUMPS, done / 4), 8 * _LONGEST_JUMPS)
            mean = min(max(done, _FIRST_JUMPS, min(chain.size, SQUARED_STATES / 2)), longest)
            stretch = Uniformised(chain, vector, self._readings, mean, self._effort)
        self._vector = stretch.end
        return stretch

    def _if_settled(self) -> Settled | None:
        """Test whether the chain has settled. The test is costly, so it gets at most a third of all the work."""
        before = self._effort.spent
        if before < self._next_test:
            return None
        last = self._settled(self._edges[-1], self._vector, self._stretches[-1].error)
        if self._chain.size > DENSE_STATES:
            self._next_test = self._effort.spent + 2 * (self._effort.spent - before)
        return last

    def _is_worth_squaring(self) -> bool:
        """Whether to turn to repeated squaring, which alone copes with a nearly periodic chain."""
        size = self._chain.size
        return size <= SQUARED_STATES or (size <= DENSE_STATES and self._effort.spent > 3 * size**3)


class _Stiff:
    """Chooses the resolvent's time h: a power of 4, so that its solver serves several stretches."""

    def __init__(self, chain: Chain, start: Array, readings: Array, effort: Effort) -> None:
        occupation = Occupation(chain, start, effort)
        self._readings, self._effort, self._absorbing = readings, effort, chain.total == 0
        self._shortest, self._wish = _LONGEST_JUMPS / REACH / chain.jump_rate, math.inf
        self._solver: Callable[[float], Solver] = lru_cache(2)(lambda h: occupation.solver(np.full(chain.size, 1 / h)))

    def cost(self, vector: Array, time: float) -> float:
        """Of one more vector in a stretch, once the solver is made."""
        solver = self._solver(_power_of_4(time))
        solver(vector)
        return solver.price + _BESIDE_A_SOLVE * vector.size

    def stretch(self, vector: Array, time: float) -> Projected | None:
        """The next stretch, or None if it would be so short that uniformisation is cheaper."""
        moving = ~(self._absorbing & (EPSILON / 16 * vector > vector[~self._absorbing].sum()))
        while (h := _power_of_4(min(self._wish, time))) >= self._shortest:
            stretch = Projected(self._solver(h), h, vector, moving, self._readings, self._effort)
            self._wish = stretch.length if stretch.length >= REACH * h else max(stretch.length / 2, h / 16)
            if stretch.length:
                return stretch
        self._wish *= 2
        return None


def _power_of_4(time: float) -> float:
    return float(4.0 ** math.floor(math.log(time, 4) + 1e-9))
