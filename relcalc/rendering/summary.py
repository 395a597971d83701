"""The tables of `relcalc evaluate`."""

from collections.abc import Sequence

from relcalc.analyses.results import NodeResult, Result, Verdict
from relcalc.rendering import figures
from relcalc.rendering.figures import Figure, headed
from relcalc.rendering.numbers import DIGITS, chance, figure, given, margin
from relcalc.rendering.table import sections, table
from relcalc.rendering.text import Look, shortened

_MOST_ROWS = 200
_DEEPEST_INDENT = 10
_NAME_WIDTH = 28


def summary(result: Result, look: Look, percentiles_asked: bool = False, picture: Sequence[str] = ()) -> list[str]:
    """Everything in a result but its warnings."""
    return sections(
        heading(result.name, look),
        _listed(figures.headline(result) + figures.spread(result), look),
        _listed(figures.lives(result, percentiles_asked), look),
        _points(result, look),
        picture,
        _limit(result, look),
        _nodes(result, look),
        _fits(result, look),
        requirements(result.requirements or (), look),
        [*look.wrapped(figures.meaning(result), "dim"), *look.wrapped(figures.accuracy(result), "dim")],
    )


def heading(title: str | None, look: Look) -> list[str]:
    return look.wrapped(shortened(title, 400), "bold") if title else []


def requirements(verdicts: Sequence[Verdict], look: Look) -> list[str]:
    rows = [[verdict.requirement, figures.judged(verdict), verdict.status] for verdict in verdicts]
    return table(["Requirement", "Value", "Verdict"], rows, look, align=False)


def _listed(listed: list[Figure], look: Look) -> list[str]:
    return table(None, [[_explained(each.label).ljust(22), each.with_unit] for each in listed], look, align=False)


def _explained(label: str) -> str:
    return f"{label} ({label[1:]}% failed)" if label[0] == "B" else label


def _points(result: Result, look: Look) -> list[str]:
    points, unit = result.at, result.time_unit
    columns = {headed("Time", unit): [given(point.time) for point in points]}
    repaired = any(point.availability is not None for point in points)
    if any(point.reliability is not None for point in points):
        columns["Reliability"] = [figures.reliability(point) for point in points]
        columns["Unreliability"] = [figures.unreliability(point) for point in points]
    if any(point.spread is not None for point in points):
        columns["Spread"] = [figure(point.spread, digits=3) for point in points]
    if repaired:
        columns["Availability"] = [figures.availability(point) for point in points]
    if result.probability is None and any(point.density is not None for point in points):
        digits = 3 if repaired else DIGITS  # to keep six columns on one line
        columns["Density"] = [figures.rate(point.density, point, digits) for point in points]
        columns["Hazard"] = [figures.rate(point.hazard, point, digits) for point in points]
    lines = table(list(columns), list(zip(*columns.values(), strict=True)), look)
    if "Spread" in columns:
        lines += look.wrapped("Spread is the standard deviation of F between systems drawn from the class.", "dim")
    return lines


def _limit(result: Result, look: Look) -> list[str]:
    rows = [[figure(each.time), chance(each.probability, None)] for each in result.limiting_failure_times or ()]
    return [
        *(look.wrapped(f"Limit for infinite order: {result.limit.summary}") if result.limit else []),
        *table([headed("Limiting failure time", result.time_unit), "Probability"], rows, look),
    ]


def _nodes(result: Result, look: Look) -> list[str]:
    nodes, doubt = result.nodes or (), figures.relative_error(result)
    timed = result.probability is None

    def row(node: NodeResult) -> list[str]:
        times = [figure(value, doubt and doubt * abs(value or 0)) for value in (node.mttf, node.sd) if timed]
        chances = [figures.unreliability(point) for point in node.at]
        return [_indented(node), node.kind, node.backend or "", *times, *chances]

    if not nodes:
        return []
    heads = ["Node", "Kind", "Method", *([headed("MTTF", result.time_unit), "SD"] if timed else [])]
    heads += [f"F({given(point.time)})" for point in nodes[0].at]
    rows = [(row(node) + [""] * len(heads))[: len(heads)] for node in nodes[:_MOST_ROWS]]
    hint = ["Add --at 0 for the probability of each node."] if not timed and not result.at else []
    return table(heads, rows, look) + _rest(len(nodes), "nodes") + hint


def _rest(count: int, noun: str) -> list[str]:
    return [f"... and {count - _MOST_ROWS:,} more {noun}, which --json lists"] if count > _MOST_ROWS else []


def _indented(node: NodeResult) -> str:
    indent = "  " * node.depth if node.depth <= _DEEPEST_INDENT else f"[{node.depth}] ".rjust(2 * _DEEPEST_INDENT)
    copies = f"{node.copies:,} × " if node.copies > 1 else ""
    return indent + copies + shortened(node.name or node.path.rpartition("/")[2], _NAME_WIDTH)


def _fits(result: Result, look: Look) -> list[str]:
    fits = result.fits or ()
    rows = [
        [
            shortened(fit.name, _NAME_WIDTH),
            fit.role,
            str(fit.phases),
            str(fit.moments_matched),
            margin(fit.max_cdf_error, 2),
        ]
        for fit in fits[:_MOST_ROWS]
    ]
    heads = ["Fitted law", "Of", "Phases", "Moments matched", "Largest error in F"]
    return table(heads, rows, look) + _rest(len(fits), "fits")
