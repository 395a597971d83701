"""Availability by simulation: at given times, in the long run, and over a mission."""

import math
from collections.abc import Sequence

import numpy as np

from relcalc import limits
from relcalc.availability.base import LongRun, Points
from relcalc.availability.mission import Amount
from relcalc.backends.montecarlo import intervals, refusals
from relcalc.backends.montecarlo.rare.schedule import grouped, long_run_span, shared_budget
from relcalc.backends.montecarlo.rare.survey import Survey, survey
from relcalc.backends.montecarlo.rare.time_scales import time_scales_of
from relcalc.backends.montecarlo.rare.window import DOWN, DOWNTIME, FAILURES, Target, Window
from relcalc.backends.protocol import Context, Sampling
from relcalc.model.body import LongRunClass
from relcalc.model.node import Node
from relcalc.model.queries.long_run_class import LongRunClasses
from relcalc.model.service_level import part_without_failure_rate
from relcalc.numerics.arrays import Array, quiet

_DRIFT = 2.5  # half-widths between the two halves of the window, past which the start has not been forgotten


@quiet()
def mean_of(batches: Array, bound: float) -> Amount:
    """The mean of the batches. If they are all 0 it may be as large as `bound`."""
    hits, value = np.count_nonzero(batches), batches.mean(keepdims=True)
    error = intervals.with_few_hits(intervals.of_batches(batches[:, None]), value, np.array([hits]), len(batches))
    return Amount(float(value[0]), float(error[0]) if hits else bound)


def long_run(node: Node, sampling: Sampling, context: Context) -> LongRun:
    """Averages over a window that opens when the histories have forgotten their start."""
    scales = time_scales_of(node)
    start, end = long_run_span(node)
    found = _watched(node, sampling, start, end)
    if (drifts := _drifts(found)) and (later := long_run_span(node, 8.0))[0] > 2 * start:
        start, end = later
        found = _watched(node, sampling, start, end)
        drifts = _drifts(found)
    width = end - start
    if drifts or start < scales.memory(Target.LONG_RUN) / 4:
        context.warn(
            f"Parts of {node.label} change too slowly for the simulation's work limit, "
            "so its long-run figures may be off by more than their intervals."
        )
    downs, frequencies = (found.scores[row].sum(axis=1) / width for row in (DOWNTIME, FAILURES))
    down, frequency = (mean_of(each, 0.0) for each in (downs, frequencies))
    # A window that cuts the common period of the calendars may hold a little more or less than its share.
    cut = (
        scales.calendars.periods[-1] / width
        if scales.calendars.period and abs(math.remainder(width / scales.calendars.period, 1)) > 1e-6
        else 0.0
    )
    error = down.error + cut * min(down.value, 1 - down.value)
    if part_without_failure_rate(node):
        return LongRun(1 - down.value, down.value, math.nan, error, math.nan)
    if not frequency.value:
        if LongRunClasses(best=False)[node] == LongRunClass.CYCLING:
            raise refusals.never_seen(node)
        return LongRun(1 - down.value, down.value, 0.0, max(error, intervals.Z**2 / found.histories), 0.0)
    # The error of a ratio of means x / y is that of the mean of x - (x / y) y, over y.
    mttr = down.value / frequency.value
    mttr_error = float(intervals.of_batches((downs - mttr * frequencies)[:, None])[0]) / frequency.value + cut * mttr
    return LongRun(
        1 - down.value, down.value, frequency.value, error, frequency.error + cut * frequency.value, mttr_error
    )


def _watched(node: Node, sampling: Sampling, start: float, end: float) -> Survey:
    return survey(node, Window(Target.LONG_RUN, (start, (start + end) / 2, end)), sampling, limits.RARE_EVENT_BUDGET)


@quiet()
def _drifts(found: Survey) -> bool:
    halves = found.scores[FAILURES][:, 1:]
    change = halves[:, :1] - halves[:, 1:]
    return bool(abs(change.mean()) > _DRIFT * intervals.of_batches(change)[0] + 0.01 * halves.mean())


def points(node: Node, sampling: Sampling, times: Array, *, steady: LongRun | None) -> Points:
    """From histories that begin at the true start. `steady` is the long run, if the node has one."""
    scales = time_scales_of(node)
    memory = scales.memory(Target.POINTS)
    read_at = times.copy()
    if scales.calendars.period:  # once the start is forgotten, each period is like the one before
        late = times > memory + scales.calendars.period
        read_at[late] -= (np.ceil((times[late] - memory) / scales.calendars.period) - 1) * scales.calendars.period
    is_steady = (times >= memory) & (steady is not None and not scales.calendars.period)
    if not scales.calendars.period:
        read_at = np.minimum(times, memory)
    found: dict[float, tuple[float, ...]] = {}
    groups = grouped(sorted(set(read_at[~is_steady].tolist())))
    for group in groups:
        found |= zip(group, _at(node, sampling, group, shared_budget(len(groups))), strict=True)
    at_last = (steady.up, steady.down, steady.error) if steady else ()
    return Points(
        *np.array([at_last if flag else found[time] for time, flag in zip(read_at.tolist(), is_steady, strict=True)]).T
    )


def _at(node: Node, sampling: Sampling, times: Sequence[float], budgets: float) -> list[tuple[float, float, float]]:
    if time_scales_of(node).steps(times[-1]) > 4 * limits.SIMULATED_STEPS:
        raise refusals.too_many_events(node, times[-1])
    window = Window(Target.POINTS, tuple(times), tuple(range(len(times))))
    found = survey(node, window, sampling, budgets * limits.RARE_EVENT_BUDGET)
    shares, n = found.scores[DOWN], found.histories
    if found.is_forced:
        figures = [mean_of(column, intervals.Z**2 / n) for column in shares.T]
    else:
        down = np.rint(shares.mean(axis=0) * n)
        figures = list(map(Amount, (down / n).tolist(), intervals.of_share(down, n).tolist()))
    return [(1 - min(value, 1.0), min(value, 1.0), error) for value, error in figures]
