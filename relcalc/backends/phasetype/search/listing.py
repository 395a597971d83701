"""A chain that grows: the states found so far, the moves that were followed, and those that were put off."""

from collections.abc import Hashable
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from relcalc import limits
from relcalc.backends.phasetype.exploration import Omitted, Space
from relcalc.backends.phasetype.part import DEAD, Part, TooLargeError
from relcalc.backends.phasetype.search.cells import Cells, Rows
from relcalc.backends.phasetype.search.columns import Columns, TooNarrowError
from relcalc.backends.phasetype.search.crews import dispatched
from relcalc.backends.phasetype.search.forecast import states_foreseen
from relcalc.backends.phasetype.wrappers import Staffed
from relcalc.numerics.arrays import TINY, Array, Indices, Mask
from relcalc.numerics.markov.chain import Chain, sums

_CELLS_AT_ONCE = 400_000  # keeps the arrays of one step to some tens of megabytes
_MOST_WAVES, _STATES_PER_WAVE = 300, 30  # a wave costs about as much as listing so many states one by one
# The cost of so many states foretells that of the others found so far, which may pass the budget by this factor.
_SAMPLE, _FORESIGHT = 2000, 1.5
_COSTLY = 0.01  # of the budget; until then, going on costs less than a wrong forecast would
_LAST = -1  # the state of being down for good


class Moves(NamedTuple):
    """Moves of one column each, whose targets have not been looked up."""

    source: NDArray[np.int32]
    column: NDArray[np.int16]
    cell: Rows
    rate: Array

    def taken(self, which: Mask | Indices | slice) -> Self:
        return type(self)(self.source[which], self.column[which], self.cell[which], self.rate[which])


class Stage(NamedTuple):
    """A listing in which every repair has been followed."""

    size: int
    batches: int  # of transitions
    put_off: Moves


