"""`markov` components as state diagrams: states in columns by their distance from the start, and curved arrows."""

from typing import NamedTuple

from relcalc.model.node import Node
from relcalc.model.state_diagram import StateDiagram
from relcalc.rendering.numbers import figure
from relcalc.rendering.report.arrows import Area, Arrows
from relcalc.rendering.report.markup import Markup, joined, length, note, tag
from relcalc.rendering.text import counted, shortened, width_of

_MOST_DIAGRAMS, _MOST_STATES, _MOST_ARROWS = 8, 24, 64
_LETTERS, _LETTER_WIDTH, _HEIGHT = 18, 7.0, 32  # of a state
_WIDEST = 860  # a diagram that would be wider runs downward, if that makes it narrower
_GAP, _ROW = 92, 104  # between columns, and from one row to the next
_START, _MARGIN = 26, 6  # the length of the arrow into the initial state, and the room around everything


class _Drawing(NamedTuple):
    content: list[Markup]
    areas: list[Area]


def state_diagrams(system: Node, time_unit: str | None) -> Markup:
    """Nothing if the system has no `markov` component."""
    found: dict[StateDiagram, Node] = {}
    for node in system.walk():
        if isinstance(node.body, StateDiagram):
            found.setdefault(node.body, node)
    figures, remarks = [], []
    for diagram, node in list(found.items())[:_MOST_DIAGRAMS]:
        name, rates = shortened(node.name or node.kind, 80), _rates(diagram)
        if len(diagram.states) <= _MOST_STATES and len(rates) <= _MOST_ARROWS:
            figures.append(_figure(name, _drawn(diagram, rates)))
        else:
            size = f"{counted(len(diagram.states), 'state')} and {counted(len(diagram.transitions), 'transition')}"
            remarks.append(f"With {size}, {name} is too large to draw.")
    if len(found) > _MOST_DIAGRAMS:
        remarks.append(f"Only the first {_MOST_DIAGRAMS} of {len(found):,} diagrams are drawn.")
    if figures:
        unit = f" Times are in {time_unit}." if time_unit else ""
        remarks.insert(0, f"The dot leads to the initial state, and red states are down. Arrows carry rates.{unit}")
    return joined([tag("div", *figures, look="sheets") if figures else "", note(*remarks)])


def _rates(diagram: StateDiagram) -> dict[tuple[int, int], list[float]]:
    rates: dict[tuple[int, int], list[float]] = {}
    for source, target, rate in diagram.transitions:
        rates.setdefault((source, target), []).append(rate)
    return rates


def _columns(diagram: StateDiagram, pairs: list[tuple[int, int]]) -> list[list[int]]:
    """Breadth first. A down state waits for the working states that lead to it, lest a short cut pull it forward."""
    columns, seen = [[diagram.initial]], [diagram.initial]
    while found := list(dict.fromkeys(b for state in seen for a, b in pairs if a == state and b not in seen)):
        early = {b for a, b in pairs if b in diagram.down and a not in diagram.down and a not in seen}
        columns.append([state for state in found if state not in early] or found)
        seen += columns[-1]
    return columns


def _drawn(diagram: StateDiagram, rates: dict[tuple[int, int], list[float]]) -> _Drawing:
    names = [shortened(name, _LETTERS) for name in diagram.states]
    widths = [max(_LETTER_WIDTH * width_of(name) + 24, 56) for name in names]
    columns, pitch = _columns(diagram, list(rates)), max(widths) + _GAP
    downward = len(columns) * pitch - _GAP > _WIDEST and len(columns) > max(map(len, columns))
    areas: dict[int, Area] = {}
    for along, states in enumerate(columns):
        for place, state in enumerate(states):
            across = place - (len(states) - 1) / 2
            centre = complex(across * pitch, along * _ROW) if downward else complex(along * pitch, across * _ROW)
            areas[state] = Area(centre, widths[state], _HEIGHT)
    arrows = Arrows(list(areas.values()))
    content = [arrows.entry(areas[diagram.initial], _START)]
    for (source, target), own in sorted(rates.items(), key=lambda each: _span(areas, *each[0])):
        label = shortened(" + ".join(figure(rate, digits=4) for rate in own), 24)
        content.append(arrows.between(areas[source], areas[target], label, paired=(target, source) in rates))
    for state, area in areas.items():
        content.append(_state(diagram.states[state], names[state], area, down=state in diagram.down))
    return _Drawing([*content, *arrows.labels], arrows.covered())


def _span(areas: dict[int, Area], source: int, target: int) -> float:
    return abs(areas[source].centre - areas[target].centre)


def _state(name: str, shown: str, area: Area, *, down: bool) -> Markup:
    x, y = area.centre.real, area.centre.imag
    outline = tag("rect", x=x - area.width / 2, y=y - _HEIGHT / 2, width=area.width, height=_HEIGHT, rx=_HEIGHT / 2)
    tip = tag("title", f"{shortened(name, 200)}: {'down' if down else 'working'}")
    words = tag("text", shown, x=x, y=y + 4, look="name middle")
    return tag("g", tip, outline, words, look="box down" if down else "box")


def _figure(caption: str, drawing: _Drawing) -> Markup:
    xs = [area.centre.real + side * (area.width / 2 + _MARGIN) for area in drawing.areas for side in (-1, 1)]
    ys = [area.centre.imag + side * (area.height / 2 + _MARGIN) for area in drawing.areas for side in (-1, 1)]
    width = max(xs) - min(xs)
    box = " ".join(map(length, (min(xs), min(ys), width, max(ys) - min(ys))))
    svg = tag("svg", *drawing.content, viewBox=box, width=width, role="img", aria_label=f"State diagram of {caption}")
    return tag("figure", tag("figcaption", caption), svg, look="sheet")
