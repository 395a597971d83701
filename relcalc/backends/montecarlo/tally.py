"""A summary of lives whose size does not grow with their number, and which adds up over chunks."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from relcalc.numerics.arrays import Array, Indices

_RANKS = 1500  # lives of the first sample that become knots
_SPLIT = 4  # bins between two of them


def steps(lives: Array) -> Array:
    """Knots that show every one of the sorted lives. A point mass, and the start, get a knot just below them too."""
    tied = lives[1:][lives[1:] == lives[:-1]]
    return np.unique(np.concatenate([lives, np.nextafter(np.append(np.unique(tied), lives[:1]), -np.inf)]))


@dataclass(frozen=True)
class Tally:
    histories: int
    finite: int
    at_knots: Indices  # lives up to each knot
    at_times: Indices  # lives up to each time that was asked for
    powers: Array  # sums of ((life - centre) / scale)^k for k = 1 to 4
    strays: Array  # the finite lives beyond the knots: about 1 in 100,000

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.histories + other.histories,
            self.finite + other.finite,
            self.at_knots + other.at_knots,
            self.at_times + other.at_times,
            self.powers + other.powers,
            np.concatenate([self.strays, other.strays]),
        )


class Bins(NamedTuple):
    """Where lives are counted, chosen from a first sample. The first knot is 0."""

    knots: Array
    times: Array
    centre: float  # so near the mean that sums of powers about it lose no digits
    scale: float  # keeps fourth powers from overflowing

    @classmethod
    def around(cls, sample: Array, times: Array, *, whole: bool) -> Self:
        """From a sorted sample. Unless it is the `whole` of the simulation, the bins are split for what will follow."""
        finite = sample[: np.searchsorted(sample, np.inf)]
        positive = finite[finite > 0]
        knots = _thinned(positive, 1 if whole else _SPLIT) if positive.size else positive
        knots = np.append(0.0, knots[knots > 0])
        if not positive.size:
            return cls(knots, times, 0.0, 1.0)
        low, high = float(finite[0]), float(finite[-1])
        scale = high - low or high
        return cls(knots, times, low + scale * float(np.mean((finite - low) / scale)), scale)

    def tally(self, lives: Array) -> Tally:
        lives = np.sort(lives)
        finite = lives[: np.searchsorted(lives, np.inf)]
        at_knots = np.searchsorted(finite, self.knots, side="right")
        early = finite[at_knots[0] : at_knots[min(1, len(at_knots) - 1)]]
        first = (finite - self.centre) / self.scale
        second = first * first
        powers = np.array([first.sum(), second.sum(), (second * first).sum(), (second * second).sum()])
        strays = np.concatenate([early, finite[at_knots[-1] :]])
        return Tally(len(lives), len(finite), at_knots, np.searchsorted(finite, self.times, "right"), powers, strays)

    def staircase(self, tally: Tally) -> tuple[Array, Array]:
        """Knots, and the number of lives up to each, with the strays in their places."""
        strays = np.sort(tally.strays)
        start = self.knots[min(1, len(self.knots) - 1)]
        early, late = strays[strays <= start], strays[strays > start]
        before, after = steps(early), steps(late)
        before, after = before[(before > 0) & (before < start)], after[after > self.knots[-1]]
        counts = (
            tally.at_knots[:1],
            tally.at_knots[0] + np.searchsorted(early, before, side="right"),
            tally.at_knots[1:],
            tally.at_knots[-1] + np.searchsorted(late, after, side="right"),
        )
        return np.concatenate([[0.0], before, self.knots[1:], after]), np.concatenate(counts).astype(np.float64)


def _thinned(lives: Array, split: int) -> Array:
    # Even steps of arcsin √F hold the same number of standard errors everywhere, so both tails are resolved.
    ranks = np.rint((len(lives) - 1) * np.sin(np.linspace(0, np.pi / 2, _RANKS)) ** 2).astype(np.intp)
    tied = np.unique(lives[1:][lives[1:] == lives[:-1]])
    kept = np.union1d(lives[ranks], tied) if len(lives) > _RANKS else np.unique(lives)
    between = kept[:-1, None] * (kept[1:] / kept[:-1])[:, None] ** (np.arange(1, split) / split)
    between = np.clip(between, kept[:-1, None], kept[1:, None])
    return np.unique(np.concatenate([kept, between.ravel(), np.nextafter(np.append(tied, kept[0]), -np.inf)]))
