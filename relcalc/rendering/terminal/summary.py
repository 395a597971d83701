"""The tables of `relcalc evaluate`."""

from collections.abc import Sequence

from relcalc.analyses.results import NodeResult, Result
from relcalc.rendering import figures, grids, missions, phases, sentences
from relcalc.rendering.figures import Figure, headed
from relcalc.rendering.numbers import DIGITS, figure, given
from relcalc.rendering.terminal.table import sections, table
from relcalc.rendering.text import Look, shortened

_MOST_ROWS = 200
_DEEPEST_INDENT = 10
_NAME_WIDTH = 28


def summary(result: Result, look: Look, percentiles_asked: bool = False, picture: Sequence[str] = ()) -> list[str]:
    """Everything in a result but its warnings."""
    result = figures.as_shown(result)
    rate_digits = 3 if result.mtbf_basis == "repair" else DIGITS  # to keep six columns on one line
    return sections(
        heading(result.name, look),
        _listed(
            figures.headline(result) + missions.long_run(result) + figures.spread(result) + figures.raw_moments(result),
            look,
        ),
        _mission(result, look),
        _drawn(phases.grid(result), look),
        _listed(figures.lives(result, percentiles_asked), look),
        _drawn(grids.points(result, rate_digits), look),
        picture,
        _limit(result, look),
        _nodes(result, look),
        _fits(result, look),
        _drawn(grids.requirements(result), look, align=False),
        [*look.wrapped(sentences.meaning(result), "dim"), *look.wrapped(sentences.accuracy(result), "dim")],
    )


def heading(title: str | None, look: Look) -> list[str]:
    return look.wrapped(shortened(title, 400), "bold") if title else []


def _listed(listed: list[Figure], look: Look) -> list[str]:
    return table(None, [[label.ljust(22), text] for label, text in grids.labelled(listed)], look, align=False)


def _mission(result: Result, look: Look) -> list[str]:
    listed = missions.figures(result)
    notes = [line for note in missions.notes(result.mission) for line in look.wrapped(note, "dim")]
    return [*look.wrapped(missions.title(result), "bold"), *_listed(listed, look), *notes] if listed else []


def _drawn(grid: grids.Grid, look: Look, align: bool = True) -> list[str]:
    notes = [line for note in grid.notes for line in look.wrapped(note, "dim")]
    return table(grid.heads, grid.rows, look, align=align) + notes


def _limit(result: Result, look: Look) -> list[str]:
    words = look.wrapped(f"Limit for infinite order: {result.limit.summary}") if result.limit else []
    return sections(words, _drawn(grids.limiting_times(result), look))


def _nodes(result: Result, look: Look) -> list[str]:
    nodes, error_share = result.nodes or (), figures.relative_error(result)
    timed = result.probability is None

    counted = ["Part failures"] * bool(result.mission) + ["Replacements"] * any(node.replacements for node in nodes)

    def row(node: NodeResult) -> list[str]:
        times = [
            figure(value, error_share and error_share * abs(value or 0)) for value in (node.mttf, node.sd) if timed
        ]
        chances = [figures.unreliability(point) for point in node.at]
        used = [(node.part_failures, node.part_failures_error), (node.replacements, node.replacements_error)]
        parts = ["" if value is None else figure(value, error) for value, error in used[: len(counted)]]
        return [_indented(node), node.kind, node.backend or "", *times, *parts, *chances]

    if not nodes:
        return []
    heads = ["Node", "Kind", "Method", *([headed("MTTF", result.time_unit), "SD"] if timed else [])]
    heads += counted + [f"F({given(point.time)})" for point in nodes[0].at]
    rows = [(row(node) + [""] * len(heads))[: len(heads)] for node in nodes[:_MOST_ROWS]]
    hint = ["Add --at 0 for the probability of each node."] if not timed and not result.at else []
    hint += look.wrapped("Parts are counted over the mission, for one copy of each node.", "dim") if counted else []
    return table(heads, rows, look) + _rest(len(nodes), "nodes") + hint


def _rest(count: int, noun: str) -> list[str]:
    return [f"... and {count - _MOST_ROWS:,} more {noun}, which --json lists"] if count > _MOST_ROWS else []


def _indented(node: NodeResult) -> str:
    indent = "  " * node.depth if node.depth <= _DEEPEST_INDENT else f"[{node.depth}] ".rjust(2 * _DEEPEST_INDENT)
    copies = f"{node.copies:,} × " if node.copies > 1 else ""
    return indent + copies + shortened(node.name or node.path.rpartition("/")[2], _NAME_WIDTH)


def _fits(result: Result, look: Look) -> list[str]:
    heads, rows, _ = grids.fits(result, _NAME_WIDTH)
    return table(heads, rows[:_MOST_ROWS], look) + _rest(len(rows), "fits")
