"""The time to first failure where plain histories would seldom reach it: windows from 0 until the hazard settles."""

import math
from typing import NamedTuple

import numpy as np

from relcalc.backends.montecarlo import refusals
from relcalc.backends.montecarlo.rare.hazard_curve import HazardCurve
from relcalc.backends.montecarlo.rare.schedule import whole_periods
from relcalc.backends.montecarlo.rare.stretches import Watched
from relcalc.backends.montecarlo.rare.survey import AIM
from relcalc.backends.montecarlo.rare.time_scales import time_scales_of
from relcalc.backends.montecarlo.rare.window import Target
from relcalc.backends.montecarlo.rare.windows_from_zero import ROUGH, early_stretches, watched
from relcalc.backends.protocol import Context, Sampling
from relcalc.model.body import LongRunClass
from relcalc.model.node import Node
from relcalc.model.queries.long_run_class import LongRunClasses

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


def hazard_curve(node: Node, sampling: Sampling, context: Context, share: float = 1.0) -> HazardCurve:
    """`share` scales the work that it may take."""

    def stretch(start: float, end: float, asked: list[float], budgets: float, aim: float) -> Watched:
        return watched(node, start, end, asked, sampling, share * budgets, aim)

    scales, (start, end, is_settled) = time_scales_of(node), horizon_of(node)
    # A time past the last window is read from its hazard, unless that is not to be trusted so soon or so late.
    nearest = _FAR_PERIODS * max(scales.calendars.periods, default=0.0) if is_settled else math.inf
    asked = [time for time in sampling.times if time < nearest and scales.within_reach(time) == time]
    if (latest := max(asked, default=0.0)) > end:
        start, end = latest, latest + whole_periods(start, scales)
    asked = sorted({time for time in sampling.times if 0 <= time <= end})
    stretches = early_stretches(node, [time for time in asked if time <= start], sampling, context)
    reached = stretches[-1].times[-1] if stretches else 0.0
    late = [time for time in asked if time > start]
    if reached < start:
        matters = late or not is_settled or any(time < 10 * end for time in sampling.times if time > start)
        stretches.append(stretch(reached, start, [], *((0.5, AIM) if matters else (0.1, ROUGH))))
        if not (matters or sampling.samples) and stretches[-1].gains.sum() > 0.01:  # the first percentile lies in it
            stretches[-1] = stretch(reached, start, [], 1.0, AIM)
    stretches.append(stretch(start, end, late, 1.5, AIM))
    if is_settled and _drifts(stretches[-1]) and not _is_gone(stretches):
        later = 4 * end
        if is_settled := scales.within_reach(later) == later:
            stretches.append(stretch(end, later, [], 0.5, ROUGH))
            stretches.append(stretch(later, later + whole_periods(later, scales), [], 1.5, AIM))
            is_settled = not _drifts(stretches[-1])
    if not stretches[-1].gains.any():
        raise refusals.never_seen(node)
    is_settled |= _is_gone(stretches)
    has_mass_at_infinity = LongRunClasses(best=True)[node] == LongRunClass.UP
    if not is_settled:
        context.warn(
            f"The failure rate of {node.label} may still change after time {stretches[-1].times[-1]:.3g}, which is "
            "as far as it could be simulated. Later figures assume that it does not, and have no interval."
        )
    return HazardCurve(
        stretches,
        settled=is_settled,
        has_mass_at_infinity=has_mass_at_infinity,
        period=max(scales.calendars.periods, default=0.0),
    )


def _is_gone(stretches: list[Watched]) -> bool:
    return sum(each.gains.sum() for each in stretches) > _GONE


def _drifts(last: Watched) -> bool:
    """Whether the halves of the last window differ. Each holds whole periods, if it can."""
    start = 2 * last.times[0] - last.times[1]
    middle = int(np.abs(last.times - (start + last.times[-1]) / 2).argmin())
    signs = np.where(np.arange(len(last.times)) <= middle, 1.0, -1.0)
    return bool(abs((last.gains * signs).sum()) > _DRIFT * last.error_of(signs) + 0.01 * last.gains.sum())
