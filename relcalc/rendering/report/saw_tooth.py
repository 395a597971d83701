"""The saw-tooth of a tested system's unavailability, with the SIL bands behind it."""

from relcalc.analyses.results import Result
from relcalc.analyses.saw_tooth import SawTooth
from relcalc.analyses.sil import PFD_LIMITS
from relcalc.rendering.figures import headed
from relcalc.rendering.numbers import figure
from relcalc.rendering.plots.axes import Axis, decades
from relcalc.rendering.report.markup import Markup, joined, note, path, tag

_WIDTH, _HEIGHT = 908, 280
_LEFT, _TOP, _RIGHT, _BOTTOM = 56, 8, 56, 40
_ACROSS, _DOWN = _WIDTH - _LEFT - _RIGHT, _HEIGHT - _TOP - _BOTTOM
_TITLE = "Unavailability (PFD) over time"
_BELOW_THE_MEAN = 20  # the scale reaches down by at least this factor


def saw_tooth(curve: SawTooth, result: Result) -> Markup:
    mission = result.mission
    if mission is None or not (mean := mission.mean_unavailability) or not max(curve.unavailability):
        return Markup()
    time = Axis(0.0, curve.times[-1])
    scale = decades(
        min(mean, max(curve.unavailability)) / _BELOW_THE_MEAN, min(1.5 * max(mean, *curve.unavailability), 1.0)
    )

    def height(value: float) -> float:
        return (1 - scale.share(min(max(value, scale.low), scale.high))) * _DOWN

    parts = []
    for level, (top, bottom) in enumerate(zip(PFD_LIMITS, [*PFD_LIMITS[1:], 0.0], strict=True), 1):
        if (depth := height(bottom) - height(top)) > 1:
            parts.append(tag("rect", y=height(top), width=_ACROSS, height=depth, look=f"sil{level}"))
            parts.append(tag("text", f"SIL {level}", x=_ACROSS + 8, y=height(top) + depth / 2 + 3.5))
    for value, text in scale.ticks():
        y = height(value)
        parts += [path([(0, y), (_ACROSS, y)], "grid"), tag("text", text, x=-7, y=y + 3.5, look="end")]
    for value, text in time.ticks(10):
        x = time.share(value) * _ACROSS
        parts += [path([(x, _DOWN), (x, _DOWN + 4)], "axis"), tag("text", text, x=x, y=_DOWN + 16, look="middle")]
    points = zip(curve.times, curve.unavailability, strict=True)
    parts += [
        path([(0, 0), (0, _DOWN), (_ACROSS, _DOWN)], "axis"),
        path([(time.share(when) * _ACROSS, height(value)) for when, value in points], "curve fine"),
        path([(0, height(mean)), (_ACROSS, height(mean))], "curve mean"),
        tag("text", headed("Time", result.time_unit), x=_ACROSS / 2, y=_DOWN + 33, look="middle"),
    ]
    picture = tag("svg", *parts, viewBox=f"-{_LEFT} -{_TOP} {_WIDTH} {_HEIGHT}", role="img", aria_label=_TITLE)
    notes = [f"The dashed line is the PFDavg of {figure(mean, digits=3)}, which decides the band."]
    notes += ["Only the start of the mission is drawn."] * (time.high < 0.999 * mission.time)
    return joined([tag("figure", tag("figcaption", _TITLE), picture), note(*notes)])
