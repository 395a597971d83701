"""The tables and the probability plot of `relcalc fit`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from relcalc.rendering import fits
from relcalc.rendering.plots.paper import caption, paper, time_ticks
from relcalc.rendering.terminal.canvas import Frame, drawing
from relcalc.rendering.terminal.table import sections, table
from relcalc.rendering.text import Look, shortened

if TYPE_CHECKING:
    from relcalc.analyses.fit.probability_plot import ProbabilityPlot
    from relcalc.analyses.fit.results import FitResult

_PLOT_ROWS = 19


def fit_table(
    result: FitResult, look: Look, plot: ProbabilityPlot | None, *, every_law: bool, first: bool
) -> list[str]:
    """The figures of the best law, or of every law. How the file was read is told only above the `first` group."""
    group = "" if result.group is None else f"{shortened(result.group, 100)}: "
    ranked, best = fits.ranking(result), result.fits[0]
    grids = [fits.figures(fit, result) for fit in (result.fits if every_law else [best])]
    lead = "To use it in a model:" if result.failures else "To use this bound in a model:"
    return sections(
        look.wrapped(" ".join(result.reading), "dim") if first else [],
        look.wrapped(group + fits.units_seen(result), "bold"),
        table(ranked.heads, ranked.rows, look)
        + [line for each in fits.verdicts(result) for line in look.wrapped(each)],
        *(table(grid.heads, grid.rows, look) for grid in grids),
        _plot(plot, look) if plot else [],
        [lead, f"  {look.shown(fits.to_paste(best, result.time_unit))}"],
    )


def _plot(plot: ProbabilityPlot, look: Look) -> list[str]:
    sheet, (sample,) = paper(plot), plot.samples
    best = sample.lines[0]
    frame = Frame(
        sheet.title,
        sheet.time_label + ", logarithmic" * plot.logarithmic,
        lambda most: [(sheet.time.share(value), text) for value, text in time_ticks(sheet.time, most)],
        [(sheet.scale.share(value), text) for value, text in sheet.scale.ticks(_PLOT_ROWS // 2)],
        _PLOT_ROWS,
    )
    dotted = [[point, point] for side in sheet.bounds(best) for point in side]
    return drawing(frame, [sheet.line(best), *dotted], look, sheet.points(sample)) + look.wrapped(caption(plot), "dim")
