"""Weighted branches, which follow what plain histories would do after leaving the states that they often visit.

This is forcing with resampling, as in sequential Monte Carlo (Del Moral). In each step a branch either reaches its next
scheduled event, such as the end of a repair, or one of its leaves fails first. The chance of each outcome is known from
cumulative hazards, however small it is.

An outcome's "promise" is a rough estimate of what it will add to the result: the importance function. A fixed number of
offspring is shared among all outcomes of all branches by their promises, and a weight makes up for the difference
between that share and the true chance. So every score is unbiased, however poor the promises are.
"""

from typing import NamedTuple

import numpy as np

from relcalc.backends.montecarlo.events.machine import Machine
from relcalc.backends.montecarlo.events.state import State
from relcalc.backends.montecarlo.rare.causes import causes_of
from relcalc.backends.montecarlo.rare.guide import Guide, RiskEstimate, relevance
from relcalc.backends.montecarlo.rare.late_start import Wearing
from relcalc.backends.montecarlo.rare.window import DOWN, DOWNTIME, FAILURES, Scores, Target, Window
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.numerics.arrays import Array, Indices, Mask

# Shares of the offspring. Since a promise may be wrong by orders of magnitude, most are reserved for some outcomes.
_BY_PROMISE = 0.55
_FOR_FAILURES = 0.1
_FOR_LONG_FAILURES = 0.1  # in proportion to the outage that follows
_FOR_EACH_CAUSE = 0.2  # shared evenly among the causes
_FOR_LONG_SPANS = {1: 0.2, 2: 0.15, 4: 0.1}  # more, under long-tailed repairs: by these powers of the span
_FOR_WAITING = 0.05
_FOR_LONG_WAITING = 0.3  # more, where downtime is wanted: in proportion to how long the risk will last

_CAUTION = 10  # branches are thinned once they promise less than the score so far divided by this
_MOST_RELIEF = 0.8  # a repair is never trusted to take away more of a promise than this
_LEAST_PROMISE = 1e-100  # so that every possible outcome has some chance of being followed


class Search(NamedTuple):
    """What is the same for every batch of one simulation."""

    window: Window
    guide: Guide
    shortest_step: float
    longest_step: float
    wearing: tuple[Wearing, ...] = ()  # the leaves that a late start ages

    def next_stop(self, state: State) -> Array:
        return self.window.next_stop(state.now, self.shortest_step, self.longest_step)


