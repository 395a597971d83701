"""Parts that hold one other at a time: a choice, a delay before installation, and a group with its crews."""

from collections.abc import Hashable, Mapping, Sequence

from relcalc.backends.phasetype.component import Component, Queue
from relcalc.backends.phasetype.part import Assembly, Budget, Move, Part, Slot, Weighted, merged, then
from relcalc.lifetimes.markov.phases import Phases

_Key = tuple[int, int]  # which part, and its state


class OneOf(Assembly):
    def __init__(self, budget: Budget, parts: Sequence[Part], weights: Sequence[float], *, final: bool) -> None:
        super().__init__(budget, parts, final=final)
        self._parts = parts
        self.start = merged(then(zip(weights, range(len(parts)), strict=True), self._entered))

    def _entered(self, index: int) -> Weighted:
        return [(chance, self.state((index, state))) for chance, state in self._parts[index].start]

    def _working(self, key: _Key) -> int:
        return self._parts[key[0]].working[key[1]]

    def _slots(self, key: _Key) -> Sequence[Slot]:
        return (Slot(self._parts[key[0]], key[1]),)

    def _changed(self, key: _Key, slot: int, state: int) -> Weighted:
        return ((1.0, self.state((key[0], state))),)

    def _rewritten(self, key: _Key, states: Sequence[int]) -> int:
        return self.state((key[0], states[0]))


class Delayed(OneOf):
    """A part that is installed later: a delay, during which it counts as working, and then the part itself."""

    def __init__(self, budget: Budget, delay: Phases, part: Part) -> None:
        super().__init__(budget, [Component(budget, delay, None, Queue.NONE), part], [1.0, 0.0], final=False)

    def _changed(self, key: _Key, slot: int, state: int) -> Weighted:
        return self._entered(1) if key[0] == 0 and not state else super()._changed(key, slot, state)

    def struck(self, state: int) -> Weighted:
        return self._each(state, lambda part, inner: part.struck(inner) if part is self._parts[1] else ())

    def assisted(self, state: int) -> Weighted:
        return self._each(state, lambda part, inner: part.assisted(inner))


class Staffed(Part):
    """A group with its own crews, which crews higher in the tree never serve.

    After every move, the components that have failed join the queue, and free crews take those at its head.
    """

    def __init__(self, budget: Budget, group: Part, crews: int, queue: Queue) -> None:
        super().__init__(budget)
        self.group, self.crews, self.is_ordered = group, crews, queue is Queue.ORDERED
        self.mends, self.items = group.mends, group.items
        self._dispatches: dict[int, Weighted] = {}
        self.start = merged(then(group.start, self._dispatched))

    def _dispatched(self, inner: int) -> Weighted:
        if inner not in self._dispatches:
            group, load = self.group, self.group.load(inner)
            outcomes = group.enqueued(inner, load.queued) if load.new else [(1.0, inner)]
            for _ in range(min(self.crews - load.in_repair, load.queued + load.new)):
                self.budget.spend(8 * len(outcomes))
                served = then(outcomes, group.served)
                outcomes = merged((p, group.advanced(state) if self.is_ordered else state) for p, state in served)
            self._dispatches[inner] = [(chance, self.state(state)) for chance, state in outcomes]
        return self._dispatches[inner]

    def _tally(self, state: int) -> Mapping[Hashable, int]:
        return self.group.failed(self.keys[state])

    def _backlog(self, state: int) -> float:
        return self.group.backlog(self.keys[state])

    def _working(self, key: int) -> int:
        return self.group.working[key]

    def _moves(self, key: int) -> Sequence[Move]:
        moves = self.group.find_moves(key)
        return [(rate * chance, to, wear) for rate, inner, wear in moves for chance, to in self._dispatched(inner)]

    def informed(self, state: int, item: str, working: int) -> int:
        return self.state(self.group.informed(self.keys[state], item, working)) if state else state
