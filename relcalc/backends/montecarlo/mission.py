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
    # The peak is measured afresh, since the greatest of many noisy values would be too high.
    _, down, errors = points(node, sampling, np.array(sorted(candidates)), steady=None)
    peak = Amount(float(down.max()), float(errors[down.argmax()]))
    downtime, failures, unsafe = (Amount(*total) for total in totals.tolist())
    if part_without_failure_rate(node):
        return Mission(downtime, peak, None, None, statistical=True)
    return Mission(downtime, peak, failures, unsafe, statistical=True)


def _edges(node: Node, start: float, end: float) -> Array:
    dates = [np.linspace(start, end, _CELLS + 1)]
    for first, every in time_scales_of(node).calendars:
        last = math.floor((end - first) / every)
        dates.append(first + every * np.arange(max(last - _MOST_DATES, 0), last + 1))
    times = np.unique(np.clip(np.concatenate(dates), start, end))
    return np.asarray(times[np.append(True, np.diff(times) > 1e-9 * end) | (times == end)])


def _likely_peaks(times: Array, found: Survey) -> set[float]:
    """The edge that is most surely high, and the middle of the cell with the most downtime for its width."""
    at_edges, in_cells = (
        scores.mean(axis=0) - intervals.of_batches(scores)
        for scores in (found.scores[DOWN], found.scores[DOWNTIME][:, 1:] / np.diff(times))
    )
    cell = int(in_cells.argmax())
    in_a_cell = {float(times[cell : cell + 2].mean())} if in_cells[cell] > at_edges.max() else set()
    return {float(times[at_edges.argmax()])} | in_a_cell
