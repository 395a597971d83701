"""From a part to the Markov chain of the states that it can reach."""

import math
from array import array
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relcalc import limits
from relcalc.backends.phasetype.component import Component
from relcalc.backends.phasetype.part import DEAD, Part, TooLargeError, Weighted
from relcalc.lifetimes.markov.phases import END
from relcalc.numerics.arrays import Array, Indices, Mask
from relcalc.numerics.markov.chain import Chain, Effort, sums
from relcalc.numerics.markov.transient import Transient

_MOST_AGED_STATES = 1500
_LEAST_SURVIVAL = 1e-200


class Space(NamedTuple):
    """The last state is the one of being down for good."""

    chain: Chain
    start: Array
    states: Indices  # the part's own numbers
    working: Mask


def explore(part: Part, *, until_failure: bool) -> Space:
    order: list[int] = []
    number, working = {DEAD: -1}, part.working

    def numbered(state: int) -> int:
        if until_failure and not working[state]:
            return -1
        number[state] = len(order)
        order.append(state)
        part.budget.allow(len(order))
        return len(order) - 1

    first = [number[state] if state in number else numbered(state) for _, state in part.start]
    counts, targets, rates = array("q"), array("q"), array("d")
    for state in order:
        moves = part.find_moves(state)
        counts.append(len(moves))
        targets.extend([number[to] if to in number else numbered(to) for _, to, _ in moves])
        rates.extend([move[0] for move in moves])
        if len(rates) > limits.CHAIN_TRANSITIONS:
            raise TooLargeError
    size, states = len(order) + 1, np.array([*order, DEAD])
    source = np.repeat(np.arange(size - 1), np.array(counts, dtype=np.intp))
    chain = Chain(size, source, np.array(targets, dtype=np.intp) % size, np.array(rates))
    start = sums(np.array(first) % size, np.array([chance for chance, _ in part.start]), size)
    return Space(chain, start / start.sum(), states, np.array(working)[states] > 0)


def survivors(part: Part, age: float) -> Weighted:
    """The chances of the part's states at an age, given that it has not failed; none if that cannot be."""
    chain, start, states, _ = explore(part, until_failure=True)
    if chain.size == 2:
        return [(1.0, int(states[0]))]
    if chain.size > _MOST_AGED_STATES:
        raise TooLargeError
    chances = Transient(chain, start, np.eye(chain.size), lambda _: None, Effort()).read(np.array([age]))[0][0, :-1]
    if not chances.sum() > _LEAST_SURVIVAL:
        return ()
    return [(float(p), int(state)) for p, state in zip(chances / chances.sum(), states, strict=False) if p > 0]


def fewest_states(members: Sequence[tuple[Part, int]], failures: int) -> float:
    """A lower bound on the states of a voting group with at most so many members failed, without building it.

    The working copies of a component spread over its phases in every way; the product counts by number failed.
    """
    ways, failures = np.ones(1), min(failures, 1000)
    for part, copies in members[:200]:
        if isinstance(part, Component) and (phases := _phases_met(part)):
            alive = range(copies, max(copies - failures, 0) - 1, -1)
            spreads = [float(min(math.comb(n + min(phases, 40) - 1, n), 10**100)) for n in alive]
            ways = np.minimum(np.convolve(ways, spreads)[: failures + 1], 1e100)
    return float(ways.sum())


def _phases_met(part: Component) -> int:
    """The phases that a life can pass through, or 0 if it cannot end."""
    met = {part.keys[state][1] for _, state in part.start if part.working[state]}
    pending = list(met)
    while pending:
        found = {to for _, to in part.life.moves[pending.pop()]} - met
        met |= found
        pending += found - {END}
    return len(met) - 1 if END in met else 0
