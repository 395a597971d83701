"""A summary of lives whose size does not grow with their number, and which adds up over chunks."""

from dataclasses import dataclass

import numpy as np

from relcalc.numerics.arrays import Array, Indices

_RANKS = 1500  # lives of the first sample that become knots
_SPLIT = 4  # bins between two of them, when more lives will follow
_GUIDE_BITS = 16


@dataclass(frozen=True)
class Tally:
    histories: int
    finite: int
    counts: Indices  # in each bin
    powers: Array  # sums of ((life - centre) / scale)^k for k = 1 to 4
    strays: Array  # the lives between 0 and the next knot, or beyond the last: about 1 in 100,000

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.histories + other.histories,
            self.finite + other.finite,
            self.counts + other.counts,
            self.powers + other.powers,
            np.concatenate([self.strays, other.strays]),
        )


class Bins:
    """Where lives are counted, chosen from a sorted first sample, which may be the `whole` of the simulation.

    Counts are exact at the knots, the first of which is 0, and at the `times` that were asked for.
    """

    def __init__(self, sample: Array, times: Array, *, whole: bool) -> None:
        finite = sample[: np.searchsorted(sample, np.inf)]
        positive = finite[finite > 0]
        self.knots, self.times = np.zeros(1), times
        # The centre is so near the mean that sums of powers about it lose no digits; the scale keeps them in range.
        self.centre, self.scale = 0.0, 1.0
        if positive.size:
            self.knots = np.union1d(0.0, _thinned(positive, 1 if whole else _SPLIT))
            low, high = float(finite[0]), float(finite[-1])
            self.scale = high - low or high
            self.centre = low + self.scale * float(np.mean((finite - low) / self.scale))
        self._first = self.knots[min(1, len(self.knots) - 1)]
        self._edges = np.unique(np.concatenate([self.knots, times, [np.inf]]))

        # The bits of a positive float rise with it, so their leading part indexes a table of nearby edges.
        self._low, self._high = np.array([self._first, self.knots[-1]]).view(np.int64).tolist()
        self._shift = max((self._high - self._low).bit_length() - _GUIDE_BITS, 0)
        cells = self._low + (np.arange(((self._high - self._low) >> self._shift) + 1) << self._shift)
        self._guide = np.searchsorted(self._edges, cells.view(np.float64)).astype(np.int32)
        self._guide[0] = 0

    def tally(self, lives: Array) -> Tally:
        finite = lives if lives.max() < np.inf else lives[lives < np.inf]
        first = (finite - self.centre) / self.scale
        second = first * first
        powers = np.array([first.sum(), second.sum(), (second * first).sum(), (second * second).sum()])
        strays = finite[(finite <= self._first) | (finite > self.knots[-1])]
        counts = np.bincount(self._bins_of(finite), minlength=len(self._edges))
        return Tally(len(lives), len(finite), counts, powers, strays[strays > 0])

    def counts_at(self, edges: Array, tally: Tally) -> Array:
        """The number of lives up to each of these knots or times."""
        return np.cumsum(tally.counts, dtype=np.float64)[np.searchsorted(self._edges, edges)]

    def staircase(self, tally: Tally) -> tuple[Array, Array]:
        """Knots, and the number of lives up to each, with the strays in their places."""
        counts, strays = self.counts_at(self.knots, tally), np.sort(tally.strays)
        early, late = strays[strays <= self._first], strays[strays > self._first]
        before, after = _with_steps(early, early), _with_steps(late, late)
        before, after = before[(before > 0) & (before < self._first)], after[after > self.knots[-1]]
        early_counts = counts[0] + np.searchsorted(early, before, side="right")
        late_counts = counts[-1] + np.searchsorted(late, after, side="right")
        knots = np.concatenate([[0.0], before, self.knots[1:], after])
        return knots, np.concatenate([counts[:1], early_counts, counts[1:], late_counts])

    def _bins_of(self, lives: Array) -> Indices:
        """As a binary search of the edges would give, in a quarter of the time."""
        cells = (np.clip(lives.view(np.int64), self._low, self._high) - self._low) >> self._shift
        bins: Indices = self._guide.take(cells).astype(np.intp)
        bins += self._edges.take(bins) < lives
        farther = np.flatnonzero(self._edges.take(bins) < lives)
        bins[farther] = np.searchsorted(self._edges, lives[farther])
        return bins


def _with_steps(knots: Array, lives: Array) -> Array:
    """With knots at and just below the first of the sorted lives and each point mass, so that F jumps there."""
    jumps = np.append(lives[:1], np.unique(lives[1:][lives[1:] == lives[:-1]]))
    return np.unique(np.concatenate([knots, jumps, np.nextafter(jumps, -np.inf)]))


def _thinned(lives: Array, split: int) -> Array:
    kept = lives
    if len(lives) > _RANKS:
        # Even steps of arcsin √F hold the same number of standard errors everywhere, so both tails are resolved.
        ranks = np.rint((len(lives) - 1) * np.sin(np.linspace(0, np.pi / 2, _RANKS)) ** 2)
        kept = np.unique(lives[ranks.astype(np.intp)])
    low, high = kept[:-1, None], kept[1:, None]
    between = np.clip(low * (high / low) ** (np.arange(1, split) / split), low, high)
    return _with_steps(np.append(kept, between), lives)
