"""Where a chain ends up, whether or not all its states communicate."""

from collections.abc import Iterator

import numpy as np

from relcalc.numerics.arrays import Array, Mask
from relcalc.numerics.markov.chain import Chain, Effort, TooHardError
from relcalc.numerics.markov.occupation import Occupation

_LOST = 1e-9  # of the total probability: far more than rounding can lose


def long_run(chain: Chain, start: Array, effort: Effort) -> tuple[Array, float]:
    """The limit of the state probabilities, and their relative error."""
    classes = list(_closed_classes(chain, effort))
    passing = ~np.logical_or.reduce(classes)
    arrivals, limit, error = start, np.zeros(chain.size), 0.0
    if len(classes) > 1 and start[passing].any():
        times = np.zeros(chain.size)
        times[passing], error = _time_in(*chain.within(passing), start[passing], effort)
        arrivals = start + chain.inflow(times)
    worst = 0.0
    for states in classes:
        shares, error_bound = _stationary(chain.within(states)[0], effort)
        limit[states] = shares * (arrivals[states].sum() if len(classes) > 1 else 1.0)
        worst = max(worst, error_bound)
    if not abs(limit.sum() - 1) < _LOST:  # the way there takes longer than a float can hold
        raise TooHardError
    return limit, error + 2 * worst


def _time_in(chain: Chain, leak: Array, start: Array, effort: Effort) -> tuple[Array, float]:
    solver = Occupation(chain, start, effort).solver(leak)
    return solver(start), solver.error


def _stationary(chain: Chain, effort: Effort) -> tuple[Array, float]:
    """The stationary probabilities, which are in proportion to the time in each state between two visits to one.

    That one is a likely state, since the times between visits to a rare one could overflow.
    """
    if chain.size == 1:
        return np.ones(1), 0.0
    home = int(np.bincount(chain.basins()).argmax())
    away = chain.target != home
    trip = Chain(chain.size, chain.source[away], chain.target[away], chain.rate[away])
    times, error = _time_in(trip, chain.outflow(~away), np.eye(1, chain.size, home)[0], effort)
    return times / times.sum(), error


def _closed_classes(chain: Chain, effort: Effort) -> Iterator[Mask]:
    """The sets of states that are never left and that communicate."""
    states, open_question = np.arange(chain.size), np.ones(chain.size, dtype=bool)
    state = 0
    while open_question.any():
        effort.spend(20 * chain.rate.size + 1e5)
        ahead, behind = chain.distances(states == state), chain.reversed.distances(states == state) >= 0
        open_question &= ~behind
        beyond = np.where(behind, -1, ahead)
        if beyond.max() < 0:
            yield ahead >= 0
        onward = np.where(open_question, beyond, -2)
        state = int(onward.argmax())
