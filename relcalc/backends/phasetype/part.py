"""A part of the system as a machine: its states, numbered as they are met, and its moves between them."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from enum import Enum
from functools import cache
from itertools import product
from typing import Any, NamedTuple, TypeVar

from relcalc import limits

Key = TypeVar("Key", bound=Hashable)
Weighted = Sequence[tuple[float, int]]  # (chance or weight, state)
Move = tuple[float, int, bool]  # rate, next state, and whether it is wear, which `dormancy` slows, or repair

DEAD = 0  # in every part, the state of being down for good


class Purpose(Enum):
    """What a chain is for, as a refusal words it."""

    FIRST_FAILURE = "its first failure"  # all down states are one
    AVAILABILITY = "its availability"  # a part that is down for good forgets its members' states
    PART_COUNTS = "the failures of its parts"  # nothing is forgotten


class TooLargeError(Exception):
    """The chain exceeds a limit. `states` is a lower bound on its size, or None if the limit was on transitions."""

    def __init__(self, states: float | None = None) -> None:
        super().__init__()
        self.states = states


class Budget:
    """Shared by the parts of one chain, so that building it ends soon however it grows."""

    def __init__(self, states: int) -> None:
        self.states = states
        self._steps = self._all_steps = 2 * limits.CHAIN_TRANSITIONS * states // limits.CHAIN_STATES

    @property
    def used(self) -> float:
        """The share of the steps that has been spent."""
        return 1 - self._steps / self._all_steps

    def spend(self, steps: int) -> None:
        self._steps -= steps
        if self._steps < 0:
            raise TooLargeError

    def allow(self, states: float) -> None:
        if states > self.states:
            raise TooLargeError(states)


class Load(NamedTuple):
    """What a state asks of the crews above it, in components."""

    in_repair: int = 0
    queued: int = 0
    new: int = 0  # failed this instant, and not yet in the queue
    first: int = 0  # at the head of the queue


class Part(ABC):
    """`working[state]` is 1 or 0, or for a bank of copies the number that work."""

    mends = False  # it can come up again once down, or its down states are kept apart for counting
    crewed = False  # it holds components that crews above it repair
    items: frozenset[str] = frozenset()  # the shared items that it refers to
    label: Hashable = None  # of a component whose failures are counted
    start: Weighted

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.keys: list[Any] = [None]
        self.working = [0]
        self._states: dict[Hashable, int] = {}
        self.moves: Callable[[int], Sequence[Move]] = cache(self.find_moves)
        self.load: Callable[[int], Load] = cache(lambda state: self._load(state) if state and self.crewed else Load())
        self.backlog: Callable[[int], float] = cache(lambda state: self._backlog(state) if state else 0.0)
        self.failed: Callable[[int], Mapping[Hashable, int]] = cache(lambda state: self._tally(state) if state else {})

    def state(self, key: Hashable) -> int:
        number = self._states.get(key)
        if number is None:
            working = self._working(key)
            if not working and not self.mends:
                return DEAD
            number = self._states[key] = len(self.keys)
            self.keys.append(key)
            self.working.append(working)
        return number

    def find_moves(self, state: int) -> Sequence[Move]:
        return self._moves(self.keys[state]) if state else ()

    @abstractmethod
    def _working(self, key: Any) -> int: ...

    @abstractmethod
    def _moves(self, key: Any) -> Sequence[Move]: ...

    def struck(self, state: int) -> Weighted:
        """The transitions, with their rates, that a hazard of 1 added to each working member causes."""
        return ((1.0, DEAD),) if self.working[state] else ()

    def after_shock(self, state: int) -> Weighted:
        """The states, with their chances, after a common-cause shock that fails every member."""
        return self.struck(state) or ((1.0, state),)

    def assisted(self, state: int) -> Weighted:
        """The transitions, with their rates, that a rate of 1 added to each repair causes."""
        return ()

    def _load(self, state: int) -> Load:
        return Load()

    def _backlog(self, state: int) -> float:
        """The mean repair time that its failed components still need, added up."""
        return 0.0

    def _tally(self, state: int) -> Mapping[Hashable, int]:
        """How many copies of each component are down, of those that have a label."""
        return {} if self.working[state] or self.label is None else {self.label: 1}

    def enqueued(self, state: int, place: int) -> Weighted:
        """The state once its newly failed components have joined the queue, in list order, from this place on."""
        return ((1.0, state),)

    def served(self, state: int) -> Weighted:
        """The state once a crew has begun to repair the component at the head of the queue."""
        return ((1.0, state),)

    def advanced(self, state: int) -> int:
        """The state once its queued components have each moved up one place."""
        return state

    def informed(self, state: int, item: str, working: int) -> int:
        """The state after a shared item has failed or been restored."""
        return state


class Slot(NamedTuple):
    part: Part
    state: int
    copies: int = 1


class Assembly(Part):
    """A part made of others. Given how to list and to change them, it applies crews and shared items to them."""

    def __init__(self, budget: Budget, parts: Sequence[Part], *, final: bool = False) -> None:
        super().__init__(budget)
        self.mends = not final and any(part.mends for part in parts)
        self.crewed = any(part.crewed for part in parts)
        self.items = frozenset().union(*(part.items for part in parts))

    @abstractmethod
    def _slots(self, key: Any) -> Sequence[Slot]: ...

    @abstractmethod
    def _changed(self, key: Any, slot: int, state: int) -> Weighted:
        """The states that follow when one copy in a slot goes to a new state."""

    @abstractmethod
    def _rewritten(self, key: Any, states: Sequence[int]) -> int:
        """The state in which all the copies in each slot have the given new state."""

    def _entry(self, key: Any, slot: int) -> int:
        """The entry of the group's list whose copies are in the slot."""
        return slot

    def _speed(self, key: Any, slot: int) -> float:
        return 1.0

    def _moves(self, key: Any) -> Sequence[Move]:
        moves, slots = [], self._slots(key)
        for index, (part, state, copies) in enumerate(slots):
            speed = self._speed(key, index)
            for rate, following, wear in part.moves(state):
                if scaled := rate * copies * (speed if wear else 1.0):
                    moves += [(scaled * chance, to, wear) for chance, to in self._changed(key, index, following)]
        self.budget.spend(len(moves) * (2 + len(slots) // 2))
        return moves

    def _each(self, state: int, effect: Callable[[Part, int], Weighted]) -> Weighted:
        """The effect on any one copy in any slot."""
        key = self.keys[state]
        return [
            (copies * weight * chance, to)
            for index, (part, inner, copies) in enumerate(self._slots(key) if state else ())
            for weight, following in effect(part, inner)
            for chance, to in self._changed(key, index, following)
        ]

    def _backlog(self, state: int) -> float:
        return sum(copies * part.backlog(inner) for part, inner, copies in self._slots(self.keys[state]))

    def _tally(self, state: int) -> Mapping[Hashable, int]:
        tally: dict[Hashable, int] = {}
        for part, inner, copies in self._slots(self.keys[state]):
            for label, count in part.failed(inner).items():
                tally[label] = tally.get(label, 0) + copies * count
        return tally

    def _load(self, state: int) -> Load:
        in_repair = queued = new = first = 0
        slots = self._slots(self.keys[state])
        self.budget.spend(len(slots) // 2)
        for part, inner, copies in slots:
            load = part.load(inner)
            in_repair, queued = in_repair + copies * load.in_repair, queued + copies * load.queued
            new, first = new + copies * load.new, first + copies * load.first
        return Load(in_repair, queued, new, first)

    def enqueued(self, state: int, place: int) -> Weighted:
        done: list[tuple[float, int]] = []
        pending, end = [(1.0, state)], place + self.load(state).new
        while pending:
            done += [pair for pair in pending if not self.load(pair[1]).new]
            pending = merged(
                (weight * chance, to)
                for weight, each in pending
                if (new := self.load(each).new)
                for chance, to in self._next_enqueued(self.keys[each], end - new)
            )
        return done

    def _next_enqueued(self, key: Any, place: int) -> Weighted:
        """Copies that are counted and not listed have no order, so any of them may be the first in the list."""
        slots = [(index, slot) for index, slot in enumerate(self._slots(key)) if slot.part.load(slot.state).new]
        slots = [(index, slot) for index, slot in slots if self._entry(key, index) == self._entry(key, slots[0][0])]
        total = sum(slot.copies for _, slot in slots)
        return [
            (copies / total * weight * chance, to)
            for index, (part, state, copies) in slots
            for weight, following in part.enqueued(state, place)
            for chance, to in self._changed(key, index, following)
        ]

    def served(self, state: int) -> Weighted:
        key = self.keys[state]
        index, slot = next(pair for pair in enumerate(self._slots(key)) if pair[1].part.load(pair[1].state).first)
        return then(slot.part.served(slot.state), lambda following: self._changed(key, index, following))

    def advanced(self, state: int) -> int:
        if not self.load(state).queued:
            return state
        key = self.keys[state]
        return self._rewritten(key, [part.advanced(inner) for part, inner, _ in self._slots(key)])

    def informed(self, state: int, item: str, working: int) -> int:
        if not state or item not in self.items:
            return state
        key = self.keys[state]
        slots = self._slots(key)
        self.budget.spend(len(slots))
        return self._rewritten(key, [part.informed(inner, item, working) for part, inner, _ in slots])


def merged(outcomes: Iterable[tuple[float, Key]]) -> list[tuple[float, Key]]:
    totals: dict[Key, float] = {}
    for chance, outcome in outcomes:
        totals[outcome] = totals.get(outcome, 0.0) + chance
    return [(chance, outcome) for outcome, chance in totals.items() if chance > 0]


def then(outcomes: Iterable[tuple[float, Key]], step: Callable[[Key], Weighted]) -> Weighted:
    return [(first * second, state) for first, outcome in outcomes for second, state in step(outcome)]


def jointly(draws: Sequence[Sequence[tuple[float, Key]]], budget: Budget) -> list[tuple[float, tuple[Key, ...]]]:
    """All outcomes of independent draws."""
    outcomes = math.prod(map(len, draws))
    budget.allow(outcomes)
    budget.spend(outcomes * len(draws) // 8)
    return [(math.prod(p for p, _ in picks), tuple(key for _, key in picks)) for picks in product(*draws)]
