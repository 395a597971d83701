"""The time to first failure of a system whose repaired parts take very many events to forget that they were new.

Past the first few events, each span of time is sampled by short histories that start late, all over that span.
"""

import math
from itertools import pairwise

import numpy as np

from relcalc import limits
from relcalc.backends.montecarlo.events.state import FAR
from relcalc.backends.montecarlo.rare.hazard_curve import HazardCurve
from relcalc.backends.montecarlo.rare.schedule import shared_budget, whole_periods
from relcalc.backends.montecarlo.rare.stretches import Spanned, Stretch
from relcalc.backends.montecarlo.rare.survey import AIM, survey
from relcalc.backends.montecarlo.rare.time_scales import time_scales_of
from relcalc.backends.montecarlo.rare.window import LateStart, Target, Window
from relcalc.backends.montecarlo.rare.windows_from_zero import ROUGH, early_stretches, watched
from relcalc.backends.protocol import Context, Sampling
from relcalc.model.node import Node
from relcalc.numerics.arrays import quiet

_WORTH_SKIPPING = 1000  # steps until the start is forgotten; fewer are followed one by one
_FOLLOWED = 8  # short windows are followed from time 0, after which the width of one blurs the hazard rate little
_MOST_ASKED = 12  # times that end a span; any others are interpolated
_FIRST_PERCENTILE = 0.01


class SlowWear:
    """`share` scales the work that it may take."""

    def __init__(self, node: Node, sampling: Sampling, share: float = 1.0) -> None:
        self._node, self._sampling, self._share = node, sampling, share
        self._scales = scales = time_scales_of(node)
        self._memory = scales.memory(Target.FIRST_FAILURE)
        warm_up = scales.memory(Target.FIRST_FAILURE, starts_late=True)
        self.applies = bool(scales.wearing) and not scales.has_lasting_draws and self._memory < FAR
        if self.applies and scales.within_reach(warm_up) == warm_up:
            width = whole_periods(max(warm_up, min(scales.stride(FAR), self._memory / 1000)), scales)
            self._window = warm_up, warm_up + width
            self._first = _FOLLOWED * self._window[1]
            self._cycle = max(each.cycle for each in scales.wearing)
            self.applies = scales.steps(self._memory) > max(_WORTH_SKIPPING, 4 * scales.steps(self._first))
            self.applies &= 4 * self._first < self._memory and scales.within_reach(self._first) == self._first
        else:
            self.applies = False

    def is_rare(self) -> bool:
        """Whether the system so seldom fails within a life of its parts that late starts bias it very little."""
        rough = self._spanned(self._memory, 2 * self._memory, 0.05, ROUGH, Sampling(seed=self._sampling.seed))
        return 0 < rough.rate * self._cycle < AIM

    def curve(self, context: Context) -> HazardCurve | None:
        """The life from the simulated hazard, or None if no failure is seen."""
        node, sampling, first, memory = self._node, self._sampling, self._first, self._memory
        last = self._spanned(memory, 2 * memory, 1.5, AIM, sampling)
        if not last.rate:
            return None
        times = sorted({time for time in sampling.times if time > 0})
        stretches: list[Stretch] = [
            *early_stretches(node, [time for time in times if time <= first], sampling, context)
        ]
        if (reached := stretches[-1].times[-1] if stretches else 0.0) < first:
            matters = any(first < time < 10 * first for time in times)
            budgets, aim = _effort(0.5 * matters)
            stretches.append(watched(node, reached, first, [], sampling, self._share * budgets, aim))

        asked = [time for time in times if first < time < memory]
        asked = asked[:: -math.ceil(len(asked) / _MOST_ASKED) or -1]
        holds_a_percentile = last.rate * memory > _FIRST_PERCENTILE
        latest = max((time for time in times if first < time < 10 * memory), default=0.0)
        steps = memory * (2.0 ** -np.arange(1, 8) if holds_a_percentile else 4.0 ** -np.arange(1, 3))
        edges = sorted({first, memory, *asked, *(time for time in steps.tolist() if time > 2 * first)})
        wanted = [end for end in edges[1:] if holds_a_percentile or end <= latest]
        for start, end in pairwise(edges):
            budgets = shared_budget(len(wanted)) if end in wanted else 0.0
            stretches.append(self._spanned(start, end, *_effort(budgets), sampling))
        period = max(self._scales.calendars.periods, default=0.0)
        return HazardCurve([*stretches, last], settled=True, has_mass_at_infinity=False, period=period)

    @quiet()
    def _spanned(self, start: float, end: float, budgets: float, aim: float, sampling: Sampling) -> Spanned:
        middle = sum(self._window) / 2
        window = Window(Target.FIRST_FAILURE, self._window, late_start=LateStart(start - middle, end - middle))
        found = survey(self._node, window, sampling, self._share * budgets * limits.RARE_EVENT_BUDGET, aim)
        stretch = Spanned(window, found, start, end)
        # The ages are those of all histories, not only of those that have not failed. The two differ by no more than
        # the chance that the system failed during the present lives of its parts, nor than that a part has failed.
        stretch.biases = stretch.gains * max(
            min(stretch.rate * min(each.cycle, end), each.chance_to_fail_by(end)) for each in self._scales.wearing
        )
        return stretch


def _effort(budgets: float) -> tuple[float, float]:
    """The budgets and the aim of a window. With no budget it only fills in the curve."""
    return (budgets, AIM) if budgets else (0.05, ROUGH)
