"""The reachable states of a dynamic tree, and the steps between them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from relcalc.backends.dynamic.machine import Machine, Move
from relcalc.errors import UnsolvableError
from relcalc.numerics.arrays import Array, Indices

_BATCH = 16_000  # states whose steps are found together
_STEP_BYTES = 4_000_000  # of the keys of the steps that are followed together
_CALL = 6_000  # what working on one plane costs whatever its length, counted in bits
_LOOKUP = 300  # what finding the state that a step leads to costs, in the same unit
_TRIALS_PER_STEP = 50  # a step works on each plane about this often, and the trial of a restriction only once


class Graph(NamedTuple):
    """Steps in the order of their sources."""

    kinds: Indices  # of each state: DRAW, CHOICE or TIMED
    source: Indices
    target: Indices
    weight: Array
    start: int
    failed: int  # the state in which the top event has occurred; -1 if there is none

    @property
    def first(self) -> Indices:
        """The first step of each state, and then the number of steps."""
        return np.searchsorted(self.source, np.arange(self.kinds.size + 1))


class Budget:
    """Shared by a tree and the groups that are its events. Work is counted, so a refusal is the same anywhere."""

    def __init__(self, states: int, work: int) -> None:
        self._states, self._work = states, work

    def spend(self, planes: int, length: int, states: int, steps: int = 0) -> None:
        self._work -= planes * (length + _CALL) + _LOOKUP * steps
        if states > self._states:
            raise UnsolvableError(f"its Markov chain has over {self._states:,} states, which is the limit")
        if self._work < 0:
            raise UnsolvableError(f"building its Markov chain passed the work limit, at {states:,} states")


def explore(machine: Machine, top: int, budget: Budget) -> Graph:
    layout = machine.layout
    row = f"V{layout.width}"
    numbers: dict[bytes, int] = {machine.start().tobytes(): 0}
    queue, done, failed = list(numbers), 0, -1
    kinds: list[Indices] = []
    steps = [(np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0))]
    while done < len(queue):
        keys = np.frombuffer(b"".join(queue[done : done + _BATCH]), np.uint8).reshape(-1, layout.width)
        states = layout.states(keys)
        if states.failed[top]:
            failed = done + int(states.where(states.failed[top])[0])
        budget.spend(machine.restrictions.trial_planes // _TRIALS_PER_STEP, len(keys), len(queue))
        ways, moves = machine.moves(states)
        kinds.append(ways)
        for some in _in_portions(moves, _STEP_BYTES // layout.width):
            sources = np.concatenate([move.sources for move in some])
            budget.spend(len(layout.slots), sources.size, len(queue), steps=sources.size)
            reached = machine.after(keys[sources], some).view(row).ravel().tolist()
            new = [key for key in dict.fromkeys(reached) if key not in numbers]
            numbers.update(zip(new, range(len(queue), len(queue) + len(new)), strict=True))
            queue += new
            targets = np.fromiter(map(numbers.__getitem__, reached), np.intp, len(reached))
            steps.append((sources + done, targets, np.concatenate([move.weights for move in some])))
        done += len(keys)
    source, target, weight = (np.concatenate(column) for column in zip(*steps, strict=True))
    order = np.argsort(source, kind="stable")
    return Graph(np.concatenate(kinds), source[order], target[order], weight[order], 0, failed)


def _in_portions(moves: Sequence[Move], most: int) -> Iterator[Sequence[Move]]:
    start = size = 0
    for end, move in enumerate(moves, 1):
        size += move.sources.size
        if size >= most or end == len(moves):
            yield moves[start:end]
            start, size = end, 0
