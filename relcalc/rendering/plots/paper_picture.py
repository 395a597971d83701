"""The probability plot as a PNG, SVG or PDF file. Importing this module needs matplotlib."""

from matplotlib.figure import Figure

from relcalc.analyses.fit.probability_plot import ProbabilityPlot
from relcalc.rendering.plots.charts import COLOURS
from relcalc.rendering.plots.paper import caption, paper, time_ticks
from relcalc.rendering.plots.picture import saved, shown


def paper_picture(plot: ProbabilityPlot, title: str, kind: str) -> tuple[bytes, list[str]]:
    """The file, and any warnings."""
    return saved(lambda: _figure(plot, title), kind)


def _figure(plot: ProbabilityPlot, title: str) -> Figure:
    sheet = paper(plot)
    figure = Figure(figsize=(8, 6), layout="constrained")
    axes = figure.subplots()
    for index, sample in enumerate(plot.samples):
        colour, (best, *others) = COLOURS[index % len(COLOURS)], sample.lines
        low, high = sheet.bounds(best)
        # The space keeps matplotlib from hiding a label that starts with an underscore.
        label = best.law if sample.group is None else f" {shown(sample.group, 30)}: {best.law}"
        axes.fill(*zip(*low, *reversed(high), strict=True), color=colour, alpha=0.15, linewidth=0)
        axes.plot(*zip(*(sheet.line(best) or high), strict=True), color=colour, linewidth=1.8, label=label, zorder=3)
        for other, own in zip(others, COLOURS[1:], strict=False):
            trace = sheet.line(other) or sheet.bounds(other)[1]
            axes.plot(*zip(*trace, strict=True), "--", color=own, linewidth=0.9, label=other.law)
        if points := sheet.points(sample):
            axes.plot(*zip(*points, strict=True), "o", color=colour, markersize=4.5, markerfacecolor="white", zorder=4)
    across, up = time_ticks(sheet.time, 8), sheet.scale.ticks(18)
    axes.set_xticks([sheet.time.share(value) for value, _ in across], [text for _, text in across])
    axes.set_yticks([sheet.scale.share(value) for value, _ in up], [text for _, text in up])
    axes.set(xlim=(0, 1), ylim=(0, 1), xlabel=shown(sheet.time_label, 50), ylabel=sheet.title)
    axes.set_title(shown(title, 75), loc="left", fontsize=12, fontweight="bold")
    axes.legend(loc="upper left", frameon=False)
    figure.supxlabel(caption(plot), x=0.015, ha="left", fontsize=8)
    return figure
