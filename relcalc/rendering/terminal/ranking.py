"""The table of `relcalc importance`, and the parts of it that a report shows too."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

from relcalc.rendering.figures import headed
from relcalc.rendering.numbers import chance, figure, given, ratio
from relcalc.rendering.terminal.summary import heading
from relcalc.rendering.terminal.table import sections, table
from relcalc.rendering.text import Look, amount, shortened

if TYPE_CHECKING:
    from relcalc.analyses.importance.ranking import Component, Importance

_MOST_ROWS = 50
_NARROWEST_NAME = 16
_FUSSELL_VESELY = "F-V (Fussell-Vesely) is the chance of one of its minimal cut sets, over the system's."
_BASES = {
    "replaced": (" *", "* Its group is solved again with it failed for good from the start, and with it perfect."),
    "group": (" +", "+ A group that is ranked as a whole."),
}


def measures(ranked: Importance, shown: Sequence[Component]) -> dict[str, list[str]]:
    """The columns of figures, by their heads."""
    digits = 4 if ranked.accuracy.kind == "numerical" else 2
    columns = {
        head: [ratio(getattr(row, head.lower()), digits) for row in shown]
        for head in ("Birnbaum", "Criticality", "RAW", "RRW")
    }
    if any(row.fussell_vesely is not None for row in shown):
        columns["F-V"] = [ratio(row.fussell_vesely, digits) for row in shown]
    if any(row.mttf_gain is not None for row in shown):
        columns[headed("MTTF gain", ranked.time_unit)] = [figure(row.mttf_gain, digits=digits) for row in shown]
    return columns


def mission(ranked: Importance) -> str:
    def span(time: float) -> str:
        return f"{given(time)} {ranked.time_unit}" if ranked.time_unit else f"time {given(time)}"

    accuracy, measure = ranked.accuracy, _measure(ranked)
    value = chance(ranked.unreliability, None, accuracy.unreliability_error)
    if ranked.unavailability is not None:
        value = chance(ranked.unavailability, None, accuracy.unavailability_error)
    if ranked.time is not None:
        return f"{measure.capitalize()} at {span(ranked.time)}: {value}"
    return f"Mean {measure} up to {span(ranked.mission)}: {value}" if ranked.mission else f"Long-run {measure}: {value}"


def _measure(ranked: Importance) -> str:
    return "unreliability" if ranked.unavailability is None else "unavailability"


def mark(row: Component) -> str:
    return _BASES.get(row.basis, ("",))[0]


def legend(ranked: Importance, shown: Sequence[Component]) -> list[str]:
    measure = _measure(ranked)
    return [
        *(note for basis, (_, note) in _BASES.items() if any(row.basis == basis for row in shown)),
        *(["(1 of n): the row stands for one of n identical copies."] if any(row.copies > 1 for row in shown) else []),
        f"Criticality is the share of the {measure} that a perfect component would remove. RAW is the factor by "
        f"which its failure raises the {measure}, and RRW that by which its perfection lowers it; Birnbaum is the "
        f"difference between the two {measure[:-1]}ies.",
        *[_FUSSELL_VESELY] * any(row.fussell_vesely is not None for row in shown),
        *([f"Accuracy: {ranked.accuracy.kind}."] if ranked.accuracy.kind != "numerical" else []),
    ]


def ranking(ranked: Importance, look: Look) -> list[str]:
    shown = ranked.components[:_MOST_ROWS]
    columns = measures(ranked, shown)
    cells = list(zip(*columns.values(), strict=True))
    taken = max(map(len, table(["", *columns], [["", *own] for own in cells], Look(width=1000))), default=0)
    names = _names(ranked.components, max(look.width - taken, _NARROWEST_NAME))
    rest = len(ranked.components) - len(shown)
    return sections(
        heading(ranked.name, look),
        look.wrapped(mission(ranked)),
        table(["Component", *columns], [[name, *own] for name, own in zip(names, cells, strict=True)], look)
        + ([f"... and {rest:,} more components, which --json lists"] if rest else []),
        [line for note in legend(ranked, shown) for line in look.wrapped(note, "dim")],
    )


def _names(rows: Sequence[Component], width: int) -> list[str]:
    """For the rows shown, the shortest ends of their paths that tell them from all others."""
    steps = [row.path.split("/") for row in rows]
    ends = [Counter(tuple(each[-length:]) for each in steps) for length in (1, 2, 3)]
    names = []
    for row, own in zip(rows[:_MOST_ROWS], steps, strict=False):
        length = next((n for n, end in enumerate(ends, 1) if end[tuple(own[-n:])] == 1), len(own))
        length = max(length, (row.name or "").count("/") + 1)
        marks = (f" (1 of {amount(row.copies)})" if row.copies > 1 else "") + mark(row)
        names.append(shortened("/".join(own[-length:]), max(width - len(marks), _NARROWEST_NAME)) + marks)
    return names
