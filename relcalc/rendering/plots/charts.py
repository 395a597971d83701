"""What the charts show, and on which scales. The terminal, matplotlib and the report all draw these."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from relcalc.rendering.figures import headed
from relcalc.rendering.plots.axes import Axis, decades, round_step

if TYPE_CHECKING:
    from relcalc.analyses.curves import Curves
    from relcalc.analyses.results import Point

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0b63a8", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333")

_SMALLEST = 1e-300
_MOST_DECADES = 10  # of a logarithmic axis, unless a time that was asked about needs more
_OUTSIDE = 0.5  # how far beyond its frame, in heights, a line is followed

Trace = list[tuple[float, float]]  # points as shares of the width and of the height


class Chart(NamedTuple):
    title: str
    measure: str  # a field of Point
    time: Axis
    time_label: str
    scale: Axis

    def line(self, curves: Curves) -> list[Trace]:
        """The curve, in pieces where it is defined."""
        points = [(point.time, getattr(point, self.measure)) for point in curves.points]
        pieces = groupby(points, lambda point: point[1] is not None)
        return [[self._placed(time, value) for time, value in piece] for defined, piece in pieces if defined]

    def band(self, curves: Curves) -> Trace:
        """The outline of the intervals from uncertain inputs, or else from a simulation; empty if there are none."""
        if curves.band and self.measure in ("reliability", "unreliability"):
            ends = list(zip(curves.band.times, getattr(curves.band, self.measure), strict=True))
            return [self._placed(t, high) for t, (_, high) in ends] + [
                self._placed(t, low) for t, (low, _) in ends[::-1]
            ]
        if not curves.statistical or self.measure not in ("reliability", "unreliability", "unavailability"):
            return []
        rows = [(point.time, getattr(point, self.measure), point.error or 0.0) for point in curves.points]
        upper = [self._placed(time, min(value + error, 1.0)) for time, value, error in rows]
        return upper + [self._placed(time, max(value - error, 0.0)) for time, value, error in reversed(rows)]

    def marks(self, curves: Curves) -> Trace:
        """The points at the times that were asked about."""
        values = ((point.time, getattr(point, self.measure)) for point in curves.points if point.time in curves.marks)
        placed = (self._placed(time, value) for time, value in values if value is not None)
        return [(across, up) for across, up in placed if 0 <= up <= 1]

    def _placed(self, time: float, value: float) -> tuple[float, float]:
        height = -_OUTSIDE if self.scale.logarithmic and value <= 0 else self.scale.share(value)
        return self.time.share(time), min(max(height, -_OUTSIDE), 1 + _OUTSIDE)


def charts(overlaid: Sequence[Curves]) -> list[Chart]:
    """R, F, density and hazard."""
    time, unit = Axis(*overlaid[0].span), overlaid[0].time_unit
    label, per = headed("Time", unit), f", per {unit.removesuffix('s')}" if unit else ""
    points = [point for curves in overlaid for point in curves.points]
    marked = [point for curves in overlaid for point in curves.points if point.time in curves.marks]
    # A density may have a pole where it starts, and a hazard where the last survivors fail.
    poles = [time.share(point.time) for point in points if point.density == math.inf] + [-1.0]
    calm = [point for point in points if min(abs(time.share(point.time) - pole) for pole in poles) > 0.015]
    alive = [point for point in calm if (point.reliability or 0) >= 0.01] or calm
    return [
        Chart("Reliability R(t)", "reliability", time, label, _reliability_scale(points)),
        Chart("Unreliability F(t)", "unreliability", time, label, _unreliability_scale(points, marked, time)),
        Chart(f"Density f(t){per}", "density", time, label, _rate_scale([p.density for p in calm], time)),
        Chart(f"Hazard h(t){per}", "hazard", time, label, _rate_scale([p.hazard for p in alive], time)),
    ]


def unavailability_chart(overlaid: Sequence[Curves]) -> Chart | None:
    """For the curves of `availability_overlay`; None if none of them has points."""
    if not (drawn := [curves for curves in overlaid if curves.points]):
        return None
    time, peaks = Axis(*drawn[0].span), [max(p.unavailability or 0.0 for p in curves.points) for curves in drawn]
    scale = _rate_scale(peaks, time)
    if (shown := _positive(peaks)) and max(shown) > 30 * min(shown):  # else the lower curves would lie on the axis
        scale = decades(min(shown) / 100, max(shown))
    scale = scale._replace(high=min(scale.high, 1.0))
    return Chart(
        "Unavailability 1 - A(t), with repair", "unavailability", time, headed("Time", drawn[0].time_unit), scale
    )


def notes(overlaid: Sequence[Curves]) -> list[str]:
    """What a reader of the four charts must know."""
    remarks = {
        "statistical": "Shading gives the simulation's 95% intervals; its density and hazard are smoothed.",
        "jumps": "Failures at fixed times are steps in R and F, and are not in the density or the hazard.",
        "constant": "Nothing fails after time 0, so R and F are constant.",
        "marks": "Dots mark the times asked for.",
    }
    if band := next((curves.band for curves in overlaid if curves.band), None):
        remarks["band"] = (
            f"Shading gives the {100 * band.confidence:g}% interval at each time, from the uncertain inputs."
        )
        if all(curves.band for curves in overlaid if curves.statistical):
            remarks["statistical"] = "The simulation's density and hazard are smoothed."
    return [text for fact, text in remarks.items() if any(getattr(curves, fact) for curves in overlaid)]


def _reliability_scale(points: Sequence[Point]) -> Axis:
    lost = max(point.unreliability or 0.0 for point in points)
    best = max(point.reliability or 0.0 for point in points)
    low = 1 - 5 * round_step(lost / 5) if 1e-6 < lost < 0.25 else 0.0
    return Axis(low, 5 * round_step(best / 5) if _SMALLEST < best < 0.25 else 1.0)


def _unreliability_scale(points: Sequence[Point], marked: Sequence[Point], time: Axis) -> Axis:
    early = 0.0 if time.logarithmic else 0.01
    values = _positive([point.unreliability for point in points if time.share(point.time) >= early])
    if not values:
        return decades(1e-6, 1.0)
    low = min([max(min(values), max(values) / 10**_MOST_DECADES), *_positive([p.unreliability for p in marked])])
    return decades(min(low, max(values) / 10), max(values))


def _rate_scale(rates: Sequence[float | None], time: Axis) -> Axis:
    if not (values := _positive(rates)):
        return Axis(0.0, 1.0)
    highest = max(values)
    if time.logarithmic and highest > 100 * min(values):
        return decades(max(min(values), highest / 10**_MOST_DECADES), highest)
    step = round_step(1.05 * highest / 5)
    return Axis(0.0, step * math.ceil(1.05 * highest / step))


def _positive(values: Sequence[float | None]) -> list[float]:
    return [value for value in values if value and _SMALLEST < value < 1 / _SMALLEST]
