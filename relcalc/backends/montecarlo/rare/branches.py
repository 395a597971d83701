"""Weighted branches, which follow what plain histories would do after leaving the ordinary states.

In each step a branch either reaches its next scheduled event, such as the end of a repair, or one of its leaves fails
first. The chance of each outcome is known from cumulative hazards, however small it is. A fixed number of offspring is
shared out over all outcomes of all branches by how much each promises, and a weight makes up for the difference between
that share and the true chance. So every score is unbiased, whatever the promises are worth. This is forcing with
resampling, as in sequential Monte Carlo (Del Moral).
"""

from typing import NamedTuple

import numpy as np

from relcalc.backends.montecarlo.events.machine import Machine
from relcalc.backends.montecarlo.events.state import State
from relcalc.backends.montecarlo.rare.causes import causes_of
from relcalc.backends.montecarlo.rare.guide import Guide, Outlook
from relcalc.backends.montecarlo.rare.window import DOWN, DOWNTIME, FAILURES, Scores, Target, Window, relevance
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.numerics.arrays import Array, Indices, Mask

# Shares of the offspring. Since a promise may be wrong by orders of magnitude, most are reserved for some outcomes.
_BY_PROMISE = 0.45
_FOR_FAILURES = 0.1
_FOR_LONG_FAILURES = 0.1  # in proportion to the outage that follows
_FOR_EACH_CAUSE = 0.2  # shared evenly among the causes
_FOR_WAITING = 0.05
_FOR_LONG_WAITING = 0.1  # in proportion to how long the risk will last

_CAUTION = 10  # branches are thinned once they promise less than the score so far divided by this
_LEAST_PROMISE = 1e-100  # so that every possible outcome has some chance of being followed


class Search(NamedTuple):
    """What is the same for every batch of one simulation."""

    window: Window
    guide: Guide
    shortest_step: float
    longest_step: float

    def next_stop(self, state: State) -> Array:
        return self.window.next_stop(state.now, self.shortest_step, self.longest_step)


