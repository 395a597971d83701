"""What a node does over a mission, by simulation."""

import math

import numpy as np

from relcalc import limits
from relcalc.availability.mission import Amount, Mission
from relcalc.backends.montecarlo import intervals
from relcalc.backends.montecarlo.availability import mean_of, points
from relcalc.backends.montecarlo.rare.schedule import spans_of
from relcalc.backends.montecarlo.rare.survey import Survey, survey
from relcalc.backends.montecarlo.rare.time_scales import time_scales_of
from relcalc.backends.montecarlo.rare.window import DOWN, DOWNTIME, FAILURES, UNSAFE, Target, Window
from relcalc.backends.protocol import Sampling
from relcalc.model.node import Node
from relcalc.model.service_level import part_without_failure_rate
from relcalc.numerics.arrays import Array

_CELLS = 64  # of equal width, in which the peak is looked for
_MOST_ZOOMS = 3  # each on three cells of the window before
_FLAT = 0.1  # a smooth peak whose neighbouring cells are lower by less than this is found to about 1%
_HIGH = 0.4  # of the greatest downtime of a cell: a peak that two cells share leaves half in each
_FIRST_PEAKS = 2  # are looked at, beside the one with the most downtime
_MOST_DATES = 64  # of each calendar, just before which it is looked for too


def mission(node: Node, length: float, sampling: Sampling) -> Mission:
    totals, candidates = np.zeros((3, 2)), {length}
    spans = spans_of(node, length)
    for start, end, repeats in spans:
        times = _edges(node, start, end)
        window = Window(Target.SPAN, tuple(times.tolist()))
        found = survey(node, window, sampling, 2 * limits.RARE_EVENT_BUDGET / len(spans))
        unseen = intervals.Z**2 / found.histories
        for total, row, bound in zip(totals, (DOWNTIME, FAILURES, UNSAFE), (end - start, 1, 1), strict=True):
            value, error = mean_of(found.scores[row].sum(axis=1), unseen * bound)
            total[:] = total[0] + repeats * value, math.hypot(total[1], repeats * error)
        candidates |= _likely_peaks(times, found)
        if time_scales_of(node).has_ages:
            candidates |= _narrow_peaks(node, times, found, sampling)
    # The peak is measured afresh, since the greatest of many noisy values would be too high.
    _, down, errors = points(node, sampling, np.array(sorted(candidates)), steady=None)
    peak = Amount(float(down.max()), float(errors[down.argmax()]))
    downtime, failures, unsafe = (Amount(*total) for total in totals.tolist())
    if part_without_failure_rate(node):
        return Mission(downtime, peak, None, None, statistical=True)
    return Mission(downtime, peak, failures, unsafe, statistical=True)


def _edges(node: Node, start: float, end: float) -> Array:
    dates = [np.linspace(start, end, _CELLS + 1)]
    for first, every in time_scales_of(node).calendars.dates:
        last = math.floor((end - first) / every)
        dates.append(first + every * np.arange(max(last - _MOST_DATES, 0), last + 1))
    times = np.unique(np.clip(np.concatenate(dates), start, end))
    return np.asarray(times[np.append(True, np.diff(times) > 1e-9 * end) | (times == end)])


def _narrow_peaks(node: Node, times: Array, found: Survey, sampling: Sampling, zooms: int = _MOST_ZOOMS) -> set[float]:
    """Look more closely at cells whose downtime stands out from that of their neighbours.

    The height of a narrow peak does not show in its cell's downtime. The first peaks of a worn part are its sharpest.
    """
    means = found.scores[DOWNTIME][:, 1:] / np.diff(times)
    level = means.mean(axis=0)
    before, after = np.append(0, np.arange(len(level) - 1)), np.append(np.arange(1, len(level)), len(level) - 1)
    drops = [means - means[:, beside] for beside in (before, after)]
    stands_out = np.max([each.mean(axis=0) - intervals.of_batches(each) for each in drops], axis=0) > _FLAT * level
    is_high = (level >= np.maximum(level[before], level[after])) & (level > _HIGH * level.max())
    cells = np.flatnonzero(stands_out & is_high)
    if not cells.size:
        return set()
    peaks = set[float]()
    for cell in sorted({cells[level[cells].argmax()], *cells[: _FIRST_PEAKS * (zooms == _MOST_ZOOMS)]}):
        closer = np.linspace(times[before[cell]], times[after[cell] + 1], _CELLS + 1)
        seen = survey(node, Window(Target.SPAN, tuple(closer.tolist())), sampling, limits.RARE_EVENT_BUDGET / 4)
        peaks |= _likely_peaks(closer, seen)
        if zooms > 1:
            peaks |= _narrow_peaks(node, closer, seen, sampling, zooms - 1)
    return peaks


def _likely_peaks(times: Array, found: Survey) -> set[float]:
    """The edge that is most surely high, and the middle of the cell with the most downtime for its width."""
    at_edges, in_cells = (
        scores.mean(axis=0) - intervals.of_batches(scores)
        for scores in (found.scores[DOWN], found.scores[DOWNTIME][:, 1:] / np.diff(times))
    )
    cell = int(in_cells.argmax())
    in_a_cell = {float(times[cell : cell + 2].mean())} if in_cells[cell] > at_edges.max() else set()
    return {float(times[at_edges.argmax()])} | in_a_cell
