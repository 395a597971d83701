"""A part's states as rows, with a column for each of the smaller parts that a plain structure holds."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from relcalc.backends.phasetype.bank import Bank
from relcalc.backends.phasetype.component import Component
from relcalc.backends.phasetype.part import DEAD, Part
from relcalc.backends.phasetype.shared import Sharing, Use
from relcalc.backends.phasetype.side_by_side import Mesh, Vote
from relcalc.numerics.arrays import Indices

_MOST_COPIES = 32  # of a group that get a column each
_DISTURBED = 16  # of more copies than that, only so many get one; the rest must stay as they started
_MOST_COLUMNS = 256

Counts = NDArray[np.int64]


class _Branch(NamedTuple):
    """One part of the structure."""

    states: Callable[[int], list[int]]  # from the part's own state to those of its columns
    working: Callable[[Counts], Counts]  # from how many work in every column of some rows, to how many of it do


class Copies(NamedTuple):
    """Columns that hold copies of one group. Their order means nothing, so they are kept sorted."""

    run: slice
    unlisted: int  # further copies, which are as they started, and so is the first column


class TooNarrowError(Exception):
    """The chain is better listed state by state: few are found at a time, or rows cannot hold them."""


class _CannotOpenError(Exception):
    """The columns would act on each other, or be too many."""


class Columns:
    """Only crews may tie the columns together. A group that ties its members in any other way is one column."""

    def __init__(self, group: Part, starts: Sequence[int]) -> None:
        self.parts: list[Part] = []
        self.copies: list[Copies] = []
        self._items: dict[str, _Branch] = {}
        try:
            root = self._sharing(group) if isinstance(group, Sharing) else self._branch(group, is_root=True)
            self.starts = [root.states(state) for state in starts]
        except _CannotOpenError:
            self.parts, self.copies = [], []
            root = self._column(group)
            self.starts = [[state] for state in starts]
        self.working = root.working

    def lengths(self, rows: NDArray[np.int32]) -> Indices:
        """How many copies each entry stands for: the first of equal ones stands for all, and the rest for none."""
        lengths = np.ones(rows.shape, dtype=np.intp)
        for run, unlisted in self.copies:
            lengths[:, run.start] += unlisted
            for column in range(run.stop - 1, run.start, -1):
                same = rows[:, column] == rows[:, column - 1]
                lengths[same, column - 1] += lengths[same, column]
                lengths[same, column] = 0
        return lengths

    def _column(self, part: Part) -> _Branch:
        index = len(self.parts)
        if index == _MOST_COLUMNS or part.items:
            raise _CannotOpenError
        self.parts.append(part)
        return _Branch(lambda state: [state], lambda counts: counts[:, index])

    def _branch(self, part: Part, *, is_root: bool = False) -> _Branch:
        if isinstance(part, Use) and (item := self._items.get(part.name)):
            return _Branch(lambda state: [], item.working)
        if isinstance(part, Bank) and not isinstance(part.part, Component):
            return self._copies(part)
        # A group that stays down has one state for that, where its columns would have many.
        if isinstance(part, Vote | Mesh) and part.is_static and (is_root or part.mends or part.items):
            return self._structure(part)
        return self._column(part)

    def _copies(self, bank: Bank) -> _Branch:
        first, listed = len(self.parts), bank.copies if bank.copies <= _MOST_COPIES else _DISTURBED
        for _ in range(listed):
            self._column(bank.part)
        run, unlisted = slice(first, len(self.parts)), bank.copies - listed
        self.copies.append(Copies(run, unlisted))

        def states(state: int) -> list[int]:
            counts = _key(bank, state)
            if unlisted and (len(bank.part.start) > 1 or len(counts) > 1 or not bank.working[state]):
                raise _CannotOpenError
            return [inner for inner, copies in counts for _ in range(min(copies, listed))]

        return _Branch(states, lambda counts: counts[:, run].sum(axis=1) + unlisted)

    def _structure(self, part: Vote | Mesh) -> _Branch:
        members = [self._branch(member) for member in part.parts]

        def working(counts: Counts) -> Counts:
            return part.works(np.stack([member.working(counts) for member in members], axis=1)).astype(np.int64)

        return _Branch(_joined(part, members), working)

    def _sharing(self, sharing: Sharing) -> _Branch:
        for name, item in zip(sharing.names, sharing.parts, strict=False):
            self._items[name] = self._branch(item)
        group = self._branch(sharing.parts[-1], is_root=True)
        return _Branch(_joined(sharing, [*self._items.values(), group]), group.working)


def _key(part: Part, state: int) -> Any:
    if state == DEAD:  # which does not say what its members are doing
        raise _CannotOpenError
    return part.keys[state]


def _joined(part: Part, members: Sequence[_Branch]) -> Callable[[int], list[int]]:
    return lambda state: [
        each for own, member in zip(_key(part, state), members, strict=True) for each in member.states(own)
    ]
