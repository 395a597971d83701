"""R(t) drawn in text."""

from __future__ import annotations

from typing import TYPE_CHECKING

from relcalc.rendering.plots.charts import charts
from relcalc.rendering.terminal.canvas import Frame, drawing
from relcalc.rendering.text import Look

if TYPE_CHECKING:
    from relcalc.analyses.curves import Curves

_ROWS = 11  # so that fifths and tenths fall on rows


def plot(curves: Curves, look: Look) -> list[str]:
    if curves.constant:
        return look.wrapped("R(t) is not drawn: nothing fails after time 0, so it is constant.")
    chart = charts([curves])[0]
    frame = Frame(
        chart.title,
        chart.time_label + (", logarithmic" if chart.time.logarithmic else ""),
        lambda most: [(chart.time.share(value), text) for value, text in chart.time.ticks(most)],
        [(chart.scale.share(value), text) for value, text in chart.scale.ticks(5)],
        _ROWS,
    )
    return drawing(frame, chart.line(curves), look)
