"""From a lumped graph to Markov chains: one, or one for each extreme way of settling the orders that are left open.

A way is judged by E[exp(-sT)], which one pass from the last states back gives exactly, for values of s that span all
the tree's time scales. Small s weighs the chance of ever failing and then the mean life, and large s the earliest
failures. If the best and the worst way agree for every s, the order does not matter.
"""

import math

import numpy as np

from relcalc import limits
from relcalc.backends.dynamic.exploration import Graph
from relcalc.backends.dynamic.lives import spread
from relcalc.backends.dynamic.lumping import FAILED, NEVER, layers, lumped, merged
from relcalc.backends.dynamic.machine import CHOICE, TIMED
from relcalc.errors import UnsolvableError
from relcalc.numerics.arrays import Array, Indices, quiet
from relcalc.numerics.markov.chain import Chain, sums

_SAME = 2e-12  # in log odds: a difference that rounding can make
_MARGIN = 1e3  # by which s goes beyond the slowest and the fastest state
_SCALES = 12  # values of s


def chains(graph: Graph) -> list[tuple[Chain, Array]]:
    """Each with its start, and with the failed state last. The first two have the shortest and the longest life."""
    choices = np.flatnonzero(graph.kinds == CHOICE)
    if not choices.size:
        return [_chain(graph)]
    order = list(layers(graph))
    if sum(layer.size for layer in order) < graph.kinds.size:
        raise UnsolvableError("it leaves an order of failures open, and has a phase_type law with cycles")
    totals = sums(graph.source, graph.weight, graph.kinds.size)
    rates = totals[(graph.kinds == TIMED) & (totals > 0)]
    scales = np.geomspace(rates.min() / _MARGIN, rates.max() * _MARGIN, _SCALES) if rates.size else np.ones(1)
    with quiet():
        (early, worst), (late, best) = (_extreme(graph, order, totals, scales, sign) for sign in (1, -1))
        ways = [early[choices, 0]]
        if (worst > best + _SAME).any():
            ways = [way[choices, scale] for scale in range(scales.size) for way in (early, late)]
    distinct = {way.tobytes(): way for way in ways}
    return [_chain(lumped(_following(graph, way))) for way in distinct.values()]


def _extreme(graph: Graph, order: list[Indices], totals: Array, scales: Array, sign: int) -> tuple[Indices, Array]:
    """For each s: the step that each state takes to fail soonest (or latest), and the log odds of E[exp(-sT)]."""
    first, shape = graph.first, (graph.kinds.size, scales.size)
    taken, logs = np.zeros(shape, np.intp), np.zeros((2, *shape))  # of E[exp(-sT)] and of its complement
    logs[0, NEVER] = logs[1, FAILED] = -math.inf
    for layer in order[1:]:
        for choosing in (False, True):
            states = layer[(graph.kinds[layer] == CHOICE) == choosing]
            if not states.size:
                continue
            owner, steps = spread(first, states)
            starts, ahead = np.searchsorted(owner, np.arange(states.size)), logs[:, graph.target[steps]]
            if choosing:
                odds = sign * (ahead[0] - ahead[1])
                good = odds >= np.maximum.reduceat(odds, starts)[owner] - _SAME / 16
                taken[states] = np.minimum.reduceat(np.where(good, steps[:, None], graph.source.size), starts)
                logs[:, states] = logs[:, graph.target[taken[states]], np.arange(scales.size)]
            else:
                discount = scales * (graph.kinds[states] == TIMED)[:, None]
                shares = np.log(graph.weight[steps, None] / (totals[states, None] + discount)[owner])
                logs[:, states] = np.logaddexp.reduceat(ahead + shares, starts, axis=1)
                logs[1, states] = np.logaddexp(logs[1, states], np.log(discount / (totals[states, None] + discount)))
    return taken, logs[0, graph.start] - logs[1, graph.start]


def _following(graph: Graph, steps: Indices) -> Graph:
    kept = graph.kinds[graph.source] != CHOICE
    kept[steps] = True
    return graph._replace(source=graph.source[kept], target=graph.target[kept], weight=graph.weight[kept])


def _chain(graph: Graph) -> tuple[Chain, Array]:
    """A step into a draw is replaced by steps to its outcomes, until none is left. The start is one more such step."""
    size, first, timed = graph.kinds.size, graph.first, graph.kinds == TIMED
    own = timed[graph.source]
    steps = (
        np.append(graph.source[own], size),
        np.append(graph.target[own], graph.start),
        np.append(graph.weight[own], 1.0),
    )
    done: list[tuple[Indices, Indices, Array]] = []
    while steps[0].size:
        source, target, weight = steps
        through = ~timed[target]
        done.append((source[~through], target[~through], weight[~through]))
        if sum(part[0].size for part in done) + np.diff(first)[target[through]].sum() > limits.CHAIN_TRANSITIONS:
            raise UnsolvableError(f"its Markov chain has over {limits.CHAIN_TRANSITIONS:,} transitions, the limit")
        owner, entries = spread(first, target[through])
        steps = merged(source[through][owner], graph.target[entries], weight[through][owner] * graph.weight[entries])
    source, target, weight = (np.concatenate(column) for column in zip(*done, strict=True))
    reached = Chain(size + 1, source, target, weight).distances(np.arange(size + 1) == size)[:size] >= 0
    reached[FAILED] = False
    count = int(reached.sum())
    number = np.where(reached, count - np.cumsum(reached), count)
    opening, inner = source == size, np.append(reached, False)[source]
    start = sums(number[target[opening]], weight[opening], count + 1)
    return Chain(count + 1, number[source[inner]], number[target[inner]], weight[inner]), start
