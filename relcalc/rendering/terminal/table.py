"""Plain columns for a terminal. No cell is ever cut: a table that is too wide is printed in parts."""

import re
from collections.abc import Iterator, Sequence

from relcalc.rendering.text import Look, width_of

GAP = "  "
_WHOLE_PART = re.compile(r"-?\d+(?=$|[.e%] ?|\s)")
_LARGE = re.compile(r"\de\d")
_STYLES = {"met": "green", "missed": "red", "undecided": "yellow"}


def table(heads: Sequence[str] | None, rows: Sequence[Sequence[str]], look: Look, *, align: bool = True) -> list[str]:
    """The lines of a table. With `align`, a column's figures line up at their decimal points."""
    columns = []
    for index, cells in enumerate(zip(*rows, strict=True)):
        shown = [look.shown(cell) for cell in cells]
        column = _at_the_point(shown) if align and index else shown
        columns.append([look.shown(heads[index]), *column] if heads else column)
    widths = [max(map(width_of, column)) for column in columns]
    lines: list[str] = []
    for part in _parts(widths, look.width):
        lines += [""] if lines else []
        for number, cells in enumerate(zip(*(columns[index] for index in part), strict=True)):
            lines.append(line(cells, [widths[index] for index in part], look, head=bool(heads) and not number))
    return lines


def line(cells: Sequence[str], widths: Sequence[int], look: Look, head: bool = False) -> str:
    padded = (
        look.styled(cell, "bold" if head else _STYLES.get(cell) if index else None) + " " * (width - width_of(cell))
        for index, (cell, width) in enumerate(zip(cells, widths, strict=False))
    )
    return GAP.join(padded).rstrip()


def sections(*blocks: Sequence[str]) -> list[str]:
    """The blocks that are not empty, with a blank line between them."""
    return [text for block in blocks if block for text in ("", *block)][1:]


def _at_the_point(cells: list[str]) -> list[str]:
    if any(_LARGE.search(cell) for cell in cells):  # lined up, 1.3e9 would look smaller than 8760
        return cells
    wholes = [match.end() if (match := _WHOLE_PART.match(cell)) else None for cell in cells]
    longest = max(filter(None, wholes), default=0)
    return [" " * (longest - whole) + cell if whole else cell for cell, whole in zip(cells, wholes, strict=True)]


def _parts(widths: Sequence[int], room: int) -> Iterator[list[int]]:
    """Runs of columns that fit. Each begins with the first column, which names the rows."""
    part = [0]
    for index in range(1, len(widths)):
        if len(part) > 1 and sum(widths[other] + len(GAP) for other in part) + widths[index] > room:
            yield part
            part = [0]
        part.append(index)
    if widths:
        yield part
