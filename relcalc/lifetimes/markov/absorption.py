"""The time until a chain reaches its last state."""

import math
from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime
from relcalc.lifetimes.families.exponential import Exponential
from relcalc.lifetimes.families.fixed import Fixed
from relcalc.lifetimes.families.probability import Probability
from relcalc.lifetimes.markov.exponential_limit import Early, ExponentialLimit
from relcalc.lifetimes.markov.tail_error import TailErrorCheck, check_tail
from relcalc.lifetimes.markov.truncation import TRUNCATION_MARGIN, CutShort, LeftOut
from relcalc.lifetimes.moments import INFINITE, Moments
from relcalc.lifetimes.tabulation.tabulated import Tabulated
from relcalc.numerics.arrays import TINY, Array, Mask, quiet
from relcalc.numerics.markov.chain import Chain, Effort, TooHardError
from relcalc.numerics.markov.occupation import Occupation
from relcalc.numerics.markov.transient import Settled, Transient
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times

LONGEST_MEAN = 1e280
_GONE = 1e-280
_SPENT = 1e-220  # a survival that nothing reads any more
_STEADY = 2e-11
_NOISY = 2e-10  # a gap this large may pass if it is only the error of the last stretch
_UNDER_WAY = 0.5  # of the failures: a curve that settles before so many has no late tail of its own
_SELDOM = 1e-20  # visits
_WORST_SPREAD_ERROR = 2e-10


@quiet()
def absorption(chain: Chain, start: Array, omitted: LeftOut | None = None) -> Lifetime:
    """Raises TooHardError here or never, so that the caller can still turn to another method."""
    last = np.arange(chain.size) == chain.size - 1
    mortal = (chain.reversed.distances(last) > 0) & (chain.distances(start > 0) >= 0)
    if not mortal.any():
        return Probability(float(start[-1]), float(start[:-1].sum())) if start[:-1].any() else Fixed(0.0)
    if chain.size == 2 and not start[-1] and omitted is None:
        return Exponential(float(chain.total[0]))
    return Absorption(chain, start, mortal, omitted).followed()


