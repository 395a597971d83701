"""What follows when a leaf's life, its wait for a test or its repair comes to an end."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from relcalc.backends.montecarlo import laws
from relcalc.backends.montecarlo.events.state import PLACE, State
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.model.laws import Exponential, Fixed, Law
from relcalc.model.node import Member, Node
from relcalc.model.service import ProofTest
from relcalc.numerics.arrays import Array, Indices

# Tests and replacements come this share of their period late, to follow whatever else is due at their instant.
LATE = 1e-7
_DETECTED, _FOUND, _MISSED = range(3)  # as `ProofTest.shares` lists them
_NEVER = Exponential(0.0)


class Leaf(NamedTuple):
    node: Node
    clock: int
    origin: int | None = None  # the row of memory with the time at which its calendar started, if not at 0
    renewed_every: float = math.inf  # the shortest period of the replacements that cover it
    component: Node | None = None  # the one of the model that it stands for, or is a transition of
    is_part: bool = True  # False for a trigger or the timer of an installation

    @property
    def life(self) -> Law:
        """The law of its lives after the first."""
        node = self.node
        is_restored = node.repair or node.test or node.renewed_at_age or not self.is_part
        return node.body if is_restored and isinstance(node.body, Law) else _NEVER

    @property
    def repair(self) -> Law:
        return self.node.repair or (Fixed(0.0) if self.node.test else _NEVER)


class Spells:
    """`cells` are positions in the flattened arrays of leaves by histories."""

    def __init__(self, leaves: Sequence[Leaf], *, queued: bool) -> None:
        self.leaves, self._queued = leaves, queued
        self.is_part = np.array([leaf.is_part for leaf in leaves])
        self._bare = [_without_service(leaf.node) for leaf in leaves]
        self._members = _runs(self._bare)
        spells = [leaf.life for leaf in leaves] + [leaf.repair for leaf in leaves]
        numbers = {law: number for number, law in enumerate(dict.fromkeys(spells))}
        self._laws = list(numbers)
        self._law_of = np.array([numbers[law] for law in spells], dtype=np.uint8 if len(numbers) < 256 else np.uint16)
        calendars = [(leaf.node.test, leaf.origin) if leaf.is_part else (None, None) for leaf in leaves]
        self.tests = [(test, origin) for test, origin in dict.fromkeys(calendars) if test]
        self._test_of = np.array([self.tests.index((test, origin)) if test else -1 for test, origin in calendars])

    def first_lives(self, sampler: Sampler, n: int) -> Array:
        return sampler.together(self._members, n, {}).copy()

    def end(self, sampler: Sampler, state: State, cells: Indices, modes: Indices | None = None) -> None:
        """End the spells in these cells, and start the next. `modes` says how each failure shows itself, if known."""
        up = state.up.reshape(-1)
        leaves, failing = cells // state.histories, up[cells]
        in_repair = failing | state.hidden.reshape(-1)[cells] if self.tests else failing
        up[cells] = ~in_repair
        if self._queued:
            state.tickets.reshape(-1)[cells] = state.turn + PLACE * leaves
        self._draw(sampler, state, cells, leaves + len(self.leaves) * in_repair)
        if self.tests:
            state.hidden.reshape(-1)[cells] = False
            self._hide(sampler, state, cells[failing], None if modes is None else modes[failing])

    def renew(self, sampler: Sampler, state: State, cells: Indices) -> None:
        """Give working leaves a new life."""
        leaves = cells // state.histories
        self._draw(sampler, state, cells, leaves)
        if state.replacements.size:
            is_part = self.is_part[leaves]
            count_replacements(state, leaves[is_part], cells[is_part] % state.histories)

    def make_new(self, sampler: Sampler, state: State, leaves: list[int]) -> None:
        """Renew these leaves in every history, whether they work or not."""
        state.up[leaves] = True
        members = _runs([_without_age(self._bare[leaf]) for leaf in leaves])
        state.left[leaves] = sampler.together(members, state.histories, {})
        for array in (state.age, state.hidden):
            if array.size:
                array[leaves] = 0

    def _draw(self, sampler: Sampler, state: State, cells: Indices, spells: Indices) -> None:
        left, numbers = state.left.reshape(-1), self._law_of[spells]
        if state.age.size:
            state.age.reshape(-1)[cells] = 0.0
        cells = cells[np.argsort(numbers, kind="stable")]
        done = 0
        for law, count in zip(self._laws, np.bincount(numbers).tolist(), strict=False):
            if count:
                left[cells[done : done + count]] = laws.draw(sampler, law, count)
                done += count

    def _hide(self, sampler: Sampler, state: State, failed: Indices, modes: Indices | None) -> None:
        numbers = self._test_of[failed // state.histories]
        for number in np.unique(numbers[numbers >= 0]).tolist():
            (test, origin), own = self.tests[number], numbers == number
            cells = failed[own]
            histories = cells % state.histories
            sampler.spend(8 * cells.size, 25)
            mode = state.pick(test.shares, histories, sampler.random) if modes is None else modes[own]
            time = state.now[histories] - (0.0 if origin is None else state.memory[origin, histories])
            unseen = mode != _DETECTED
            state.hidden.reshape(-1)[cells[unseen]] = True
            state.left.reshape(-1)[cells[unseen]] = _wait_for_test(test, time, mode)[unseen]


def count_replacements(state: State, leaves: Indices, histories: Indices) -> None:
    """Count the preventive replacements. Two that fall due at the same instant count as one."""
    counts, last = state.replacements
    counts[leaves, histories] += state.now[histories] >= last[leaves, histories] * (1 + 3 * LATE)
    last[leaves, histories] = state.now[histories]


def _wait_for_test(test: ProofTest, time: Array, mode: Indices) -> Array:
    missed = _wait(time, test.full_every, test.full_every) if test.full_every else np.inf
    return np.where(mode == _FOUND, _wait(time, test.first, test.every), missed)


def _wait(time: Array, first: float, every: float) -> Array:
    """Until the next of first, first + every and so on, which may be this very instant."""
    count = np.maximum(np.ceil((time - first) / every - 3 * LATE), 0.0)
    return np.asarray(np.maximum(first + (count + LATE) * every - time, 0.0))


def _runs(nodes: list[Node]) -> list[Member]:
    return [Member(node, len(list(run))) for node, run in groupby(nodes)]


def _without_service(node: Node) -> Node:
    return replace(node, test=None, replacement=None) if node.test or node.replacement else node


def _without_age(node: Node) -> Node:
    return node.rewritten(lambda part: replace(part, age=0.0), lambda _: True) if node.age or node.members else node
