"""What a probability plot shows: the data with no law assumed, the fitted laws, and the band of the best."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relcalc.analyses.fit.results import FittedPoint
from relcalc.analyses.fit.summary import Fitting
from relcalc.fitting.nonparametric import steps
from relcalc.numerics.arrays import quiet

_TIMES = 61  # along each line
_MOST_POINTS = 400
_MARGIN = 0.15  # of the span of the failures, on each side


class Line(NamedTuple):
    law: str
    points: tuple[FittedPoint, ...]


class Sample(NamedTuple):
    group: str | None
    observed: tuple[tuple[float, float], ...]  # ages, each with the share of units failed
    estimator: str
    lines: tuple[Line, ...]  # the best law first


class ProbabilityPlot(NamedTuple):
    law: str  # the best for the first sample
    logarithmic: bool  # the axis of time
    span: tuple[float, float]
    time_unit: str | None
    confidence: float
    samples: tuple[Sample, ...]


@quiet()
def probability_plot(fittings: Sequence[Fitting]) -> ProbabilityPlot:
    """Several groups are drawn together, each with its best law only."""
    first = fittings[0]
    family = first.candidates[0].family
    observed = [_observed(each) for each in fittings]
    ages = [age for points, _ in observed for age, _ in points] + [float(each.data.lower.max()) for each in fittings]
    low, high = min(age for age in ages if age > 0), max(ages)
    if family.in_log_time:
        widen = (high / low) ** _MARGIN if high > low else 3.0
        times = np.geomspace(low / widen, high * widen, _TIMES).tolist()
    else:
        margin = _MARGIN * (high - low or high)
        times = np.linspace(max(low - margin, 0.0), high + margin, _TIMES).tolist()
    samples = []
    for fitting, (points, estimator) in zip(fittings, observed, strict=True):
        drawn = fitting.candidates if len(fittings) == 1 else fitting.candidates[:1]
        lines = tuple(Line(each.family.name, tuple(map(each.point, times))) for each in drawn)
        samples.append(Sample(fitting.result.group, points, estimator, lines))
    span, result = (times[0], times[-1]), first.result
    return ProbabilityPlot(family.name, family.in_log_time, span, result.time_unit, result.confidence, tuple(samples))


def _observed(fitting: Fitting) -> tuple[tuple[tuple[float, float], ...], str]:
    """A failure at a known age stands in the middle of its step, and an interval's at the top."""
    data = fitting.data
    if not data.failures:
        return (), ""
    ages, before, after, exact = steps(data)
    survival = (before + after) / 2 if exact else after
    if (entry := float(data.entry.min())) > 0:  # the data say nothing of earlier ages, so the best law must
        survival = survival * (fitting.candidates[0].point(entry).reliability or 1.0)
    inside = np.flatnonzero((survival > 1e-9) & (survival < 1))
    if inside.size > _MOST_POINTS:  # evenly along the plot's height, which keeps both tails whole
        height = np.log1p(-survival[inside]) - np.log(survival[inside])
        places = np.searchsorted(height, np.linspace(height[0], height[-1], _MOST_POINTS))
        inside = inside[np.unique(places.clip(max=inside.size - 1))]
    points = zip(ages[inside].tolist(), (1 - survival[inside]).tolist(), strict=True)
    return tuple(points), "Kaplan-Meier" if exact else "Turnbull"
