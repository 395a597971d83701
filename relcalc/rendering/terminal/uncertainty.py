"""The tables of `relcalc uncertainty`."""

from relcalc.analyses.uncertainty.results import UncertaintyResult
from relcalc.rendering import uncertainty
from relcalc.rendering.terminal.summary import heading
from relcalc.rendering.terminal.table import sections, table
from relcalc.rendering.text import Look


def uncertainty_table(result: UncertaintyResult, look: Look) -> list[str]:
    figures, shares, requirements = (
        uncertainty.figures(result),
        uncertainty.shares(result),
        uncertainty.requirements(result),
    )
    return sections(
        heading(result.name, look),
        table(figures.heads, figures.rows, look, align=False),
        table(shares.heads, shares.rows, look) + [line for note in shares.notes for line in look.wrapped(note)],
        table(requirements.heads, requirements.rows, look, align=False),
        look.wrapped(uncertainty.basis(result), "dim"),
    )
