"""The table of `relcalc compare`: a column for each method."""

import math

from relcalc.analyses.results import Comparison, Result
from relcalc.rendering import figures
from relcalc.rendering.figures import Figure
from relcalc.rendering.numbers import duration, percentage
from relcalc.rendering.summary import heading
from relcalc.rendering.table import sections, table
from relcalc.rendering.text import Look

_NEGLIGIBLE = 1e-9  # a relative deviation that is only rounding


def comparison(compared: Comparison, look: Look) -> list[str]:
    results = compared.results
    reference = next(result for result in results if result.method == compared.reference)
    columns = [{each.heading: each for each in _figures(result)} for result in results]
    base = columns[results.index(reference)]
    rows = [
        [
            label,
            *(_cell(column.get(label), None if column is base else base.get(label)) for column in columns),
        ]
        for label in dict.fromkeys(label for column in (base, *columns) for label in column)
    ]
    for verdicts in zip(*(result.requirements or () for result in results), strict=True):
        rows.append([verdicts[0].requirement, *(verdict.status for verdict in verdicts)])
    rows.append(["Accuracy", *(result.accuracy.kind for result in results)])
    rows.append(["Run time", *(duration(result.seconds or 0) for result in results)])
    heads = ["", *(f"{each.method} (reference)" if each is reference else each.method for each in results)]
    notes = [
        *([f"In brackets: the deviation from {reference.method}."] if len(results) > 1 else []),
        *(figures.accuracy(result) for result in results if result.accuracy.kind == "statistical"),
        figures.meaning(reference),
        *(f"Not by {method}: {reason}" for method, reason in compared.skipped.items()),
    ]
    return sections(
        heading(compared.name, look),
        table(heads, rows, look, align=False),
        [line for note in dict.fromkeys(notes) for line in look.wrapped(note, "dim", hang="  ")],
    )


def _figures(result: Result) -> list[Figure]:
    spread = [each for each in figures.spread(result) if each.label != "Variance"] if not result.probability else []
    shorter = [each._replace(label="SD") if each.label == "Standard deviation" else each for each in spread]
    chances = [each for point in result.at for each in figures.chances(point)]
    return [*figures.headline(result), *shorter, *figures.lives(result), *chances]


def _cell(own: Figure | None, base: Figure | None) -> str:
    if own is None:
        return "-"
    if base is None or own.value is None or not base.value or own.text[0] in "<>":
        return own.text
    deviation = (own.value - base.value) / abs(base.value)
    if not math.isfinite(deviation) or abs(deviation) < _NEGLIGIBLE or base.text[0] in "<>":
        return own.text
    return f"{own.text} ({percentage(deviation, signed=True)})"
