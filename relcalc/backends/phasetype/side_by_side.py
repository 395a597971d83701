"""Groups whose members all run: voting, priority standby and networks."""

from collections.abc import Iterator, Sequence
from operator import getitem

import numpy as np
from numpy.typing import NDArray

from relcalc.backends.phasetype.part import DEAD, Assembly, Budget, Move, Part, Slot, Weighted, jointly, merged
from relcalc.model.groups import Network, Voting
from relcalc.numerics.arrays import Mask

States = tuple[int, ...]


class SideBySide(Assembly):
    """The key holds a state for each part."""

    def __init__(self, budget: Budget, parts: Sequence[Part], *, final: bool) -> None:
        super().__init__(budget, parts, final=final)
        self.parts, self._tables = parts, [part.working for part in parts]
        self.start = self._any_of([part.start for part in parts])

    def _any_of(self, draws: Sequence[Weighted]) -> Weighted:
        return merged((chance, self._started(key)) for chance, key in jointly(draws, self.budget))

    def _started(self, key: States) -> int:
        return self.state(key)

    def _slots(self, key: States) -> Sequence[Slot]:
        return list(map(Slot, self.parts, key))

    def _changed(self, key: States, slot: int, state: int) -> Weighted:
        return ((1.0, self.state((*key[:slot], state, *key[slot + 1 :]))),)

    def _rewritten(self, key: States, states: Sequence[int]) -> int:
        return self.state(tuple(states))

    def _count(self, key: States) -> int:
        return sum(map(getitem, self._tables, key))

    def _added(self, key: States, slot: int, rate: float, outcomes: Weighted, *, wear: bool) -> Iterator[Move]:
        self.budget.spend(len(outcomes) * (1 + len(key) // 16))
        for weight, state in outcomes:
            for chance, to in self._changed(key, slot, state):
                yield rate * weight * chance, to, wear


class Vote(SideBySide):
    """`loads` has the load-sharing rate of each part, and `shock` is the rate of the common cause."""

    def __init__(
        self, budget: Budget, parts: Sequence[Part], body: Voting, loads: Sequence[float], shock: float, *, final: bool
    ) -> None:
        self._k, self._n, self._assist, self._shock = body.k, body.n, body.repair_assist, shock
        self._loads = [(slot, load) for slot, load in enumerate(loads) if load]
        self.is_static = not (self._loads or self._assist or shock)  # its members' moves are all that it has
        super().__init__(budget, parts, final=final)

    def _working(self, key: States) -> int:
        return int(self._count(key) >= self._k)

    def works(self, counts: NDArray[np.int64]) -> Mask:
        """Whether the group works, for each row of the numbers of working copies in its parts."""
        works: Mask = counts.sum(axis=1) >= self._k
        return works

    def _moves(self, key: States) -> Sequence[Move]:
        # The largest chains spend their time in this loop, so it does by hand what `_changed` would.
        working, known, changed = self._count(key), self._states.get, list(key)
        margin = self._n if self.mends else working - self._k
        moves, fatal = [], 0.0
        for slot, part in enumerate(self.parts):
            state = key[slot]
            table = part.working
            least = table[state] - margin
            for rate, following, wear in part.moves(state):
                if wear and table[following] < least:
                    fatal += rate
                else:
                    changed[slot] = following
                    after = tuple(changed)
                    moves.append((rate, known(after) or self.state(after), wear))
            changed[slot] = state
        self.budget.spend(len(key) // 2 + len(moves) * (1 + len(key) // 32))
        if fatal:
            moves.append((fatal, DEAD, True))
        if not self.is_static:
            moves += self._coupled(key, working)
        return moves

    def _coupled(self, key: States, working: int) -> Iterator[Move]:
        parts = self.parts
        for slot, load in self._loads if working < self._n else ():
            yield from self._added(key, slot, load * (self._n - working), parts[slot].struck(key[slot]), wear=True)
        for slot, part in enumerate(parts) if self._assist and working else ():
            yield from self._added(key, slot, self._assist * working, part.assisted(key[slot]), wear=False)
        if self._shock and working:
            outcomes = [part.after_shock(state) for part, state in zip(parts, key, strict=True)] if self.mends else None
            for chance, to in self._any_of(outcomes) if outcomes else [(1.0, DEAD)]:
                yield self._shock * chance, to, True


class Priority(SideBySide):
    def __init__(self, budget: Budget, parts: Sequence[Part], active_rate: float, *, final: bool) -> None:
        self._active_rate = active_rate
        super().__init__(budget, parts, final=final)

    def _working(self, key: States) -> int:
        return int(self._count(key) > 0)

    def _moves(self, key: States) -> Sequence[Move]:
        moves = list(super()._moves(key))
        for slot, (part, state) in enumerate(zip(self.parts, key, strict=True)):
            if working := part.working[state]:  # in a bank, all that work are in one state, and one of them is active
                moves += self._added(key, slot, self._active_rate / working, part.struck(state), wear=True)
                break
        return moves


class Mesh(SideBySide):
    is_static = True

    def __init__(self, budget: Budget, parts: Sequence[Part], body: Network, *, final: bool) -> None:
        self._body = body
        super().__init__(budget, parts, final=final)

    def _working(self, key: States) -> int:
        self.budget.spend(len(key) // 4)
        return int(self._body.connects(list(map(getitem, self._tables, key))))

    def works(self, counts: NDArray[np.int64]) -> Mask:
        """Whether the network works, for each row of the states of its links."""
        bits = np.packbits(counts > 0, axis=1)
        _, first, kind = np.unique(bits.view(f"V{bits.shape[1]}").ravel(), return_index=True, return_inverse=True)
        self.budget.spend(first.size * len(self.parts) // 4)
        return np.array([self._body.connects(row) for row in counts[first].tolist()], dtype=bool)[kind]