class Listing:
    """`stays` estimates the time spent in each state, from the paths by which it was first reached.

    `failures` estimates the number of failures in the same way, so the two are in proportion.
    """

    def __init__(self, root: Part, *, until_failure: bool) -> None:
        self._staffed = root if isinstance(root, Staffed) else None
        self._until_failure, self._budget = until_failure, root.budget
        starts = [(chance, state) for chance, state in root.start if state != DEAD]
        self._dead_at_start = sum(chance for chance, state in root.start if state == DEAD)
        if self._staffed:
            root, starts = self._staffed.group, [(chance, root.keys[state]) for chance, state in starts]
        self._columns, self._cells = Columns(root, [state for _, state in starts]), Cells()
        parts = self._columns.parts
        self._numbers: dict[object, int] = {}
        self._rows = np.empty((0, len(parts)), dtype=np.int32)
        self._working, self.stays, self.failures = np.empty(0, dtype=bool), np.empty(0), 0.0
        self._transitions: list[tuple[Indices, Indices, Array]] = []
        self._listed = self.waves = 0
        rows = np.array([list(map(self._cells.number, parts, row)) for row in self._columns.starts], dtype=np.int32)
        self._fresh = rows[0] if len(rows) else rows  # a part's first cell has its lowest number, so it sorts first
        self._start_chances = np.array([chance for chance, _ in starts])
        self._start_states, _ = self._numbered(rows.reshape(-1, len(parts)))
        self._first_moves = self._moves_from(0, self._arrivals(0, self._start_states, self._start_chances))

    @property
    def size(self) -> int:
        return len(self._rows)

    def first_stage(self) -> Stage:
        moves, wear = self._first_moves
        return self.extended(moves.taken(wear), moves.taken(~wear), np.inf)

    def completed(self, stage: Stage) -> Stage:
        return self.extended(_NO_MOVES, stage.put_off, 0.0)

    def whole(self) -> Stage:
        """All the states. It gives up early if listing is costly and far too many are foreseen.

        A chain that ends at the first failure stops growing without warning, so nothing is foreseen for it.
        """
        return self.extended(_NO_MOVES, self._first_moves[0], 0.0, None if self._until_failure else [self.size])

    def extended(self, put_off: Moves, chosen: Moves, least_flow: float, levels: list[int] | None = None) -> Stage:
        """Follow the chosen moves, and from the states that they lead to every repair and every likely move."""
        later = [put_off]
        while chosen.rate.size:
            self.waves += 1
            known = self.size
            arrivals = self._followed(chosen)
            if levels:
                levels.append(arrivals.size)
                if self._budget.used > _COSTLY and states_foreseen(levels) > _FORESIGHT * self._budget.states:
                    raise TooLargeError
            moves, wear = self._moves_from(known, arrivals)
            waits = wear & (self.flows(moves) < least_flow)
            later.append(moves.taken(waits))
            chosen = moves.taken(~waits)
            if self.waves > _MOST_WAVES + self.size / _STATES_PER_WAVE:
                raise TooNarrowError
        return Stage(self.size, len(self._transitions), _joined(later))

    def flows(self, moves: Moves) -> Array:
        flows: Array = self.stays[moves.source] * moves.rate
        return flows

    def space(self, stage: Stage) -> Space:
        """Moves that were put off count as failures in a chain that ends at the first. Otherwise they never happen."""
        size, put_off = stage.size + 1, stage.put_off
        omitted = self._omitted(stage) if put_off.rate.size else None
        batches = self._transitions[: stage.batches]
        if omitted and self._until_failure:
            batches.append((np.arange(size), np.full(size, _LAST), omitted.rate))
        source, target, rate = map(np.concatenate, zip(*batches, _NO_TRANSITIONS, strict=True))
        start = sums(self._start_states % size, self._start_chances, size)
        start[-1] += self._dead_at_start
        working = np.append(self._working[: stage.size], False)

        def failed(label: Hashable) -> Array:
            return np.append(self._cells.failed(label)(self._rows[: stage.size]).sum(axis=1), 0.0)

        return Space(Chain(size, source, target % size, rate), start / start.sum(), working, failed, omitted)

    def _omitted(self, stage: Stage) -> Omitted:
        size, source, (_, column, cell, rate) = stage.size + 1, stage.put_off.source.astype(np.intp), stage.put_off
        rates = sums(source, rate, size)
        if self._until_failure:
            return Omitted(rates, np.zeros(size), 0.0, 0.0)
        backlog, busy, wearing = np.zeros(size), 0.0, 0.0
        for first in range(0, stage.size, self._batch):
            rows = self._rows[first : min(first + self._batch, stage.size)]
            backlog[first : first + len(rows)] = self._cells.backlog(rows).sum(axis=1)
            copies = self._columns.lengths(rows)
            wearing = max(wearing, float((self._cells.wear_rate(rows) * copies).sum(axis=1).max()))
            busy = max(busy, float((self._cells.added_backlog(rows) * copies).sum(axis=1).max()))
        added = self._cells.backlog(cell) - self._cells.backlog(self._rows[source, column])
        return Omitted(rates, backlog * rates + sums(source, rate * added, size), busy, wearing)

    @property
    def _batch(self) -> int:
        return _CELLS_AT_ONCE // self._rows.shape[1]

    def _followed(self, moves: Moves) -> Array:
        """Record the transitions. The result is the flow into each state that is new."""
        known, targets, flows = self.size, [], []
        for first in range(0, moves.rate.size, self._batch):
            source, column, cell, rate = moves.taken(slice(first, first + self._batch))
            rows = self._rows[source]
            rows[np.arange(len(rows)), column] = cell
            if self._staffed:
                origin, chance, rows = dispatched(self._staffed, self._cells, rows, column.astype(np.intp))
                source, rate = source[origin], rate[origin] * chance
            target, works = self._numbered(rows)
            self._transitions.append((source.astype(np.intp), target, rate))
            flow = self.stays[source] * rate
            self.failures += float(flow[self._working[source] & ~works].sum())
            targets.append(target)
            flows.append(flow)
        return self._arrivals(known, np.concatenate(targets), np.concatenate(flows))

    def _arrivals(self, known: int, targets: Indices, flows: Array) -> Array:
        return sums(targets[targets >= known] - known, flows[targets >= known], self.size - known)

    def _numbered(self, rows: Rows) -> tuple[Indices, Mask]:
        """The state of each row, and whether it works. Those that are new are added."""
        for run, _ in self._columns.copies:
            rows[:, run].sort(axis=1)
        for run, unlisted in self._columns.copies:
            if unlisted and (rows[:, run.start] != self._fresh[run.start]).any():
                raise TooNarrowError
        works = self._columns.working(self._cells.working(rows)) > 0
        kept = works if self._until_failure else np.ones(len(rows), dtype=bool)
        rows, numbers, known = rows[kept], self._numbers, self.size
        keys = rows.view(np.dtype((np.void, 4 * rows.shape[1]))).ravel().tolist()
        found = np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.intp)
        self._budget.allow(len(numbers))
        states = np.full(kept.size, _LAST)
        states[kept] = found
        is_first = found > np.maximum.accumulate(np.append(known - 1, found))[:-1]
        self._rows = np.concatenate([self._rows, rows[is_first]])
        self._working = np.concatenate([self._working, works[kept][is_first]])
        return states, works

    def _moves_from(self, known: int, arrivals: Array) -> tuple[Moves, Mask]:
        """The moves of the states from `known` on, and which of them are wear."""
        batches, wears, stays = [_NO_MOVES], [np.empty(0, dtype=bool)], [self.stays]
        for first in range(known, self.size, self._batch):
            if first > _SAMPLE and self._budget.used * self.size > _FORESIGHT * first:
                raise TooLargeError
            rows = self._rows[first : first + self._batch]
            copies = self._columns.lengths(rows)
            row, column = np.nonzero(copies)
            origin, rate, cell, wear = self._cells.moves(rows[row, column])
            rate *= copies[row, column][origin]
            row = row[origin]
            self._listed += rate.size
            if self._listed > limits.CHAIN_TRANSITIONS:
                raise TooLargeError
            stays.append(arrivals[first - known :][: len(rows)] / (sums(row, rate, len(rows)) + TINY))
            batches.append(Moves((row + first).astype(np.int32), column[origin].astype(np.int16), cell, rate))
            wears.append(wear)
        self.stays = np.concatenate(stays)
        return _joined(batches), np.concatenate(wears)


_NO_MOVES = Moves(np.empty(0, np.int32), np.empty(0, np.int16), np.empty(0, np.int32), np.empty(0))
_NO_TRANSITIONS = np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0)


def _joined(batches: list[Moves]) -> Moves:
    return Moves(*map(np.concatenate, zip(*batches, strict=True)))
