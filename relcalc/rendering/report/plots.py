"""The charts as inline SVG."""

from relcalc.analyses.curves import Curves
from relcalc.rendering.plots.charts import Chart, Trace, charts, notes, unavailability_chart
from relcalc.rendering.report.markup import Markup, joined, note, path, tag

_WIDTH, _HEIGHT = 430, 236
_LEFT, _TOP, _RIGHT, _BOTTOM = 56, 8, 16, 40
_ACROSS, _DOWN = _WIDTH - _LEFT - _RIGHT, _HEIGHT - _TOP - _BOTTOM
_PEN = 1.5  # room for the line's own width


def plots(curves: Curves) -> Markup:
    figures = (tag("figure", tag("figcaption", chart.title), _drawn(chart, curves)) for chart in charts([curves]))
    return joined([tag("div", *figures, look="plots"), note(*notes([curves]))])


def unavailability(curves: Curves) -> Markup:
    if (chart := unavailability_chart([curves])) is None:
        return Markup()
    figure = tag("figure", tag("figcaption", chart.title), _drawn(chart, curves))
    return joined(
        [
            tag("div", figure, look="plots"),
            note(*["Shading gives the simulation's 95% intervals."] * curves.statistical),
        ]
    )


def _drawn(chart: Chart, curves: Curves) -> Markup:
    lines = [path(_scaled(band), "band")] if (band := chart.band(curves)) else []
    lines += [path(_scaled(trace), "curve") for trace in chart.line(curves)]
    width, height = _ACROSS + 2 * _PEN, _DOWN + 2 * _PEN
    # An inner svg element clips what it holds.
    clipped = tag(
        "svg", *lines, x=-_PEN, y=-_PEN, width=width, height=height, viewBox=f"-{_PEN} -{_PEN} {width} {height}"
    )
    marks = (tag("circle", cx=x, cy=y, r=3, look="mark") for x, y in _scaled(chart.marks(curves)))
    box = f"-{_LEFT} -{_TOP} {_WIDTH} {_HEIGHT}"
    return tag("svg", _frame(chart), clipped, *marks, viewBox=box, role="img", aria_label=chart.title)


def _frame(chart: Chart) -> Markup:
    parts = []
    for value, text in chart.scale.ticks():
        y = (1 - chart.scale.share(value)) * _DOWN
        parts += [path([(0, y), (_ACROSS, y)], "grid"), tag("text", text, x=-7, y=y + 3.5, look="end")]
    for value, text in chart.time.ticks():
        x = chart.time.share(value) * _ACROSS
        parts += [path([(x, 0), (x, _DOWN)], "grid"), tag("text", text, x=x, y=_DOWN + 16, look="middle")]
    label = tag("text", chart.time_label, x=_ACROSS / 2, y=_DOWN + 33, look="middle")
    return joined([*parts, path([(0, 0), (0, _DOWN), (_ACROSS, _DOWN)], "axis"), label])


def _scaled(trace: Trace) -> Trace:
    return [(across * _ACROSS, (1 - up) * _DOWN) for across, up in trace]
