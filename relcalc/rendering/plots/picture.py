"""The charts as a PNG, SVG or PDF file. Importing this module needs matplotlib."""

import io
import math
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D

from relcalc.analyses.curves import Curves
from relcalc.rendering.plots.charts import COLOURS, Chart, charts, notes, unavailability_chart
from relcalc.rendering.text import printable, shortened

_INK, _FAINT, _GRID = "#1c2733", "#5b6875", "#e3e8ed"
_DASHES = ("-", "--", "-.", ":")  # so that overlaid lines can be told apart in print, and where they coincide
_STYLE: dict[str, Any] = {
    "text.parse_math": False,  # a $ in a name is a dollar
    "text.color": _INK,
    "font.size": 9,
    "axes.edgecolor": "#aab4be",
    "axes.labelcolor": _FAINT,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": _GRID,
    "xtick.color": _FAINT,
    "ytick.color": _FAINT,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "svg.fonttype": "none",
    "svg.hashsalt": "relcalc",
    "pdf.fonttype": 42,
}
_UNDATED: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


def picture(
    overlaid: Sequence[Curves], labels: Sequence[str], title: str | None, kind: str, restored: Sequence[Curves] = ()
) -> tuple[bytes, list[str]]:
    """`restored` are the same cases' curves of unavailability."""
    return saved(lambda: _figure(overlaid, restored, labels, title), kind)


def saved(draw: Callable[[], Figure], kind: str) -> tuple[bytes, list[str]]:
    """The file, and any warnings. The same drawing gives the same bytes."""
    stream = io.BytesIO()
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        draw().savefig(stream, format=kind, dpi=130, metadata=_UNDATED[kind])
    lacking = kind != "svg" and any("missing from" in str(warning.message) for warning in caught)
    return stream.getvalue(), ["the font lacks some letters of the names; an SVG file keeps them"] * lacking


def _figure(overlaid: Sequence[Curves], restored: Sequence[Curves], labels: Sequence[str], title: str | None) -> Figure:
    remarks = notes(overlaid)
    # The space keeps matplotlib from hiding a label that starts with an underscore.
    texts = [f" {shown(label, 52)}" for label in labels]
    columns = 3 if sum(sorted(map(len, texts))[-3:]) <= 100 else 2
    legend_rows = 0 if len(overlaid) == 1 and not overlaid[0].approximate else math.ceil(len(texts) / columns)
    foot = 0.2 * legend_rows + 0.15 * len(remarks) + 0.05
    wide = unavailability_chart(restored)
    rows = 3 if wide else 2
    figure = Figure(figsize=(9, 3 * rows + foot), layout=ConstrainedLayoutEngine(h_pad=0.1, w_pad=0.12))
    grid = figure.add_gridspec(2, height_ratios=[3 * rows, foot])
    panels, footer = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])
    places = panels.add_gridspec(rows, 2)
    for index, chart in enumerate(charts(overlaid)):
        _draw(panels.add_subplot(places[divmod(index, 2)]), chart, overlaid)
    if wide:
        _draw(panels.add_subplot(places[2, :]), wide, restored)
    if title:
        figure.suptitle(shown(title, 85), x=0.015, ha="left", fontsize=12.5, fontweight="bold")
    if legend_rows:
        handles = [Line2D([], [], **_pen(index)) for index in range(len(overlaid))]
        footer.legend(handles, texts, loc="upper center", ncols=columns, frameon=False, borderaxespad=0, borderpad=0)
    footer.text(0.015, 0.12, "\n".join(remarks), color=_FAINT, fontsize=8, va="bottom")
    return figure


def _draw(axes: Axes, chart: Chart, overlaid: Sequence[Curves]) -> None:
    """The chart has scaled its lines already, so both of matplotlib's axes run from 0 to 1."""
    for index, curves in enumerate(overlaid):
        pen = _pen(index)
        if band := chart.band(curves):
            axes.fill(*zip(*band, strict=True), color=pen["color"], alpha=0.2, linewidth=0)
        for trace in chart.line(curves):
            axes.plot(*zip(*trace, strict=True), **pen)
        if marks := chart.marks(curves):
            axes.plot(*zip(*marks, strict=True), "o", color=pen["color"], markersize=4, clip_on=False)
    for side, axis in ((axes.xaxis, chart.time), (axes.yaxis, chart.scale)):
        ticks = axis.ticks()
        side.set_ticks([axis.share(value) for value, _ in ticks], [text for _, text in ticks])
    axes.set(xlim=(0, 1), ylim=(-0.006, 1.012), xlabel=shown(chart.time_label, 50))
    axes.set_title(shown(chart.title, 45), loc="left", fontsize=10, fontweight="bold")


def _pen(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": _DASHES[index % len(_DASHES)], "linewidth": 1.7}


def shown(text: str, width: int) -> str:
    # XML cannot hold the two non-characters.
    return shortened(printable(text), width).replace("\ufffe", "").replace("\uffff", "")
