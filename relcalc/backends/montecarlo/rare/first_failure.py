"""The time to first failure where plain histories would seldom reach it: windows from 0 until the hazard settles."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from relcalc import limits
from relcalc.backends.montecarlo import intervals, refusals
from relcalc.backends.montecarlo.events.machine import machine_of
from relcalc.backends.montecarlo.rare.hazard_curve import HazardCurve, Stretch
from relcalc.backends.montecarlo.rare.schedule import grouped, shared_budget, whole_periods
from relcalc.backends.montecarlo.rare.survey import AIM, survey
from relcalc.backends.montecarlo.rare.time_scales import time_scales_of
from relcalc.backends.montecarlo.rare.window import Target, Window
from relcalc.backends.protocol import Context, Sampling
from relcalc.model.body import LongRunClass
from relcalc.model.node import Node
from relcalc.model.queries.long_run_class import LongRunClasses

_CELLS = 32  # of equal width in a window
_EARLY_CELLS = 24  # more of them towards the start, each √2 times as wide as the one before
_ROUGH = 0.1  # the aim for a window that only fills in the curve
_DRIFT = 2.5  # half-widths between the halves of the last window, past which its hazard has not settled
_GONE = 20.0  # a cumulative hazard after which nothing is left that could matter
_FAR_PERIODS = 200  # after so many, the calendar moves F by less than a quarter of its interval


class Horizon(NamedTuple):
    start: float  # of the last window
    end: float
    is_settled: bool  # as far as the model shows


def horizon_of(node: Node) -> Horizon:
    scales = time_scales_of(node)
    memory = scales.memory(Target.FIRST_FAILURE)
    start = scales.within_reach(memory)
    is_settled = start >= memory and not scales.has_lasting_draws
    if start < memory:  # going as far as can be would not settle it either
        start /= 8
    return Horizon(start, start + whole_periods(start, scales), is_settled)


def hazard_curve(node: Node, sampling: Sampling, context: Context) -> HazardCurve:
    scales, (start, end, is_settled) = time_scales_of(node), horizon_of(node)
    # A time past the last window is read from its hazard, unless that is not to be trusted so soon or so late.
    nearest = _FAR_PERIODS * max(scales.periods, default=0.0) if is_settled else math.inf
    asked = [time for time in sampling.times if time < nearest and scales.within_reach(time) == time]
    if (latest := max(asked, default=0.0)) > end:
        start, end = latest, latest + whole_periods(start, scales)
    asked = sorted({time for time in sampling.times if 0 <= time <= end})
    stretches = early_stretches(node, [time for time in asked if time <= start], sampling, context)
    reached = stretches[-1].times[-1] if stretches else 0.0
    late = [time for time in asked if time > start]
    if reached < start:
        matters = late or not is_settled or any(time < 10 * end for time in sampling.times if time > start)
        stretches.append(_stretch(node, reached, start, [], sampling, *((0.5, AIM) if matters else (0.1, _ROUGH))))
        if not (matters or sampling.samples) and stretches[-1].gains.sum() > 0.01:  # the first percentile lies in it
            stretches[-1] = _stretch(node, reached, start, [], sampling, 1.0, AIM)
    stretches.append(_stretch(node, start, end, late, sampling, 1.5, AIM))
    if is_settled and _drifts(stretches[-1]) and not _is_gone(stretches):
        later = 4 * end
        if is_settled := scales.within_reach(later) == later:
            stretches.append(_stretch(node, end, later, [], sampling, 0.5, _ROUGH))
            stretches.append(_stretch(node, later, later + whole_periods(later, scales), [], sampling, 1.5, AIM))
            is_settled = not _drifts(stretches[-1])
    if not stretches[-1].gains.any():
        raise refusals.never_seen(node)
    is_settled |= _is_gone(stretches)
    endless = LongRunClasses(best=True)[node] == LongRunClass.UP
    if not is_settled:
        context.warn(
            f"The failure rate of {node.label} may still change after time {stretches[-1].times[-1]:.3g}, which is "
            "as far as it could be simulated. Later figures assume that it does not, and have no interval."
        )
    return HazardCurve(stretches, settled=is_settled, endless=endless, period=max(scales.periods, default=0.0))


def early_stretches(node: Node, times: Sequence[float], sampling: Sampling, context: Context) -> list[Stretch]:
    """From 0 to the last of these rising times, with each of them as close as is aimed for."""
    leaves = machine_of(node, unfolded=True).layout.leaves
    if whole := next((leaf.node for leaf in leaves if leaf.node.members), None):
        context.warn(
            f"The failures of {whole.label} cannot be forced, so the intervals of {node.label} leave out any early "
            "failure of it that is too rare to be drawn."
        )
    groups = grouped([time for time in times if time > 0])
    ends = [0.0, *(group[-1] for group in groups)]
    return [
        _stretch(node, start, end, group, sampling, shared_budget(len(groups)), AIM)
        for (start, end), group in zip(pairwise(ends), groups, strict=True)
    ]


def _stretch(
    node: Node, start: float, end: float, asked: Sequence[float], sampling: Sampling, budgets: float, aim: float
) -> Stretch:
    early = end / _CELLS * 2.0 ** (np.arange(-_EARLY_CELLS, 8) / 2)
    grid = np.concatenate([np.linspace(start, end, _CELLS + 1), early[(early > start) & (end > 3 * start)]])
    fixed = np.array([start, end, *asked])
    times = np.union1d(fixed, grid[np.abs(grid[:, None] - fixed).min(axis=1) > 1e-9 * grid])
    # Hazard from before the window helps, so the gain inside it need be close only if it may be most of the whole.
    checked = np.searchsorted(times, [time for time in asked if time > 1.5 * start] + [end])
    window = Window(Target.FIRST_FAILURE, tuple(times.tolist()), tuple(checked.tolist()))
    return Stretch(window, survey(node, window, sampling, budgets * limits.RARE_EVENT_BUDGET, aim))


def _is_gone(stretches: list[Stretch]) -> bool:
    return sum(each.gains.sum() for each in stretches) > _GONE


def _drifts(last: Stretch) -> bool:
    """Whether the halves of the last window differ. Each holds whole periods, if it can."""
    start = 2 * last.times[0] - last.times[1]
    middle = int(np.abs(last.times - (start + last.times[-1]) / 2).argmin())
    signs = np.where(np.arange(len(last.times)) <= middle, 1.0, -1.0)
    error = intervals.of_batches((last.deviations * signs).sum(axis=1, keepdims=True))[0]
    return bool(abs((last.gains * signs).sum()) > _DRIFT * error + 0.01 * last.gains.sum())
