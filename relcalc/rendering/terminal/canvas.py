"""Lines drawn in text: in Braille dots, or in ASCII where the stream lacks them."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from relcalc.rendering.plots.charts import Trace
from relcalc.rendering.text import Look

Ticks = list[tuple[float, str]]  # shares of an axis, with their labels

_WIDEST = 100
_BRAILLE = 0x2800
_DOT_BITS = ((0x01, 0x02, 0x04, 0x40), (0x08, 0x10, 0x20, 0x80))  # by column, then by row from the top


class Frame(NamedTuple):
    title: str
    caption: str  # under the horizontal axis
    across: Callable[[int], Ticks]  # given the most that fit
    up: Ticks
    rows: int


def drawing(frame: Frame, traces: list[Trace], look: Look, marks: Sequence[tuple[float, float]] = ()) -> list[str]:
    """What lies above or below the frame is left out."""
    fine = look.shown("⣿┤┬") == "⣿┤┬"
    side, side_tick, corner, rule, rule_tick = "│┤└─┬" if fine else "|++-+"
    labels = {round((1 - share) * (frame.rows - 1)): text for share, text in frame.up}
    margin = max(map(len, labels.values()), default=0) + 1
    columns = min(look.width, _WIDEST) - margin - 2
    rows = [
        f"{labels.get(row, ''):>{margin - 1}} {side_tick if row in labels else side}{cells}".rstrip()
        for row, cells in enumerate(_canvas(traces, marks, columns, frame.rows, fine))
    ]
    ticks, texts = _labels(frame.across(max(columns // 9, 3)), columns, margin + 1)
    base = "".join(rule_tick if column in ticks else rule for column in range(columns))
    return [
        look.styled(frame.title, "bold"),
        *rows,
        " " * margin + corner + base,
        texts,
        (" " * margin + look.shown(frame.caption).center(columns)).rstrip(),
    ]


def _canvas(
    traces: list[Trace], marks: Sequence[tuple[float, float]], columns: int, rows: int, fine: bool
) -> list[str]:
    across, down = (2, 4) if fine else (1, 3)
    width, height = columns * across - 1, (rows - 1) * down
    cells: dict[tuple[int, int], set[tuple[int, int]]] = {}
    for x, y in _dots(traces, width, height):
        # A row's label stands for its middle.
        (column, left), (row, top) = divmod(x, across), divmod(y + 1, down)
        cells.setdefault((row, column), set()).add((left, top))
    glyphs = {cell: (_braille if fine else _letter)(dots) for cell, dots in cells.items()}
    glyphs |= {((y + 1) // down, x // across): "o" for x, y in _dots([[mark, mark] for mark in marks], width, height)}
    return ["".join(glyphs.get((row, column), " ") for column in range(columns)) for row in range(rows)]


def _braille(dots: set[tuple[int, int]]) -> str:
    return chr(_BRAILLE + sum(_DOT_BITS[left][top] for left, top in dots))


def _letter(dots: set[tuple[int, int]]) -> str:
    return "|" if len(dots) == 3 else "'-."[round(sum(top for _, top in dots) / len(dots))]


def _dots(traces: list[Trace], width: int, height: int) -> Iterator[tuple[int, int]]:
    for trace in traces:
        for (x0, y0), (x1, y1) in pairwise((x * width, (1 - y) * height) for x, y in trace):
            steps = int(max(abs(x1 - x0), abs(y1 - y0))) + 1
            for step in range(steps + 1):
                yield round(x0 + (x1 - x0) * step / steps), round(y0 + (y1 - y0) * step / steps)


def _labels(ticks: Ticks, columns: int, indent: int) -> tuple[set[int], str]:
    """The columns of the ticks, and a line with the labels that fit under them."""
    places, line = set(), ""
    for share, text in ticks:
        column = round(share * (2 * columns - 1)) // 2
        places.add(column)
        start = min(indent + column - len(text) // 2, indent + columns - len(text))
        if start > len(line):
            line = line.ljust(start) + text
    return places, line
