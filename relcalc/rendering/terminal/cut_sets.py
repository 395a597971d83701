"""The tables of `relcalc cutsets`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from relcalc.rendering import cut_sets
from relcalc.rendering.grids import Grid
from relcalc.rendering.terminal.summary import heading
from relcalc.rendering.terminal.table import GAP, sections, table
from relcalc.rendering.text import Look

if TYPE_CHECKING:
    from relcalc.analyses.cut_sets import CutSets

_NARROWEST = 24  # of the column of components


def listing(found: CutSets, look: Look) -> list[str]:
    others = found.cut_sets if found.cut_sets != found.single_points else ()
    return sections(
        heading(found.name, look),
        look.wrapped(cut_sets.single_points(found), "bold")
        + _table(cut_sets.grid(found, found.single_points, ordered=False), look),
        look.wrapped(cut_sets.total(found), "bold") + _counts(cut_sets.orders(found), look),
        look.wrapped(cut_sets.title(found), "bold") + _table(cut_sets.grid(found, others), look) if others else [],
        [line for note in cut_sets.notes(found) for line in look.wrapped(note, "dim")],
    )


def _counts(grid: Grid, look: Look) -> list[str]:
    width = max((len(count) for _, count in grid.rows), default=0)
    return table(grid.heads, [[order, count.rjust(width)] for order, count in grid.rows], look, align=False)


def _table(grid: Grid, look: Look) -> list[str]:
    """The last column is wrapped to the room that the figures leave."""
    if not grid.rows:
        return []
    plain = Look(1000, look.encoding)
    figures = table(["", *grid.heads[:-1]], [["", *row[:-1]] for row in grid.rows], plain)
    starts = [text.removeprefix(GAP) + GAP * (len(grid.heads) > 1) for text in figures]
    width = max(map(len, starts))
    room = plain._replace(width=max(look.width - width, _NARROWEST))
    lines = [look.styled(starts[0].ljust(width) + grid.heads[-1], "bold")]
    for start, row in zip(starts[1:], grid.rows, strict=True):
        lines += [("" if at else start).ljust(width) + text for at, text in enumerate(room.wrapped(row[-1], hang="  "))]
    return lines
