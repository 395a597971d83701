"""Shared items: each has one state, kept beside the group that holds all its uses, and the uses mirror it."""

from collections.abc import Mapping, Sequence

from relcalc.backends.phasetype.part import Budget, Move, Part, Weighted
from relcalc.backends.phasetype.side_by_side import SideBySide, States


class Use(Part):
    def __init__(self, budget: Budget, name: str, item: Part) -> None:
        super().__init__(budget)
        self.name, self.mends, self.items = name, item.mends, frozenset([name])
        self.start = [(1.0, self.state(1))]

    def _working(self, key: int) -> int:
        return key

    def _moves(self, key: int) -> Sequence[Move]:
        return ()

    def informed(self, state: int, item: str, working: int) -> int:
        return self.state(working) if item in self.items else state


class Sharing(SideBySide):
    """The items, each after those that it uses itself, and last the group."""

    def __init__(self, budget: Budget, items: Mapping[str, Part], group: Part, *, final: bool) -> None:
        self.names = list(items)
        super().__init__(budget, [*items.values(), group], final=final)
        self.items = frozenset()

    def _working(self, key: States) -> int:
        return self._tables[-1][key[-1]]

    def _started(self, key: States) -> int:
        return self._spread(list(key), [1] * len(key))

    def _changed(self, key: States, slot: int, state: int) -> Weighted:
        mirrored = [table[each] for table, each in zip(self._tables, key, strict=True)]
        return ((1.0, self._spread([*key[:slot], state, *key[slot + 1 :]], mirrored)),)

    def _spread(self, states: list[int], mirrored: Sequence[int]) -> int:
        for index, name in enumerate(self.names):
            if (working := self._tables[index][states[index]]) != mirrored[index]:
                for later in range(index + 1, len(states)):
                    states[later] = self.parts[later].informed(states[later], name, working)
        return self.state(tuple(states))
