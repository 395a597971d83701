"""Tables of the properties and transitions of each part's states, computed once and then looked up in bulk."""

from collections.abc import Callable, Hashable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from relcalc.backends.phasetype.part import Part
from relcalc.numerics.arrays import Array, Indices, Mask

Rows = NDArray[np.int32]  # of cells


class Outcomes(NamedTuple):
    """Where each of some cells leads. All the fields have an entry for each outcome."""

    origin: Indices  # into the cells that were asked about
    weight: Array  # a rate or a chance
    cell: Rows
    wear: Mask


class Cells:
    """A cell is a number for one state of one part."""

    def __init__(self) -> None:
        self._numbers: dict[tuple[Part, int], int] = {}
        self._known: list[tuple[Part, int]] = []
        self.working = self._table(lambda part, state: part.working[state], np.int64)
        self.backlog = self._table(lambda part, state: part.backlog(state), np.float64)
        self.wear_rate = self._table(lambda part, state: sum(r for r, _, wear in part.moves(state) if wear), np.float64)
        self.added_backlog = self._table(_added_backlog, np.float64)
        self.in_repair = self._table(lambda part, state: part.load(state).in_repair, np.int32)
        self.queued = self._table(lambda part, state: part.load(state).queued, np.int32)
        self.new = self._table(lambda part, state: part.load(state).new, np.int32)
        self.first = self._table(lambda part, state: part.load(state).first, np.int32)
        self.advanced = self._table(lambda part, state: self.number(part, part.advanced(state)), np.int32)
        self.moves = self._lists(lambda part, state: part.moves(state))
        self.served = self._lists(lambda part, state: [(*each, False) for each in part.served(state)])
        self.enqueued = cache(self._enqueued)

    def number(self, part: Part, state: int) -> int:
        number = self._numbers.setdefault((part, state), len(self._known))
        if number == len(self._known):
            self._known.append((part, state))
        return number

    def failed(self, label: Hashable) -> Callable[[Rows], Array]:
        return self._table(lambda part, state: part.failed(state).get(label, 0), np.float64)

    def _enqueued(self, place: int) -> Callable[[Rows], Outcomes]:
        return self._lists(lambda part, state: [(*each, False) for each in part.enqueued(state, place)])

    def _table(self, answer: Callable[[Part, int], float], dtype: type) -> Callable[[Rows], NDArray[Any]]:
        values: NDArray[Any] = np.zeros(0, dtype=dtype)
        asked = np.zeros(0, dtype=bool)

        def lookup(cells: Rows) -> NDArray[Any]:
            nonlocal values, asked
            values, asked = _with_room(values, len(self._known)), _with_room(asked, len(self._known))
            if not (found := asked[cells]).all():
                missing = np.unique(cells[~found])
                values[missing] = [answer(*self._known[cell]) for cell in missing.tolist()]
                asked[missing] = True
            return values[cells]

        return lookup

    def _lists(self, answer: Callable[[Part, int], Sequence[tuple[float, int, bool]]]) -> Callable[[Rows], Outcomes]:
        entries: list[tuple[float, int, bool]] = []  # those that are not yet in `stored`
        stored, size = np.zeros(0, dtype=[("weight", "f8"), ("cell", "i4"), ("wear", "?")]), 0
        lengths: dict[tuple[Part, int], int] = {}

        def listed(part: Part, state: int) -> int:
            first = size + len(entries)
            entries.extend((weight, self.number(part, to), wear) for weight, to, wear in answer(part, state))
            lengths[part, state] = size + len(entries) - first
            return first

        firsts, counts = self._table(listed, np.intp), self._table(lambda *key: lengths.pop(key), np.intp)

        def lookup(cells: Rows) -> Outcomes:
            nonlocal stored, size
            first, count = firsts(cells), counts(cells)
            stored = _with_room(stored, size + len(entries))
            stored[size : size + len(entries)] = np.array(entries, dtype=stored.dtype)
            size += len(entries)
            entries.clear()
            origin = np.repeat(np.arange(cells.size), count)
            index = (first + count - count.cumsum())[origin] + np.arange(origin.size)
            return Outcomes(origin, stored["weight"][index], stored["cell"][index], stored["wear"][index])

        return lookup


def _added_backlog(part: Part, state: int) -> float:
    """The repair time that failures bring in a unit of time."""
    now = part.backlog(state)
    return sum(rate * max(part.backlog(to) - now, 0.0) for rate, to, wear in part.moves(state) if wear)


def _with_room(values: NDArray[Any], size: int) -> NDArray[Any]:
    return values if size <= values.size else np.concatenate([values, np.zeros(size, dtype=values.dtype)])
