"""The figures of a report, as HTML."""

import re

from relcalc.analyses.importance import Component, Importance
from relcalc.analyses.results import Point, Result
from relcalc.rendering import figures
from relcalc.rendering.figures import Figure, headed
from relcalc.rendering.numbers import chance, figure, given, margin, ratio
from relcalc.rendering.report.markup import Markup, joined, note, table, tag
from relcalc.rendering.text import amount, counted, shortened

_MOST_ROWS = 25
_BASES = {
    "replaced": ("*", "* Its group is solved again with it failed from the start, and with it perfect."),
    "group": ("+", "+ A group that is ranked as a whole."),
}


def headline(result: Result) -> Markup:
    """The leading figures, with the reliability at the last time asked for."""
    leading = figures.headline(result)
    if result.probability is None and result.mtbf_basis == "replacement":
        leading += [each for each in figures.lives(result) if each.label == "B10"]
        leading += figures.chances(max(result.at, key=lambda point: point.time))[:1] if result.at else []
    cards = (tag("div", tag("dt", each.label), tag("dd", *_valued(each))) for each in leading)
    return joined([tag("dl", *cards, look="cards"), note(figures.accuracy(result), figures.meaning(result))])


def _valued(each: Figure) -> list[str]:
    """The digits in large type, and their error and unit in small."""
    match = re.fullmatch(r"((?:[<>] )?(?:1 - )?\S+)(.*)", each.with_unit, re.DOTALL)
    return [match[1], tag("small", match[2])] if match else [each.with_unit]


def requirements(result: Result) -> Markup:
    rows = []
    for verdict in result.requirements or ():
        why = tag("small", f" {figures.why_undecided(verdict)}") if verdict.status == "undecided" else ""
        status = joined([tag("span", verdict.status, look=f"verdict {verdict.status}"), why])
        rows.append([tag("code", verdict.requirement), figures.judged(verdict), status])
    return table(["Requirement", "Value", "Verdict"], rows)


def lives(result: Result, asked: bool) -> Markup:
    """The percentiles beside the moments."""
    percentiles = [[each.label + _failed(each), each.with_unit] for each in figures.lives(result, asked)]
    moments = [[each.label, each.with_unit.replace("^2", "²")] for each in figures.spread(result)]
    both = [table(["Percentile", "Time"], percentiles), table(["Moment", "Value"], moments)]
    return tag("div", *both, look="pair") if any(both) else Markup()


def _failed(each: Figure) -> str:
    return f" ({each.label[1:]}% failed)" if each.label.startswith("B") else ""


def points(result: Result) -> Markup:
    def cells(point: Point) -> dict[str, tuple[float | None, str]]:
        timed = result.probability is None
        return {
            headed("Time", result.time_unit): (point.time, given(point.time)),
            "Reliability": (point.reliability, figures.reliability(point)),
            "Unreliability": (point.unreliability, figures.unreliability(point)),
            "SD of F between systems": (point.spread, figure(point.spread, digits=3)),
            "Availability": (point.availability, figures.availability(point)),
            "Density": (point.density if timed else None, figures.rate(point.density, point)),
            "Hazard": (point.hazard if timed else None, figures.rate(point.hazard, point)),
        }

    rows = [cells(point) for point in result.at]
    heads = [head for head in (rows[0] if rows else ()) if any(row[head][0] is not None for row in rows)]
    return table(heads, ([row[head][1] for head in heads] for row in rows))


def limit(result: Result) -> Markup:
    rows = ([figure(each.time), chance(each.probability, None)] for each in result.limiting_failure_times or ())
    times = table([headed("Limiting failure time", result.time_unit), "Probability"], rows)
    return joined([tag("p", result.limit.summary), times]) if result.limit else Markup()


def fits(result: Result) -> Markup:
    found = result.fits or ()
    rows = ([f.name, f.role, str(f.phases), str(f.moments_matched), margin(f.max_cdf_error, 2)] for f in found)
    return table(["Component", "Law", "Phases", "Moments matched", "Largest error in F"], rows)


def importance(ranked: Importance, timed: bool) -> Markup:
    shown, unit = ranked.components[:_MOST_ROWS], ranked.time_unit
    digits = 4 if ranked.accuracy.kind == "numerical" else 2
    highest = max([0.0, *(row.criticality or 0.0 for row in shown)]) or 1.0
    gains = [headed("MTTF gain", unit)] if any(row.mttf_gain is not None for row in shown) else []
    rows = (
        [
            _component(row),
            joined([ratio(row.criticality, digits), _bar((row.criticality or 0.0) / highest)]),
            *(ratio(value, digits) for value in (row.birnbaum, row.raw, row.rrw)),
            *(figure(row.mttf_gain, digits=digits) for _ in gains),
        ]
        for row in shown
    )
    failure = chance(ranked.unreliability, None, ranked.accuracy.unreliability_error)
    when = f"At {given(ranked.time)} {unit}" if unit else f"At time {given(ranked.time)}"
    rest = len(ranked.components) - len(shown)
    remarks = [
        *([f"'relcalc importance --json' lists the other {counted(rest, 'component')}."] if rest else []),
        "Criticality is the share of the unreliability that a perfect component would remove.",
        "The unreliability is multiplied by RAW if the component fails, and divided by RRW if it is perfect;",
        "Birnbaum's measure is the difference between those two.",
        *(text for basis, (_, text) in _BASES.items() if any(row.basis == basis for row in shown)),
    ]
    lead = tag("p", f"{when}, when the unreliability is {failure}.") if timed else ""
    return joined([lead, table(["Component", "Criticality", "Birnbaum", "RAW", "RRW", *gains], rows), note(*remarks)])


def _component(row: Component) -> Markup:
    name = row.name or row.path.rpartition("/")[2]
    parent = row.path.removesuffix(name).rstrip("/") if row.path.endswith(name) else row.path
    facts = [*([f"1 of {amount(row.copies)}"] if row.copies > 1 else []), *([shortened(parent, 44)] if parent else [])]
    return joined([shortened(name, 40), _BASES.get(row.basis, ("",))[0], " ", tag("small", ", ".join(facts))])


def _bar(share: float) -> Markup:
    filled = tag("rect", width=max(share, 0.0) * 60, height=7, look="filled")
    return tag("svg", tag("rect", width=60, height=7), filled, width=60, height=7, look="share", aria_hidden="true")
