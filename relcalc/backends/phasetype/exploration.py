"""From a part to the Markov chain of the states that it can reach."""

import math
from array import array
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np

from relcalc import limits
from relcalc.backends.phasetype.component import Component
from relcalc.backends.phasetype.part import DEAD, Part, TooLargeError, Weighted
from relcalc.numerics.arrays import Array, Indices, Mask
from relcalc.numerics.markov.chain import Chain, Effort, sums
from relcalc.numerics.markov.transient import Transient

_MOST_AGED_STATES = 1500
_LEAST_SURVIVAL = 1e-200


class Omitted(NamedTuple):
    """The failures that a chain of the likeliest states leaves out."""

    rate: Array  # from each state
    backlog: Array  # the same, each times the repair time that would be outstanding after it
    busy: float  # the most repair time that failures bring in a unit of time, in any state
    wear_rate: float  # the greatest rate of wear and failure in any state


class Space(NamedTuple):
    """The last state is the one of being down for good."""

    chain: Chain
    start: Array
    working: Mask
    failed: Callable[[Hashable], Array]  # in each state, the copies that are down of the component with a label
    omitted: Omitted | None = None
    limit: tuple[Array, float] | None = None  # what `long_run` gives, if that is known already


def explore(part: Part, *, until_failure: bool) -> Space:
    """The chain of the states that a part can reach. With `until_failure`, all down states are merged into the last."""
    return numbered_states(part, until_failure=until_failure)[0]


def numbered_states(part: Part, *, until_failure: bool) -> tuple[Space, Indices]:
    """The chain of the reachable states, and the part's own number for each of them."""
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

    def failed(label: Hashable) -> Array:
        return np.array([part.failed(state).get(label, 0) for state in states.tolist()], dtype=np.float64)

    return Space(chain, start / start.sum(), np.array(working)[states] > 0, failed), states


def survivors(part: Part, age: float) -> Weighted:
    """The chances of the part's states at an age, given that it has not failed; none if that cannot be."""
    (chain, start, *_), states = numbered_states(part, until_failure=True)
    if chain.size == 2:
        return [(1.0, int(states[0]))]
    if chain.size > _MOST_AGED_STATES:
        raise TooLargeError
    chances = Transient(chain, start, np.eye(chain.size), lambda *_: None, Effort()).read(np.array([age]))[0][0, :-1]
    if not chances.sum() > _LEAST_SURVIVAL:
        return ()
    return [(float(p), int(state)) for p, state in zip(chances / chances.sum(), states, strict=False) if p > 0]


def fewest_states(members: Sequence[tuple[Part, int]], failures: int) -> float:
    """A lower bound on the states of a voting group with at most so many members failed, without building it.

    The working copies of a member spread over its states in every way; the product counts by number failed.
    """
    if len(members) == 1 and members[0][1] == 1:
        return 1.0
    ways, fallible, most = np.ones(1), 0, min(failures, 1000)
    for part, copies in members[:200]:
        if states := working_states(part):
            alive = range(copies, max(copies - most, 0) - 1, -1)
            spreads = [float(min(math.comb(n + min(states, 1000) - 1, n), 10**100)) for n in alive]
            ways, fallible = np.minimum(np.convolve(ways, spreads)[: most + 1], 1e100), fallible + copies
    return max(float(ways.sum()), min(fallible, failures) + 1)


def fewest_queues(members: Sequence[tuple[Part, int]], failures: int, crews: int) -> float:
    """Another lower bound: any unlike components may have failed, and those who wait may stand in any order."""
    kinds = sum(isinstance(part, Component) and part.crewed and working_states(part) > 0 for part, _ in members[:60])
    return float(sum(math.comb(kinds, j) * math.factorial(max(j - crews, 0)) for j in range(min(kinds, failures) + 1)))


def working_states(part: Part) -> int:
    """The number of working states of a part on its own; 0 if it cannot fail, or cannot be followed alone."""
    if part.items or (part.crewed and not isinstance(part, Component)):
        return 0
    chain = explore(part, until_failure=True).chain
    return chain.size - 1 if (chain.target == chain.size - 1).any() else 0
