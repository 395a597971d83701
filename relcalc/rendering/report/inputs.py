"""The report's sections on uncertainty, and on the data files that the model reads."""

from relcalc.analyses.uncertainty.results import UncertaintyResult
from relcalc.model.system import Model
from relcalc.rendering import uncertainty as grids
from relcalc.rendering.report.markup import Markup, joined, note, table, tag

_DIGEST = 12  # of a hash's hexadecimal digits


def uncertainty(result: UncertaintyResult | None) -> Markup:
    if result is None:
        return Markup()
    required, figures, shares = grids.requirements(result), grids.figures(result), grids.shares(result)
    verdicts = [
        [tag("code", text), chance, tag("span", status, look=f"verdict {status}")]
        for text, chance, status in required.rows
    ]
    elsewhere = "The other sections take each parameter at its mean, and each fitted law at its estimate."
    return joined(
        [
            table(required.heads, verdicts),
            table(figures.heads, figures.rows),
            table(shares.heads, shares.rows),
            note(*shares.notes, grids.basis(result), elsewhere),
        ]
    )


def data(model: Model) -> Markup:
    rows = [
        [tag("code", use.file), tag("code", use.sha256[:_DIGEST]), joined([use.use, note(*use.reading)])]
        for use in model.data
    ]
    return table(["File", "SHA-256", "Used as"], rows, look="sets")
