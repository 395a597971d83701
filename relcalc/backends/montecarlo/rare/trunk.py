"""Plain histories through a window. They score for themselves, or give the states from which branches start."""

from typing import NamedTuple

import numpy as np

from relcalc.backends.montecarlo.events.machine import Machine
from relcalc.backends.montecarlo.events.state import State, joined
from relcalc.backends.montecarlo.events.stationary_start import settled
from relcalc.backends.montecarlo.rare.branches import Search
from relcalc.backends.montecarlo.rare.causes import causes_of
from relcalc.backends.montecarlo.rare.late_start import start_late
from relcalc.backends.montecarlo.rare.window import ENDED, FAILURES, UNSAFE, Scores, Target
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.numerics.arrays import Array, Indices, Mask


class Forks(NamedTuple):
    """States from before some steps of the plain histories, each weighted by the inverse of its chance to be kept."""

    state: State
    batches: Indices
    is_first: Mask
    passed: Array  # in the step


class Walked(NamedTuple):
    scores: Array  # of the plain histories
    forks: Forks | None
    steps: float  # in a history, on average
    relevant_steps: float  # likewise, each counted by its relevance to the window


def walk(sampler: Sampler, machine: Machine, search: Search, batches: int, each: int, keep: float) -> Walked:
    """`each` histories in every batch. Before a fully relevant step, a state is kept with the chance `keep`."""
    window, n = search.window, batches * each
    is_long_run = window.target is Target.LONG_RUN
    state = (settled if is_long_run else Machine.start)(machine, sampler, n, weighted=machine.has_rare_paths)
    # Each history keeps the weight of its start while it lasts, and has 0 after that.
    live, state.weights = state.weights.prod(axis=0), state.weights[:0]
    causes_of(machine).spread_the_start(sampler, state, is_long_run=is_long_run)
    if window.late_start:
        start_late(sampler, state, search.wearing, sampler.random.uniform(*window.late_start, n))
    scores, batch = Scores(machine, window, batches), np.arange(n) // each
    scores.add(ENDED, state.now, 1 - live, batch)  # so that those that have not ended count by their weights
    is_first, ends_at_failure = True, window.target is Target.FIRST_FAILURE
    kept, steps, relevant = list[Forks](), 0.0, 0.0
    slowest = np.unique([search.guide.outages.argmax(), search.guide.longest.argmax()])
    if ends_at_failure and (down := np.flatnonzero(~state.up[machine.root])).size:
        for row in (FAILURES, UNSAFE, ENDED):
            scores.add(row, state.now[down], live[down], batch[down])
        live[down] = 0.0
    while going := np.count_nonzero(live):
        if going < 0.8 * len(live):
            left = np.flatnonzero(live)
            state, batch, live = state.take(left), batch[left], live[left]
        before, was_up, steps = state.now, state.up[machine.root].copy(), steps + going
        if keep:
            sampler.spend(6 * state.histories, 45)
            until = search.next_stop(state)
            distance = np.maximum(window.distance(before) - (until - before), 0.0)
            chance = (live > 0) * search.guide.relevance(distance, slowest, search.shortest_step).max(axis=0)
            relevant += chance.sum()
            chosen = np.flatnonzero(sampler.random.random(state.histories) < keep * chance)
            fork = state.take(chosen)
            fork.weights = live[chosen] / (keep * chance[None, chosen])
            passed, _ = machine.step(sampler, state, until)
            kept.append(Forks(fork, batch[chosen], np.full(chosen.size, is_first), passed[chosen]))
        else:
            machine.step(sampler, state, window.end)
        scores.add_step(sampler, state, before, was_up, live, batch)
        if ends_at_failure and (down := np.flatnonzero(live * ~state.up[machine.root])).size:
            scores.add(ENDED, state.now[down], live[down], batch[down])
            live[down] = 0.0
        live[state.now >= window.end], is_first = 0.0, False
    return Walked(scores.totals(), _together(kept) if kept else None, steps / n, relevant / n)


def _together(forks: list[Forks]) -> Forks:
    states, *arrays = zip(*forks, strict=True)
    batches, is_first, passed = map(np.concatenate, arrays)
    order = np.argsort(batches, kind="stable")
    return Forks(joined(states).take(order), batches[order], is_first[order], passed[order])