class Absorption(Tabulated):
    """The states are those that can still fail, then one for all that never will, then the failed one."""

    def __init__(self, chain: Chain, start: Array, mortal: Mask, omitted: LeftOut | None = None) -> None:
        n = int(mortal.sum())
        number = np.where(mortal, np.cumsum(mortal) - 1, n)
        number[-1] = n + 1
        leaving = mortal[chain.source]
        chain = Chain(n + 2, number[chain.source[leaving]], number[chain.target[leaving]], chain.rate[leaving])
        self._start = start = np.bincount(number, start, n + 2).astype(np.float64)
        self._exits = np.stack([chain.outflow(chain.target == end)[:n] for end in (n, n + 1)], axis=1)
        effort = Effort()
        self._inner = inner, leak = chain.within(np.arange(n + 2) < n)
        self._leaving = inner.total + leak
        self._solver = Occupation(inner, start[:n], effort).solver(leak)
        self._stays = self._solver(start[:n])
        self._readings = np.zeros((n + 2, 3))
        self._readings[:-1, 0], self._readings[-1, 1], self._readings[:n, 2] = 1, 1, self._exits[:, 1]
        self._omitted, self._omitted_share = omitted, 0.0  # of the failures
        if omitted is not None:
            self._readings = np.column_stack([self._readings, np.append(omitted.rate[mortal], [0.0, 0.0])])
            self._omitted_share = float(self._stays @ omitted.rate[mortal])
        self.overflows = not self._stays.sum() < LONGEST_MEAN
        self._immortal = self.overflows or bool(start[n] or self._exits[:, 0].any())
        self._algebraic = INFINITE if self._immortal else self._solved_moments()
        self._tail_check: TailErrorCheck | None = None
        self._truncation: CutShort | None = None
        self._transient = Transient(chain, start, self._readings, self._settled, effort, self._solver.price)

    def followed(self) -> Lifetime:
        """Solve the chain for all times and return this lifetime, or a nearby exponential law if that is too dear."""
        try:
            self._transient.advance(math.inf)
        except TooHardError:
            if self._immortal or self._start[-1]:
                raise
            early = Early(self._transient.reached, self._early)
            return ExponentialLimit(*self._inner, self._start[:-2], self._stays, self._algebraic, early)
        until = self._transient.projected_until
        if until and not self.overflows and self._read(np.array([until]))[0, 1] > _UNDER_WAY * (1 - self.never):
            self._tail_check = check_tail(self._read, self._solver, self._stays, self._exits[:, 1], until)
        if self._omitted and self._omitted_share and not self._immortal:
            self._truncation = CutShort(self._read, 1 / self._leaving.max(), self._algebraic.mean, self._omitted)
        return self

    def _early(self, times: Array) -> tuple[Tails, Array]:
        tails, errors = self.compute(Times.of(times))
        if self._omitted_share:  # without the whole curve, only the share at these very times is known
            values = self._read(times)
            errors = errors + TRUNCATION_MARGIN * np.maximum(values[:, 3] / (values[:, 2] + TINY), self._omitted_share)
        return tails, errors

    def _read(self, times: Array) -> Array:
        return self._transient.read(times)[0]

    @property
    def breaks(self) -> Breaks:
        return {0.0: 0.0 if self._start[-1] else 1.0}

    @property
    def never(self) -> float:
        return float(self._read(np.array([math.inf]))[0, 0]) if self._immortal else 0.0

    def compute(self, times: Times) -> tuple[Tails, Array]:
        since = times.since(0.0)
        values, errors = self._transient.read(np.maximum(since, 0.0))
        values[:, :2] /= values[:, :2].sum(axis=1, keepdims=True)
        values[since < 0] = np.eye(1, values.shape[1])
        if self._truncation:
            errors = errors + self._truncation.at(since, values)
        if self._tail_check:
            errors = errors + self._tail_check.at(since) * (values[:, 1] > 0.5)
        return Tails(*values.T[:3]), errors

    @cached_property
    def moments(self) -> Moments:
        if self._algebraic.spread_error <= _WORST_SPREAD_ERROR or self._omitted_share:
            return self._algebraic
        # A narrow law's central moments are small differences of its raw ones, so they are integrated instead.
        with quiet():
            integrated = self.quadrature.moments()._replace(
                mean=self._algebraic.mean, mean_error=self._algebraic.mean_error
            )
        return min(self._algebraic, integrated, key=lambda moments: moments.spread_error)

    def _solved_moments(self) -> Moments:
        """E[T^k] = k! start (-Q)^-k 1, in a unit of time that keeps all four within range."""
        unit = float(self._stays.sum() / self._start[:-2].sum())
        stays = self._stays / unit
        raw = [float(stays.sum())]
        for order in (2, 3, 4):
            stays = self._solver(stays, stays * unit) * (order / unit)
            raw.append(float(stays.sum()))
        mean, variance, third, fourth, *_ = Moments.about(0.0, raw, 0.0, 0.0)
        # A history that was cut short would have gone on for about the mean residual life, after any head start.
        cut = TRUNCATION_MARGIN * self._omitted_share * max(1.0, raw[1] / 2)
        longer = 1 + self._omitted.head_start / unit if self._omitted else 1.0
        error, fourth_error = self._solver.error + cut * longer, self._solver.error + cut * min(longer, 1e70) ** 4
        mean, variance, third, fourth, spread_error = (
            mean * unit,
            variance * unit * unit,
            third * unit * unit * unit,
            fourth * unit * unit * unit * unit,
            4 * fourth_error * raw[3] / max(fourth, TINY),
        )
        return Moments(mean, variance, third, fourth, error * mean, spread_error)

    def _settled(self, time: float, vector: Array, error: float) -> Settled | None:
        """The tail is one exponential once the time still to be spent in each state is in proportion to its chance.

        That compares all future time at once, so no slow change can hide from it.
        """
        now, mass = vector @ self._readings, float(vector[:-2].sum())
        if mass < _SPENT:
            return Settled(now, self._at_rest(vector[-2:]), float(now[2]) / (mass + TINY) + TINY, 0.0)
        if self.overflows:
            return Settled(now, now, 0.0, 0.0) if now[2] < _GONE * mass and vector[-1] < _GONE else None
        shares = vector[:-2] / mass
        stays = self._solver(shares, self._stays)
        mean = float(stays.sum())
        flows, later = shares @ self._exits * mean, stays @ self._exits
        # The chances of states that are hardly ever visited may be noise, so those are judged a life later.
        floor = np.maximum(_SELDOM / mean / self._leaving, _GONE)
        gap = max(((stays / mean - shares) / (shares + floor)).max(), (np.abs(flows - later) / (later + _GONE)).max())
        allowed = max(_STEADY, 30 * self._solver.error, min(error / 8, _NOISY))
        if not gap <= allowed or not self._is_steady(stays, allowed):
            return None
        limit = self._at_rest(vector[-2:] + mass * later)
        # The rate owes nothing to the way here. Errors on that way moved only what is lost in about as much time.
        memory = math.inf if self._immortal else float(now[1] + 2 * time * now[2])
        return Settled(now, limit, 1 / mean, 4 * max(float(gap), self._solver.error), memory=memory)

    def _at_rest(self, ends: Array) -> Array:
        """The readings in the limit, when every history has either failed or reached the state that never fails."""
        return np.pad(ends, (0, self._readings.shape[1] - 2))

    def _is_steady(self, stays: Array, allowed: float) -> bool:
        shares = stays / stays.sum()
        later = self._solver(shares, stays)
        return bool((later / later.sum() <= (shares + _GONE) * (1 + allowed)).all())