class Branches:
    """Up to `size` at a time. Each belongs to the batch of the plain history from which it stems.

    The batches are resampled together. Given the sums that set the shares, their scores are all but independent, so
    their spread measures the error (Chan and Lai).
    """

    def __init__(self, sampler: Sampler, machine: Machine, search: Search, batches: int, size: int) -> None:
        self._sampler, self._machine, self._search, self._size = sampler, machine, search, size
        self._causes, self._scores = causes_of(machine), Scores(machine, search.window, batches)
        self._wants_downtime = search.window.target in (Target.SPAN, Target.LONG_RUN)
        self._outages = np.minimum(search.guide.outages[self._causes.leaves], search.window.end)

    def scores(self, state: State, batches: Indices, is_first: Mask) -> Array:
        """From weighted states of plain histories. `is_first` marks those from the very start."""
        sampler, machine, window, guide = self._sampler, self._machine, self._search.window, self._search.guide
        estimate = guide.estimate_risk(sampler, machine, state)
        is_ordinary = guide.is_ordinary(machine, state, estimate)
        # A plain history that has left the ordinary states is stood in for by the branches of an earlier step.
        going, lasting = is_ordinary | is_first, np.zeros(state.histories)
        while (kept := np.flatnonzero(going)).size:
            state.weights[0, ~going] = 0.0
            if kept.size < 0.7 * state.histories:
                state, is_ordinary, lasting = state.take(kept), is_ordinary[kept], lasting[kept]
                estimate, batches = estimate.take(kept), batches[kept]
            state, batches, lasting = self._step(state, batches, estimate, is_ordinary, lasting)
            estimate = guide.estimate_risk(sampler, machine, state)
            is_ordinary = guide.is_ordinary(machine, state, estimate)
            going = ~is_ordinary & (state.now < window.end) & (state.weights[0] > 0)
            if window.target is Target.FIRST_FAILURE:
                going &= state.up[machine.root]
        return self._scores.totals()

    def _step(
        self, state: State, batches: Indices, estimate: RiskEstimate, is_ordinary: Mask, lasting: Array
    ) -> tuple[State, Indices, Array]:
        """The offspring. `lasting` is the promise of each branch's last long-lived state, to which it may return."""
        sampler, machine, causes, search = self._sampler, self._machine, self._causes, self._search
        sampler.spend(state.histories * (60 + 1.5 * causes.work + 5 * machine.leaves), 500)
        causes.forget(sampler, state)
        speeds, waits = machine.waits(state) if machine.coupled else (None, state.left)
        for hazard in machine.layout.hazards:
            if not hazard.harms and speeds is not None:
                hazard.hasten(state, speeds, waits, sampler.random)
        until, scheduled = search.next_stop(state), machine.soonest(state, speeds, waits)
        span = np.minimum(scheduled, np.maximum(until - state.now, 0.0))

        # The last row is for the outcome that nothing fails.
        exposure = causes.exposure(state, speeds)
        gained = causes.gained(exposure, span)
        chances = np.empty((len(gained) + 1, state.histories))
        chances[-1] = np.exp(-gained.sum(axis=0))
        np.negative(np.expm1(np.negative(gained, out=gained), out=gained), out=chances[:-1])
        chances[-1, is_ordinary & (scheduled > 2 * span)] = 0.0  # nothing would change, so it would stay ordinary

        slopes = estimate.slopes[: machine.leaves]
        persistence = np.minimum(
            search.guide.persistence(machine, state, estimate), np.maximum(search.window.end - state.now, 0.0)
        )
        persistence[is_ordinary] = 0.0
        promise = estimate.risk.copy()
        if search.window.target is not Target.POINTS:  # it may fail at any time while it is this near to it
            promise += persistence * np.einsum("i,ij,ij->j", search.guide.rates, slopes, ~estimate.failed)
        promises, undiscounted = np.empty_like(chances), promise.copy()
        promises[:-1] = slopes[causes.leaves]
        promises[-1], relief = self._scheduled(state, estimate, waits <= span)
        if (distance := search.window.distance(state.now) - span).max() > 0:
            distance = np.maximum(distance, 0.0)
            promises[:-1] *= search.guide.relevance(distance, causes.leaves, persistence)
            promise *= relevance(distance, np.maximum(persistence, max(search.shortest_step, search.guide.tail)))
        lasting = np.where(persistence > search.longest_step, promise, lasting)
        promises[-1] -= promise * relief
        promises += promise + lasting + _LEAST_PROMISE
        promises *= chances
        promises *= state.weights[0]

        extra = self._for_long_spans(promises, span) if causes.has_long_tails else 0.0
        expected = self._shared_out(promises, persistence * np.fmin(estimate.risk / undiscounted, 1.0), extra)
        cause, parent = _drawn(expected.copy(), sampler.random)
        chance, offspring = chances[cause, parent], state.take(parent)
        offspring.weights *= chance / expected[cause, parent]
        if speeds is not None:
            speeds, waits = np.take(speeds, parent, axis=1), np.take(waits, parent, axis=1)
        else:
            waits = offspring.left

        # The chosen cause strikes at a time drawn from its own law within the span, and the others must not come first.
        struck = np.flatnonzero(cause < len(causes.leaves))
        gain = -np.log1p(-chance[struck] * sampler.random.random(struck.size))
        times, total = causes.strikes(exposure, parent[struck], cause[struck], gain, span)
        offspring.weights[0, struck] *= np.exp(-np.maximum(total - gain, 0.0))
        waits[causes.leaves[cause[struck]], struck] = times

        before, was_up = offspring.now, offspring.up[machine.root].copy()
        if parent.size:
            machine.advance(sampler, offspring, speeds, waits, until[parent])
            self._scores.add_step(sampler, offspring, before, was_up, offspring.weights[0], batches[parent])
        return offspring, batches[parent], lasting[parent]

    def _scheduled(self, state: State, estimate: RiskEstimate, is_due: Mask) -> tuple[Array, Array]:
        """What the scheduled failures add to each risk, and the share of it that the ends of repairs take away."""
        leaves, histories = np.divmod(np.flatnonzero(is_due), state.histories)
        slopes, is_failed = estimate.slopes[leaves, histories], estimate.failed[leaves, histories]
        returns = ~state.up[leaves, histories] & state.up[self._machine.root, histories]
        if state.hidden.size:
            returns &= ~state.hidden[leaves, histories]
        added, removed = (np.bincount(histories, slopes * each, state.histories) for each in (~is_failed, returns))
        return np.asarray(added, dtype=np.float64), np.fmin(_MOST_RELIEF * removed / estimate.risk, _MOST_RELIEF)

    @staticmethod
    def _for_long_spans(promises: Array, span: Array) -> Array:
        """A long repair leaves time for several more failures. This is each branch's share for a unit of promise."""
        failing, lengths = promises[:-1].sum(axis=0), span / max(span.max(), 1e-300)
        shares = (
            _per(share, (failing * lengths**power).sum()) * lengths**power for power, share in _FOR_LONG_SPANS.items()
        )
        return np.asarray(sum(shares))

    def _shared_out(self, promises: Array, waiting_outages: Array, extra: Array | float) -> Array:
        """The expected number of offspring with each outcome. It overwrites the promises."""
        sums, long_waiting = promises.sum(axis=1), promises[-1] * waiting_outages
        failing, total = sums[:-1], sums.sum()
        long_failing = failing * self._outages
        size = self._size * min(_CAUTION * self._share_to_come(total, long_failing.sum() + long_waiting.sum()), 1.0)
        for_long_spans = size * extra * promises[:-1] if self._causes.has_long_tails else 0.0
        promises[:-1] *= (
            size
            * (
                _per(_BY_PROMISE, total)
                + _per(_FOR_FAILURES, failing.sum())
                + _per(_FOR_LONG_FAILURES, long_failing.sum()) * self._outages
                + _per(_FOR_EACH_CAUSE, failing * np.count_nonzero(failing))
            )[:, None]
        )
        promises[:-1] += for_long_spans
        promises[-1] *= size * (_per(_BY_PROMISE, total) + _per(_FOR_WAITING, sums[-1]))
        if self._wants_downtime:
            promises[-1] += size * _per(_FOR_LONG_WAITING, long_waiting.sum()) * long_waiting
        return promises

    def _share_to_come(self, promised: float, promised_downtime: float) -> float:
        """What the branches still promise, over what has been scored."""
        scored, target = self._scores.grand_totals, self._search.window.target
        shares = [promised / scored[DOWN if target is Target.POINTS else FAILURES]]
        if self._wants_downtime and promised_downtime:
            shares.append(promised_downtime / scored[DOWNTIME])
        return float(np.nan_to_num(max(shares), posinf=1.0))


def _per(share: float, total: Array | float) -> Array:
    """The share for each unit of the total, or 0 if that has underflowed."""
    return np.where(np.greater(total, 1e-290), np.divide(share, total), 0.0)


def _drawn(expected: Array, random: np.random.Generator) -> tuple[Indices, Indices]:
    """Rows and columns, each cell on average as often as expected. The columns are drawn by stratified sampling."""
    for row in range(1, len(expected)):  # quicker than np.cumsum, which would run down each column
        expected[row] += expected[row - 1]
    bounds = np.cumsum(expected[-1])
    places = np.arange(np.ceil(bounds[-1]))
    places += random.random(places.size)
    columns = np.searchsorted(bounds, places[places < bounds[-1]], side="right")
    own = np.take(expected, columns, axis=1)
    return (own[:-1] <= own[-1] * random.random(columns.size)).sum(axis=0), columns
