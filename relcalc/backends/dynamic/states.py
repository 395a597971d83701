"""Many states of a dynamic tree at once, sliced by bits.

A plane is a Python integer with one bit for each state of the batch, so one `&` or `|` applies a gate's rule to them
all. A key is the other way round: the bytes of one state, with one bit for each plane.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from relcalc.numerics.arrays import Indices, Mask

Keys = NDArray[np.uint8]  # a row for each state

# The rows of planes. Each has an entry for every event, gate, dependency and restriction.
FAILED = 0
LIVE = 1  # it can still fail, fire or forbid, and that matters
AGEING = 2  # an event that can fail by its own law
UNDRAWN = 3  # an event whose first phase is yet to be drawn
DOOMED = 4  # an event that fails in no time, as soon as it may
TAKEN = 5  # a pooled spare that no gate can claim any more
STARTED = 6  # a spare whose parts have stopped waiting
PLACE = 7  # and on: the binary digits of an event's phase, or one plane for each input that a spare gate may be using

Slot = tuple[int, int]  # a row, and an element


class States:
    def __init__(self, rows: list[list[int]], count: int) -> None:
        self.rows, self.count, self.all = rows, count, (1 << count) - 1
        self.failed, self.live, self.ageing, self.undrawn, self.doomed, self.taken, self.started = rows[:PLACE]
        self.place = rows[PLACE:]

    def where(self, plane: int) -> Indices:
        return np.flatnonzero(self.mask(plane))

    def mask(self, plane: int) -> Mask:
        data = np.frombuffer(plane.to_bytes(-(-self.count // 8), "little"), np.uint8)
        return np.unpackbits(data, count=self.count, bitorder="little").view(np.bool_)


def plane_of(mask: Mask) -> int:
    return int.from_bytes(np.packbits(mask, bitorder="little").tobytes(), "little")


class Layout:
    """The planes that a tree uses."""

    def __init__(self, rows_of: Sequence[Sequence[int]]) -> None:
        self.rows_of = rows_of  # for each element
        self.slots = [(row, element) for element, rows in enumerate(rows_of) for row in rows]
        self.width = -(-len(self.slots) // 8)  # of a key
        self._height = max(PLACE, 1 + max(row for row, _ in self.slots))

    def blank(self, count: int) -> States:
        return States([[0] * len(self.rows_of) for _ in range(self._height)], count)

    def keys(self, states: States) -> Keys:
        size = -(-states.count // 8)
        planes = b"".join(states.rows[row][element].to_bytes(size, "little") for row, element in self.slots)
        planes = planes.ljust(8 * self.width * size, b"\0")
        blocks = np.frombuffer(planes, np.uint8).reshape(self.width, 8, size).transpose(0, 2, 1)
        return np.ascontiguousarray(_transposed(blocks).reshape(self.width, -1)[:, : states.count].T)

    def states(self, keys: Keys) -> States:
        states, size = self.blank(len(keys)), -(-len(keys) // 8)
        padded = np.zeros((self.width, 8 * size), np.uint8)
        padded[:, : len(keys)] = keys.T
        planes = _transposed(padded.reshape(self.width, size, 8)).transpose(0, 2, 1).tobytes()
        for at, (row, element) in enumerate(self.slots):
            states.rows[row][element] = int.from_bytes(planes[at * size : (at + 1) * size], "little")
        return states


def _transposed(blocks: Keys) -> Keys:
    """Each 8 bytes along the last axis are a square of bits, mirrored in its diagonal by three exchanges."""
    words = np.array(blocks, order="C").view("<u8")
    for shift, corners in ((7, 0x00AA00AA00AA00AA), (14, 0x0000CCCC0000CCCC), (28, 0x00000000F0F0F0F0)):
        differing = (words ^ (words >> shift)) & corners
        words ^= differing ^ (differing << shift)
    return words.view(np.uint8)
