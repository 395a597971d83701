"""The tables of `uncertainty` as plain text, for the terminal and the report, and its rows for a CSV file."""

import math
from collections.abc import Mapping

from relcalc.analyses.uncertainty.results import COMPLEMENTS, Spread, UncertainFigure, UncertaintyResult
from relcalc.model.measures import Dimension
from relcalc.rendering.data.encoding import Row
from relcalc.rendering.figures import headed
from relcalc.rendering.grids import Grid
from relcalc.rendering.numbers import chance, figure, given, margin
from relcalc.rendering.text import shortened

_DIGITS = 3  # about what a thousand draws support
_MOST_INPUTS = 10
_MOST_COLUMNS = 5
_NAME_WIDTH = 32


def _shown(result: UncertaintyResult) -> list[tuple[UncertainFigure, Spread]]:
    """The figures that `evaluate` leads with. JSON and CSV have all."""
    fixed = any(each.measure.name == "probability" and each.spread for each in result.figures)
    same_as_mttf = result.figure("mtbf") == result.figure("mttf")
    hidden = {"hazard", *(["mtbf"] if same_as_mttf else []), *(["mttf", "mtbf", "b"] if fixed else [])}
    shown = (each for each in result.figures if each.measure.error and each.measure.name not in hidden)
    return [(each, each.spread) for each in shown if each.spread]


def _label(each: UncertainFigure) -> str:
    return each.measure.titled("" if each.argument is None else given(each.argument))


def figures(result: UncertaintyResult) -> Grid:
    rows = []
    for each, spread in _shown(result):
        values = [spread.mean, spread.median, spread.lower, spread.upper]
        cells = [figure(value, digits=_digits(spread)) for value in values]
        other = (
            result.figure(COMPLEMENTS[each.measure.name], each.argument) if each.measure.name in COMPLEMENTS else None
        )
        if other is not None:
            rests = [other.mean, other.median, other.upper, other.lower]
            cells = [_near_one(*pair, _digits(other)) for pair in zip(values, rests, strict=True)]
        unit = result.time_unit if each.measure.dimension is Dimension.TIME else None
        rows.append([headed(_label(each), unit), *cells, margin((other or spread).error)])
    tail = 50 * (1 - result.confidence)
    heads = ["Figure", "Mean", "Median", f"{figure(tail)}%", f"{figure(100 - tail)}%", "Error of mean"]
    return Grid(heads, rows)


def _digits(spread: Spread) -> int:
    """More where the interval is narrow."""
    width = spread.upper - spread.lower
    return _DIGITS + sum(width < abs(spread.median) / 10**power for power in (1, 2, 3))


def _near_one(value: float, rest: float, digits: int) -> str:
    return (
        figure(value, digits=digits)
        if rest >= 0.1
        else chance(1 - float(f"{rest:.{digits}g}"), float(f"{rest:.{digits}g}"))
    )


def _same(one: Spread, other: Spread) -> bool:
    """Whether they are one figure, but for the rounding of its interpolation."""
    pairs = ((one.mean, other.mean), (one.lower, other.lower))
    return all(math.isclose(first, second, rel_tol=1e-12) for first, second in pairs)


def shares(result: UncertaintyResult) -> Grid:
    """The inputs that matter most come first. Empty if there is only one."""
    columns: dict[str, Mapping[str, float | None]] = {}
    for number, verdict in enumerate(result.requirements, 1):
        if value := verdict.value:
            same = (each for each in _shown(result) if _same(each[1], value))
            each, spread = next(same, (None, value))
            columns[_label(each) if each else f"Requirement {number}"] = spread.shares
    for each, spread in _shown(result):
        if each.measure.name not in COMPLEMENTS and (each.measure.name != "b" or each.argument == 10):
            columns[_label(each)] = spread.shares
    kept: dict[str, Mapping[str, float | None]] = {}
    for label, column in columns.items():
        if any(column.values()) and column not in kept.values() and len(kept) < _MOST_COLUMNS:
            kept[label] = column
    if len(result.inputs) < 2 or not kept:
        return Grid([], [])
    first = next(iter(kept.values()))
    names = sorted((each.name for each in result.inputs), key=lambda name: -(first[name] or 0.0))
    rows = [
        [shortened(name, _NAME_WIDTH), *(f"{100 * (column[name] or 0):.0f}%" for column in kept.values())]
        for name in names[:_MOST_INPUTS]
    ]
    notes = [f"Knowing {shortened(names[0], _NAME_WIDTH)} better would narrow {next(iter(kept))} the most."]
    notes += [f"--json lists {len(names) - _MOST_INPUTS:,} more inputs."] * (len(names) > _MOST_INPUTS)
    return Grid(["Share of the variance", *kept], rows, notes)


def probability(share: float, error: float, draws: int) -> str:
    """A probability as a percentage, which is never rounded to a false 0 or 100%."""
    if share in (0, 1):
        return (
            f"> {figure(100 - 100 * error, digits=max(len(str(draws)) - 1, 2))}%"
            if share
            else f"< {margin(100 * error)}%"
        )
    return f"{figure(100 * share, digits=max(len(str(draws)) - 1, 3))}% ± {margin(100 * error)}%"


def requirements(result: UncertaintyResult) -> Grid:
    rows = [
        [each.requirement, probability(each.probability, each.error, result.draws), each.status]
        for each in result.requirements
    ]
    return Grid(["Requirement", "Chance that it holds", f"At {given(100 * result.confidence)}% confidence"], rows)


def basis(result: UncertaintyResult) -> str:
    names = [f"{shortened(each.name, _NAME_WIDTH)}: {each.description}" for each in result.inputs[:_MOST_INPUTS]]
    more = f"; and {len(result.inputs) - len(names):,} more" if len(result.inputs) > len(names) else ""
    invalid = f", of which {result.invalid_draws:,} are invalid" if result.invalid else ""
    return f"From {result.draws:,} draws with seed {result.seed}{invalid}. Uncertain: {'; '.join(names)}{more}."


def csv_rows(result: UncertaintyResult) -> list[Row]:
    """A row for each figure, and for each requirement."""

    def columns(spread: Spread | None) -> Row:
        values = dict(vars(spread)) if spread else {"shares": {}}
        return values | {f"share({name})": share for name, share in values.pop("shares").items()}

    rows: list[Row] = [
        {"figure": each.measure.name, "argument": each.argument, **columns(each.spread)}
        for each in result.figures
        if each.spread
    ]
    return rows + [
        {"figure": each.requirement, **columns(each.value), "probability": each.probability, "status": each.status}
        for each in result.requirements
    ]
