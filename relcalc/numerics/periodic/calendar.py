"""Instants that recur for ever, the cycle in which they repeat, and the place of a time in that cycle."""

import math
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from relcalc.numerics.arrays import Array, Indices
from relcalc.numerics.times import SNAP, Times, snapped

_GOOD_CYCLE = 1e-8  # a cycle that is not exact needs no more instants once its error is this small


class Recurrence(NamedTuple):
    """The instants first, first + period, first + 2 period..."""

    first: float
    period: float

    def count(self, until: float) -> int:
        """The number of instants up to and including `until`."""
        return max(math.floor((until * (1 + SNAP) - self.first) / self.period) + 1, 0)

    def between(self, low: float, high: float) -> Array:
        """The instants after `low`, up to and including `high`."""
        before = self.count(low)
        return self.first + self.period * (float(before) + np.arange(self.count(high) - before))

    def later(self, delay: float) -> "Recurrence":
        return Recurrence(self.first + delay, self.period)


class Cycle(NamedTuple):
    """After `start`, the instants repeat with the period `length`."""

    start: float
    length: float
    size: float  # instants in one cycle, at the most
    error: float  # 0, or the relative error of a time average if the periods have only nearly a common multiple


def distinct(times: Array) -> Array:
    """The times in rising order, with those that differ only by rounding merged."""
    times = np.sort(times)
    return times[np.diff(times, prepend=-np.inf) > SNAP * np.abs(times)]


def instants(recurrences: Iterable[Recurrence], low: float, high: float) -> Array:
    return distinct(np.concatenate([np.empty(0), *(each.between(low, high) for each in recurrences)]))


def divides(period: float, length: float) -> bool:
    return abs(length - round(length / period) * period) <= SNAP * length


def cycle_of(recurrences: Sequence[Recurrence], most: float) -> Cycle:
    """The shortest exact cycle of at most so many instants, or else the best one that is nearly exact.

    It spans the longest period in any case. Two periods that are taken as p : q meet only in p × q of their relative
    positions, which changes the mean of a product of saw-teeth by less than 1 / (p q).
    """
    periods = np.array(sorted({each.period for each in recurrences}))
    start = max(max(each.first - each.period for each in recurrences), 0.0)
    size = sum(periods[-1] / each.period for each in recurrences)
    lengths = periods[-1] * np.arange(1.0, max(most // size, 1) + 1 if periods.size > 1 else 2)
    counts = np.rint(lengths[:, None] / periods)
    slip = np.abs(counts * periods / lengths[:, None] - 1).max(axis=1)
    errors = np.where(slip <= SNAP, 0.0, slip)
    if errors.all():
        for one, other in combinations(range(periods.size), 2):
            p, q = counts[:, one], counts[:, other]
            nearly = np.abs(p * periods[one] / (q * periods[other]) - 1) > SNAP
            common = np.gcd(*np.minimum([p, q], 2.0**62).astype(np.int64))
            errors = np.maximum(errors, slip + nearly * (common / p) * (common / q))
        good = np.flatnonzero(errors <= max(_GOOD_CYCLE, errors.min() * (1 + 1e-6)))
        best = good[0] if errors.min() <= _GOOD_CYCLE else good[-1]
    else:
        best = errors.argmin()
    return Cycle(start, float(lengths[best]), size * float(best + 1), min(float(errors[best]), 1.0))


class Place(NamedTuple):
    """Where some times lie in a repeated cycle that is cut into pieces."""

    cycles: Array  # whole ones that are over
    piece: Indices
    offset: Array  # since the start of the piece


def locate(times: Times, start: float, edges: Array, *, before: bool) -> Place:
    """For finite times from `start` on. `edges` rise from 0 to the cycle's length.

    With `before`, a time on an edge is the end of the earlier piece, and otherwise the start of the later one.
    """
    length, widths = edges[-1], np.diff(edges)
    since = np.maximum(times.origin - start, 0.0)
    cycles, within = np.floor(np.minimum(since / length, 1e300)), np.fmod(since, length)
    # The quotient may have been rounded up to a whole number that the exact remainder has not reached.
    cycles -= (within > length / 2) & (since - cycles * length < length / 4)
    within = snapped(within, edges, times.origin)
    ended = within == length
    cycles, within = cycles + ended, np.where(ended, 0.0, within)
    piece = np.searchsorted(edges, within, side="right") - 1
    offset = within - edges[piece] + times.offset
    back = ((offset <= 0) if before else (offset < 0)) & ((piece > 0) | (cycles > 0))
    cycles, piece = cycles - (back & (piece == 0)), (piece - back) % widths.size
    offset = offset + back * widths[piece]
    slack = SNAP * (np.abs(times.origin) + np.abs(times.offset))
    beyond = (times.offset != 0) & (
        (offset < -slack) | (offset > widths[piece] + slack) | (times.origin < start - slack)
    )
    if beyond.any():  # the offset leads out of the piece of its origin
        cycles[beyond], piece[beyond], offset[beyond] = locate(
            Times.of(times.value[beyond]), start, edges, before=before
        )
    return Place(cycles, piece, np.clip(offset, 0.0, widths[piece]))


def recurring(once: Iterable[float], recurrences: Sequence[Recurrence], period: float) -> tuple[Recurrence, ...]:
    """The breaks of a function from 0 to `period`, when that stretch of it is repeated for ever."""
    kept = [each for each in recurrences if divides(each.period, period) and each.first <= each.period]
    listed = instants([each for each in recurrences if each not in kept], 0.0, period)
    firsts = distinct(np.array([period, *listed, *(time for time in once if 0 < time < period)]))
    return (*kept, *(Recurrence(first, period) for first in firsts.tolist()))
