"""Probability paper: scales on which a law is a straight line. The terminal and matplotlib both draw on these."""

from __future__ import annotations

import math
from statistics import NormalDist
from typing import TYPE_CHECKING, NamedTuple

from relcalc.rendering.figures import headed
from relcalc.rendering.numbers import figure, given
from relcalc.rendering.plots.axes import Axis
from relcalc.rendering.plots.charts import Trace

if TYPE_CHECKING:
    from relcalc.analyses.fit.probability_plot import Line, ProbabilityPlot, Sample

# The gamma law has no paper of its own, since its line bends with its shape.
_PAPERS = {"exponential": "Weibull", "weibull": "Weibull", "gamma": "Weibull"}
_PAPERS |= {"lognormal": "Lognormal", "normal": "Normal", "gumbel": "Gumbel"}
_EXTREME = 1e-15  # chances are kept this far from 0 and 1
_MARGIN = 0.6  # above and below the points, in the standard law's units
# In the order in which they are tried; one that would crowd another is left out.
_LEVELS = (0.5, 0.1, 0.01, 0.9, 0.99, *(10.0**-power for power in range(3, 13)), 0.999, 0.9999, 0.3, 0.7, 0.05, 0.2)
_LEVELS += tuple(step * 10.0**-power for power in range(2, 13) for step in (5, 2, 3))


class ChanceAxis(NamedTuple):
    gaussian: bool
    low: float = 0.0  # in the standard law's units
    high: float = 1.0

    def share(self, chance: float) -> float:
        chance = min(max(chance, _EXTREME), 1 - _EXTREME)
        z = NormalDist().inv_cdf(chance) if self.gaussian else math.log(-math.log1p(-chance))
        return (z - self.low) / (self.high - self.low)

    def ticks(self, most: int = 6) -> list[tuple[float, str]]:
        kept: list[float] = []
        for level in _LEVELS:
            share = self.share(level)
            if 0 <= share <= 1 and all(abs(share - self.share(other)) >= 1 / most for other in kept):
                kept.append(level)
        return [(level, f"{figure(100 * level)}%") for level in sorted(kept)]


class Paper(NamedTuple):
    title: str
    time: Axis
    time_label: str
    scale: ChanceAxis

    def points(self, sample: Sample) -> Trace:
        return [self._placed(age, chance) for age, chance in sample.observed]

    def line(self, line: Line) -> Trace:
        """Empty if no unit has failed."""
        return [self._placed(p.time, p.unreliability) for p in line.points if p.unreliability is not None]

    def bounds(self, line: Line) -> tuple[Trace, Trace]:
        low, high = ([self._placed(p.time, p.unreliability_bounds[end]) for p in line.points] for end in (0, 1))
        return low, high

    def _placed(self, time: float, chance: float) -> tuple[float, float]:
        return self.time.share(time), min(max(self.scale.share(chance), -1.0), 2.0)


def paper(plot: ProbabilityPlot) -> Paper:
    name = _PAPERS[plot.law]
    standard = ChanceAxis(gaussian=name in ("Normal", "Lognormal"))
    chances = [chance for sample in plot.samples for _, chance in sample.observed]
    for sample in plot.samples:
        # The line is followed to the oldest survivor, and a little short of the right edge.
        points = sample.lines[0].points
        ends = [points[-len(points) // 8]] if sample.observed else [points[0], points[-1]]
        chances += [min(max(end.unreliability or end.unreliability_bounds[1], 1e-12), 0.999) for end in ends]
    heights = list(map(standard.share, chances))
    scale = standard._replace(low=min(heights) - 1.5 * _MARGIN, high=max(heights) + _MARGIN)
    time = Axis(*plot.span, plot.logarithmic)
    return Paper(f"Share failed, on {name} paper", time, headed("Age", plot.time_unit), scale)


def time_ticks(time: Axis, most: int) -> list[tuple[float, str]]:
    """Life data often span less than the two powers of ten that a logarithmic axis needs for its ticks."""
    if not time.logarithmic or time.high > 1000 * time.low:
        return time.ticks(most)
    if time.high < 8 * time.low:
        return time._replace(logarithmic=False).ticks(min(most, 6))
    first = math.floor(math.log10(time.low))
    values = (float(f"{step}e{power}") for power in range(first, first + 5) for step in (1, 2, 5))
    return [(value, given(value)) for value in values if time.low <= value <= time.high]


def caption(plot: ProbabilityPlot) -> str:
    level = f"{given(100 * plot.confidence)}%"
    if estimators := " and ".join(sorted({sample.estimator for sample in plot.samples} - {""})):
        return f"Points: the {estimators} estimate. Band: the best law's {level} bounds at each age."
    return f"No unit has failed. The band reaches to the one-sided {level} bound."
