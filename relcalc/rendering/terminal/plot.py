"""R(t) drawn in text: in Braille dots, or in ASCII where the stream lacks them."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

from relcalc.rendering.plots.axes import Axis
from relcalc.rendering.plots.charts import Trace, charts
from relcalc.rendering.text import Look

if TYPE_CHECKING:
    from relcalc.analyses.curves import Curves

_ROWS = 11  # so that fifths and tenths fall on rows
_WIDEST = 100
_BRAILLE = 0x2800
_DOT_BITS = ((0x01, 0x02, 0x04, 0x40), (0x08, 0x10, 0x20, 0x80))  # by column, then by row from the top


def plot(curves: Curves, look: Look) -> list[str]:
    if curves.constant:
        return look.wrapped("R(t) is not drawn: nothing fails after time 0, so it is constant.")
    chart = charts([curves])[0]
    fine = look.shown("⣿┤┬") == "⣿┤┬"
    side, side_tick, corner, rule, rule_tick = "│┤└─┬" if fine else "|++-+"
    labels = {round((1 - chart.scale.share(value)) * (_ROWS - 1)): text for value, text in chart.scale.ticks(5)}
    margin = max(map(len, labels.values())) + 1
    columns = min(look.width, _WIDEST) - margin - 2
    rows = [
        f"{labels.get(row, ''):>{margin - 1}} {side_tick if row in labels else side}{cells}".rstrip()
        for row, cells in enumerate(_canvas(chart.line(curves), columns, fine))
    ]
    ticks, times = _time_labels(chart.time, columns, margin + 1)
    base = "".join(rule_tick if column in ticks else rule for column in range(columns))
    caption = look.shown(chart.time_label + (", logarithmic" if chart.time.logarithmic else ""))
    return [
        look.styled(chart.title, "bold"),
        *rows,
        " " * margin + corner + base,
        times,
        (" " * margin + caption.center(columns)).rstrip(),
    ]


def _canvas(traces: list[Trace], columns: int, fine: bool) -> list[str]:
    across, down = (2, 4) if fine else (1, 3)
    cells: dict[tuple[int, int], set[tuple[int, int]]] = {}
    for x, y in _dots(traces, columns * across - 1, (_ROWS - 1) * down):
        # A row's label stands for its middle.
        (column, left), (row, top) = divmod(x, across), divmod(y + 1, down)
        cells.setdefault((row, column), set()).add((left, top))
    glyph = _braille if fine else _letter
    return [
        "".join(glyph(cells[row, column]) if (row, column) in cells else " " for column in range(columns))
        for row in range(_ROWS)
    ]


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


def _time_labels(time: Axis, columns: int, indent: int) -> tuple[set[int], str]:
    """The columns of the ticks, and a line with the labels that fit under them."""
    ticks, line = set(), ""
    for value, text in time.ticks(max(columns // 9, 3)):
        column = round(time.share(value) * (2 * columns - 1)) // 2
        ticks.add(column)
        start = min(indent + column - len(text) // 2, indent + columns - len(text))
        if start > len(line):
            line = line.ljust(start) + text
    return ticks, line