class Branches:
    """One batch. It holds up to `size` branches at a time."""

    def __init__(self, sampler: Sampler, machine: Machine, search: Search, size: int) -> None:
        self._sampler, self._machine, self._search, self._size = sampler, machine, search, size
        self._causes, self._scores = causes_of(machine), Scores(machine, search.window, 1)
        self._outages = np.minimum(search.guide.outages[self._causes.leaves], search.window.end)

    def scores(self, state: State, is_first: Mask) -> Array:
        """By row and edge, from weighted states of plain histories. `is_first` marks those from the very start."""
        sampler, machine, (window, guide, _, _) = self._sampler, self._machine, self._search
        outlook = guide.outlook(sampler, machine, state)
        is_ordinary = guide.is_ordinary(machine, state, outlook)
        # A plain history that has left the ordinary states is stood in for by the branches of an earlier step.
        going, lasting = is_ordinary | is_first, np.zeros(state.histories)
        while (kept := np.flatnonzero(going)).size:
            if kept.size < state.histories:
                state, is_ordinary, lasting = state.take(kept), is_ordinary[kept], lasting[kept]
                outlook = outlook.take(kept)
            state, lasting = self._step(state, outlook, is_ordinary, lasting)
            outlook = guide.outlook(sampler, machine, state)
            is_ordinary = guide.is_ordinary(machine, state, outlook)
            going = ~is_ordinary & (state.now < window.end) & (state.weights[0] > 0)
            if window.target is Target.FIRST_FAILURE:
                going &= state.up[machine.root]
        return self._scores.totals()[:, 0]

    def _step(self, state: State, outlook: Outlook, is_ordinary: Mask, lasting: Array) -> tuple[State, Array]:
        """The offspring. `lasting` is the promise of each branch's last long-lived state, to which it may return."""
        sampler, machine, causes, search = self._sampler, self._machine, self._causes, self._search
        sampler.spend(state.histories * (25 + causes.work + 2 * machine.leaves), 190)
        causes.forget(sampler, state)
        speeds, waits = machine.waits(state) if machine.coupled else (None, state.left)
        for hazard in machine.layout.hazards:
            if not hazard.harms and speeds is not None:
                hazard.hasten(state, speeds, waits, sampler.random)
        until, scheduled = search.next_stop(state), machine.soonest(state, speeds, waits)
        span = np.minimum(scheduled, until - state.now)

        # The last row is for the outcome that nothing fails.
        exposure = causes.exposure(state, speeds)
        gained = causes.gained(exposure, span)
        chances = np.concatenate([-np.expm1(-gained), [np.exp(-gained.sum(axis=0))]])
        chances[-1, is_ordinary & (scheduled > 2 * span)] = 0.0  # nothing would change, so it would stay ordinary

        slopes = outlook.slopes[: machine.leaves]
        persistence = np.minimum(search.guide.persistence(machine, state, outlook), search.window.end - state.now)
        persistence[is_ordinary] = 0.0
        promise = outlook.risk + persistence * (search.guide.rates[:, None] * slopes * ~outlook.failed).sum(axis=0)
        lasting = np.where(persistence > search.longest_step, promise, lasting)
        promises = np.empty_like(chances)
        promises[:-1] = slopes[causes.leaves]
        promises[-1] = 0.0 if causes.forced.all() else (slopes * ((waits <= span) & ~outlook.failed)).sum(axis=0)
        if (distance := search.window.distance(state.now) - span).max() > 0:
            distance = np.maximum(distance, 0.0)
            promises[:-1] *= relevance(distance, np.maximum(self._outages[:, None], persistence))
            promise *= relevance(distance, np.maximum(persistence, search.shortest_step))
        promises += promise + lasting + _LEAST_PROMISE
        promises *= chances
        promises *= state.weights[0]

        expected = self._shared_out(promises, persistence * np.fmin(outlook.risk / promise, 1.0))
        cause, parent = np.divmod(_systematic(expected.reshape(-1), sampler.random), state.histories)
        chance, offspring, exposure = chances[cause, parent], state.take(parent), exposure.take(parent)
        offspring.weights *= chance / expected[cause, parent]
        speeds = None if speeds is None else np.take(speeds, parent, axis=1)
        waits = np.take(waits, parent, axis=1)

        # The chosen cause strikes at a time drawn from its own law within the span, and the others must not come first.
        gain = -np.log1p(-chance * sampler.random.random(parent.size))
        times = np.clip(np.nan_to_num(causes.time_to(exposure, cause, gain)), 0.0, span[parent])
        struck = np.flatnonzero(cause < len(causes.leaves))
        others = causes.gained(exposure, times)
        others[cause[struck], struck] = 0.0
        offspring.weights[0, struck] *= np.exp(-others.sum(axis=0)[struck])
        waits[causes.leaves[cause[struck]], struck] = times[struck]

        before, was_up = offspring.now, offspring.up[machine.root].copy()
        if parent.size:
            machine.advance(sampler, offspring, speeds, waits, until[parent])
            self._scores.add_step(sampler, offspring, before, was_up, offspring.weights[0], np.zeros_like(parent))
        return offspring, lasting[parent]

    def _shared_out(self, promises: Array, waiting_outages: Array) -> Array:
        """The expected number of offspring with each outcome. It overwrites the promises."""
        sums, long_waiting = promises.sum(axis=1), promises[-1] * waiting_outages
        failing, total = sums[:-1], sums.sum()
        long_failing = failing * self._outages
        size = self._size * min(_CAUTION * self._share_to_come(total, long_failing.sum() + long_waiting.sum()), 1.0)
        promises[:-1] *= (
            size
            * (
                _per(_BY_PROMISE, total)
                + _per(_FOR_FAILURES, failing.sum())
                + _per(_FOR_LONG_FAILURES, long_failing.sum()) * self._outages
                + _per(_FOR_EACH_CAUSE, failing * np.count_nonzero(failing))
            )[:, None]
        )
        promises[-1] *= size * (_per(_BY_PROMISE, total) + _per(_FOR_WAITING, sums[-1]))
        promises[-1] += size * _per(_FOR_LONG_WAITING, long_waiting.sum()) * long_waiting
        return promises

    def _share_to_come(self, promised: float, promised_downtime: float) -> float:
        """What the branches still promise, over what has been scored."""
        scored, target = self._scores.totals().sum(axis=(1, 2)), self._search.window.target
        shares = [promised / scored[DOWN if target is Target.POINTS else FAILURES]]
        if target in (Target.SPAN, Target.LONG_RUN) and promised_downtime:
            shares.append(promised_downtime / scored[DOWNTIME])
        return float(np.nan_to_num(max(shares), posinf=1.0))


def _per(share: float, total: Array | float) -> Array:
    """The share for each unit of the total, or 0 if that has underflowed."""
    return np.where(np.greater(total, 1e-290), np.divide(share, total), 0.0)


def _systematic(expected: Array, random: np.random.Generator) -> Indices:
    """Each position as often as expected, rounded up or down with one random number for all."""
    bounds = np.cumsum(expected)
    return np.searchsorted(bounds, np.arange(random.random(), bounds[-1]), side="right").clip(max=len(bounds) - 1)
