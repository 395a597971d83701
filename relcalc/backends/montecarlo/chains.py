"""Draws from a phase-type law, by walking its Markov chain."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from relcalc.backends.montecarlo.source import Source
from relcalc.model.laws import PhaseType
from relcalc.numerics.arrays import EPSILON, Array, Mask

_SHORT_WALK = 30  # jumps; a longer walk costs more than looking up a quantile
_FEW_PHASES = 4  # comparing a draw with so many chances is quicker than a binary search


class _Chain(NamedTuple):
    """The state after the last phase is absorption."""

    start: Array  # the chance of starting in each state
    jumps: Array  # from each phase to each state
    rates: Array  # of leaving each phase
    trapped: Mask  # the states from which absorption cannot be reached


@lru_cache(maxsize=256)
def _chain(law: PhaseType) -> _Chain:
    generator = np.array(law.generator, dtype=np.float64)
    rates = -generator.diagonal()
    exits = np.array([-math.fsum(row) for row in law.generator])
    moves = np.column_stack([generator + np.diag(rates), np.where(exits > 4 * EPSILON * rates, exits, 0.0)])
    total = moves.sum(axis=1, keepdims=True)
    lacking = 1 - math.fsum(law.initial)
    start = np.array([*law.initial, lacking if lacking > 4 * EPSILON else 0.0])
    absorbed = np.arange(len(start)) == len(rates)
    return _Chain(start, moves / np.where(total > 0, total, 1.0), rates, ~_leading_to(absorbed, moves))


def _leading_to(goal: Mask, moves: Array) -> Mask:
    found, fresh = goal.copy(), goal
    while fresh.any():
        fresh = np.append(moves[:, fresh].any(axis=1), False) & ~found
        found |= fresh
    return found


@lru_cache(maxsize=256)
def is_short(law: PhaseType) -> bool:
    """Whether nearly every walk ends soon."""
    chain = _chain(law)
    walking = chain.start
    for _ in range(_SHORT_WALK):
        walking = np.where(chain.trapped, 0.0, walking)[:-1] @ chain.jumps
    return bool(walking[:-1].sum() < 1e-3)


def draw(source: Source, law: PhaseType, n: int) -> Array:
    chain = _chain(law)
    phases = len(chain.rates)
    # Row i's cumulative chances lie in [i, i + 1], so that one search makes every walk's jump.
    chances = np.minimum(np.cumsum(np.vstack([chain.jumps, chain.start]), axis=1), 1.0)
    chances[:, -1] = 1.0
    bounds = (chances + np.arange(phases + 1)[:, None]).ravel()
    lives, walks, state = np.zeros(n), np.arange(n), np.full(n, phases)
    while walks.size:
        source.spend(5 * walks.size, 14)
        draws = source.random.random(walks.size)
        if phases <= _FEW_PHASES:
            state = np.add.reduce([draws >= column.take(state) for column in chances.T[:-1]], dtype=np.int8)
        else:
            state = np.minimum(np.searchsorted(bounds, state + draws, side="right") - state * (phases + 1), phases)
        goes_on = state < phases
        if chain.trapped.any():
            lives[walks[chain.trapped[state]]] = math.inf
            goes_on &= ~chain.trapped[state]
        going = np.flatnonzero(goes_on)
        walks, state = walks.take(going), state.take(going).astype(np.intp)
        np.add.at(lives, walks, source.random.standard_exponential(walks.size) / chain.rates.take(state))
    return lives
