"""The table of `relcalc compare`: a column for each method."""

import math
from collections.abc import Sequence

from relcalc.analyses.results import Comparison, Result
from relcalc.rendering import figures, missions, sentences
from relcalc.rendering.figures import Figure
from relcalc.rendering.numbers import duration, percentage
from relcalc.rendering.terminal.summary import heading
from relcalc.rendering.terminal.table import sections, table
from relcalc.rendering.text import Look

_NEGLIGIBLE = 1e-9  # a relative deviation that is only rounding


def comparison(compared: Comparison, look: Look, percentiles_asked: bool = False) -> list[str]:
    results = [figures.as_shown(result) for result in compared.results]
    reference = next(result for result in results if result.method == compared.reference)
    heads = ["", *(f"{each.method} (reference)" if each is reference else each.method for each in results)]
    columns = [_figures(result, percentiles_asked) for result in results]
    base, last_rows = _figures(reference, percentiles_asked), _last_rows(results)
    lines = table(heads, _rows(columns, base, every_deviation=True) + last_rows, look, align=False)
    if "" in lines:  # it came in parts
        lines = table(heads, _rows(columns, base, every_deviation=False) + last_rows, look, align=False)
    notes = [
        *([f"Percentages are deviations from {reference.method}."] if len(results) > 1 else []),
        *(sentences.accuracy(result) for result in results if result.accuracy.kind == "statistical"),
        sentences.meaning(reference),
        *(f"Not by {method}: {reason}" for method, reason in compared.skipped.items()),
    ]
    return sections(
        heading(compared.name, look),
        lines,
        [line for note in dict.fromkeys(notes) for line in look.wrapped(note, "dim", hang="  ")],
    )


def _figures(result: Result, percentiles_asked: bool) -> dict[str, Figure]:
    listed = [*figures.headline(result), *figures.spread(result), *figures.lives(result, percentiles_asked)]
    listed += [each for point in result.at for each in figures.chances(point)]
    listed += missions.figures(result)
    repeats = ["Variance", *(["MTBF"] if result.mttr is None and result.mtbf_basis != "repair" else [])]
    return {each.heading.replace("Standard deviation", "SD"): each for each in listed if each.label not in repeats}


def _rows(columns: list[dict[str, Figure]], base: dict[str, Figure], every_deviation: bool) -> list[list[str]]:
    """Deviations stand beside every figure or, where that is too wide, under the first."""
    rows: list[list[str]] = []
    for label in dict.fromkeys(label for column in (base, *columns) for label in column):
        texts = [column[label].text if label in column else "-" for column in columns]
        deviations = [_deviation(column.get(label), base.get(label)) for column in columns]
        if every_deviation:
            texts = [f"{text} ({off})" if off else text for text, off in zip(texts, deviations, strict=True)]
        rows += [[label, *texts]] if every_deviation or rows else [[label, *texts], ["  deviation", *deviations]]
    return rows


def _last_rows(results: Sequence[Result]) -> list[list[str]]:
    judged = zip(*(result.requirements or () for result in results), strict=True)
    return [
        *([verdicts[0].requirement, *(verdict.status for verdict in verdicts)] for verdicts in judged),
        ["Accuracy", *("infinite order" if figures.is_limit(each) else each.accuracy.kind for each in results)],
        ["Run time", *(duration(result.seconds or 0) for result in results)],
    ]


def _deviation(own: Figure | None, base: Figure | None) -> str:
    if own is None or base is None or own.value is None or not base.value:
        return ""
    if own.label == "Skewness":  # its 0 is no more than a symmetric shape, so a ratio to it says nothing
        return ""
    deviation = (own.value - base.value) / abs(base.value)
    bounded = own.text[0] in "<>" or base.text[0] in "<>"
    return "" if bounded or not _NEGLIGIBLE < abs(deviation) < math.inf else percentage(deviation, signed=True)
