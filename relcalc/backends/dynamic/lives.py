"""The life of one event of a dynamic tree, as phases."""

from typing import NamedTuple, Self

import numpy as np

from relcalc.numerics.arrays import Array, Indices, Mask
from relcalc.numerics.markov.chain import Chain


class Life(NamedTuple):
    """Moves in the order of their sources. Phase `end` is the failure, and the moves out of it are the first draw."""

    first: Indices  # the first move of each phase, and then the number of moves
    target: Indices
    weight: Array  # a rate, or a chance in the first draw

    @classmethod
    def of(cls, chain: Chain, start: Array) -> Self:
        """The chain's last state is the failed one."""
        (drawn,) = np.nonzero(start)
        source = np.append(chain.source, np.full(drawn.size, chain.size - 1))
        order = np.argsort(source, kind="stable")
        first = np.searchsorted(source[order], np.arange(chain.size + 1))
        return cls(first, np.append(chain.target, drawn)[order], np.append(chain.rate, start[drawn])[order])

    @property
    def end(self) -> int:
        return self.first.size - 2

    @property
    def digits(self) -> int:
        """Of a phase's number, in binary."""
        return max(self.end - 1, 0).bit_length()

    @property
    def first_draw(self) -> Indices:
        return self.target[self.first[self.end] :]

    def can_leave(self, phases: Indices) -> Mask:
        has_moves: Mask = (self.first[phases + 1] > self.first[phases]) & (phases != self.end)
        return has_moves


def spread(first: Indices, rows: Indices) -> tuple[Indices, Indices]:
    """For a list whose row r takes the entries from first[r] to first[r + 1]: all the entries of these rows.

    The results are the position in `rows` that each entry belongs to, and the entry.
    """
    counts = first[rows + 1] - first[rows]
    owners = np.repeat(np.arange(rows.size), counts)
    return owners, np.arange(owners.size) + (first[rows + 1] - counts.cumsum())[owners]
