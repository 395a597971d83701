"""A component: it passes the phases of its life, perhaps waits for a crew, and passes those of its repair."""

from collections.abc import Hashable, Sequence
from enum import Enum
from functools import cached_property

from relcalc.backends.phasetype.part import Budget, Load, Move, Part, Weighted, merged, then
from relcalc.lifetimes.markov.phases import END, Phases

_ALIVE, _IN_REPAIR, _QUEUED, _LOST = range(4)
_NEW = -1  # the place in the queue of a component that has only just failed

_Key = tuple[int, int]  # what it is doing, and its phase or its place in the queue


class Queue(Enum):
    NONE = "a crew is always free"
    COUNTED = "all who wait are alike, so each is as good as first"
    ORDERED = "first come, first served"


class Component(Part):
    def __init__(
        self, budget: Budget, life: Phases, repair: Phases | None, queue: Queue, label: Hashable = None
    ) -> None:
        super().__init__(budget)
        self.label = label
        self.life, self._repair = life, repair
        self.mends = repair is not None or label is not None
        self.crewed = repair is not None and queue is not Queue.NONE
        self._repairing = [(p, self.state((_IN_REPAIR, phase))) for p, phase in repair.start] if repair else []
        self._failed: Weighted = self._repairing or [(1.0, self.state((_LOST, 0)))]
        if self.crewed:
            self._failed = [(1.0, self.state((_QUEUED, _NEW if queue is Queue.ORDERED else 0)))]
        self.start = self.renewed = self.living(life.start)

    def living(self, phases: Weighted) -> Weighted:
        return merged(then(phases, lambda to: self._failed if to == END else [(1.0, self.state((_ALIVE, to)))]))

    def _working(self, key: _Key) -> int:
        return int(key[0] == _ALIVE)

    def _moves(self, key: _Key) -> Sequence[Move]:
        doing, phase = key
        if doing == _ALIVE:
            return [(rate, state, True) for rate, state in self.living(self.life.moves[phase])]
        if doing == _QUEUED or self._repair is None:
            return ()
        steps = self._repair.moves[phase]
        onward = then(steps, lambda to: self.renewed if to == END else [(1.0, self.state((_IN_REPAIR, to)))])
        return [(rate, state, False) for rate, state in onward]

    def struck(self, state: int) -> Weighted:
        return self._failed if self.working[state] else ()

    def assisted(self, state: int) -> Weighted:
        return self.renewed if state and self.keys[state][0] == _IN_REPAIR else ()

    def _load(self, state: int) -> Load:
        doing, place = self.keys[state]
        if doing != _QUEUED:
            return Load(in_repair=int(doing == _IN_REPAIR))
        return Load(new=1) if place == _NEW else Load(queued=1, first=int(place == 0))

    def _backlog(self, state: int) -> float:
        doing, phase = self.keys[state]
        if doing == _ALIVE or self._repair is None:
            return 0.0
        left = self._repair_times_left
        return left[phase] if doing == _IN_REPAIR else sum(chance * left[each] for chance, each in self._repair.start)

    @cached_property
    def _repair_times_left(self) -> list[float]:
        return self._repair.mean_times_left() if self._repair else []

    def enqueued(self, state: int, place: int) -> Weighted:
        return [(1.0, self.state((_QUEUED, place)))]

    def served(self, state: int) -> Weighted:
        return self._repairing

    def advanced(self, state: int) -> int:
        return self.state((_QUEUED, self.keys[state][1] - 1)) if self.load(state).queued else state
