"""The figures of a report, as HTML."""

import re

from relcalc.analyses.importance.ranking import Component, Importance
from relcalc.analyses.results import Result
from relcalc.rendering import figures, grids, missions, sentences
from relcalc.rendering import phases as phase_words
from relcalc.rendering.figures import Figure
from relcalc.rendering.report.markup import Markup, joined, note, table, tag
from relcalc.rendering.terminal import ranking
from relcalc.rendering.text import amount, counted, shortened

_MOST_ROWS = 25
_NAME_WIDTH = 40


def headline(result: Result) -> Markup:
    """The leading figures, with the reliability at the last time asked for."""
    leading = figures.headline(result) + missions.long_run(result)
    if result.probability is None and result.coherent is False:  # it has no life, so only an availability
        leading += figures.chances(max(result.at, key=lambda point: point.time))[2:] if result.at else []
    elif result.probability is None and result.mtbf_basis == "replacement":
        leading += [each for each in figures.lives(result) if each.label == "B10"]
        leading += figures.chances(max(result.at, key=lambda point: point.time))[:1] if result.at else []
    cards = map(_card, leading)
    return joined([tag("dl", *cards, look="cards"), note(sentences.accuracy(result), sentences.meaning(result))])


def mission(result: Result) -> Markup:
    cards = [_card(each) for each in missions.figures(result)]
    return joined([tag("dl", *cards, look="cards"), note(*missions.notes(result.mission))]) if cards else Markup()


def _card(each: Figure) -> Markup:
    gloss = tag("dd", each.gloss, look="gloss") if each.gloss else ""
    return tag("div", tag("dt", each.label), tag("dd", *_valued(each._replace(gloss=""))), gloss)


def _valued(each: Figure) -> list[str]:
    """The digits in large type, and their error and unit in small."""
    if each.value is None:
        return [each.text]
    match = re.fullmatch(r"((?:[<>] )?(?:1 - )?\S+)(.*)", each.with_unit, re.DOTALL)
    return [match[1], tag("small", match[2])] if match else [each.with_unit]


def requirements(result: Result) -> Markup:
    grid, rows = grids.requirements(result), []
    for (text, value, status), verdict in zip(grid.rows, result.requirements or (), strict=True):
        why = tag("small", f" {sentences.why_undecided(verdict, result)}") if status == "undecided" else ""
        rows.append([tag("code", text), value, joined([tag("span", status, look=f"verdict {status}"), why])])
    return table(grid.heads, rows)


def lives(result: Result, asked: bool) -> Markup:
    """The percentiles beside the moments."""
    percentiles = grids.labelled(figures.lives(result, asked))
    moments = grids.labelled(figures.spread(result))
    moments = [[label, text.replace("^2", "²")] for label, text in moments]
    raw = note(*(f"{each.label}: {each.text}." for each in figures.raw_moments(result)))
    both = [table(["Percentile", "Time"], percentiles), table(["Moment", "Value"], moments)]
    return joined([tag("div", *both, look="pair"), raw]) if any(both) else Markup()


def points(result: Result) -> Markup:
    return _drawn(grids.points(result))


def phases(result: Result) -> Markup:
    heads, rows, notes = phase_words.grid(result)
    bars = map(_bar, phase_words.shares(result))
    rows = [[*row[:4], joined([row[4], bar]), *row[5:]] for row, bar in zip(rows, bars, strict=True)]
    return _drawn(grids.Grid(heads, rows, notes))


def limit(result: Result) -> Markup:
    return joined([tag("p", result.limit.summary), _drawn(grids.limiting_times(result))]) if result.limit else Markup()


def fits(result: Result) -> Markup:
    return _drawn(grids.fits(result, _NAME_WIDTH))


def _drawn(grid: grids.Grid) -> Markup:
    return joined([table(grid.heads, grid.rows), note(*grid.notes)])


def importance(ranked: Importance, timed: bool) -> Markup:
    shown = ranked.components[:_MOST_ROWS]
    columns = ranking.measures(ranked, shown)
    highest = max([0.0, *(row.criticality or 0.0 for row in shown)]) or 1.0
    texts = zip(columns.pop("Criticality"), shown, strict=True)
    bars = [joined([text, _bar((row.criticality or 0.0) / highest)]) for text, row in texts]
    rows = zip(map(_component, shown), bars, *columns.values(), strict=True)
    rest = len(ranked.components) - len(shown)
    others = [f"'relcalc importance --json' lists the other {counted(rest, 'component')}."] if rest else []
    return joined(
        [
            tag("p", f"{ranking.mission(ranked)}.") if timed else "",
            table(["Component", "Criticality", *columns], rows),
            note(*others, *ranking.legend(ranked, shown)),
        ]
    )


def _component(row: Component) -> Markup:
    name = row.name or row.path.rpartition("/")[2]
    parent = row.path.removesuffix(name).rstrip("/") if row.path.endswith(name) else row.path
    facts = [*([f"1 of {amount(row.copies)}"] if row.copies > 1 else []), *([shortened(parent, 44)] if parent else [])]
    return joined([shortened(name, _NAME_WIDTH), ranking.mark(row), " ", tag("small", ", ".join(facts))])


def _bar(share: float) -> Markup:
    filled = tag("rect", width=max(share, 0.0) * 60, height=7, look="filled")
    return tag("svg", tag("rect", width=60, height=7), filled, width=60, height=7, look="share", aria_hidden="true")
