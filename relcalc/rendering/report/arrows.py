"""Labelled arrows between boxes, each bent so as to keep clear of the boxes and of the arrows before it.

Points are complex numbers, x + iy.
"""

from typing import NamedTuple

from relcalc.rendering.report.markup import Markup, joined, length, tag
from relcalc.rendering.report.shapes import dot, small_width, wire

_BENDS = (0, 28, -28, 60, -60, 100, -100, 150, -150, 210, -210, 290, -290)  # of the control point, to the left
_LABEL_PLACES = (0.5, 0.38, 0.62, 0.27, 0.73)  # along the visible part of an arrow
_POINTS = 48  # at which a curve is tested
_HEAD, _LABEL_HEIGHT = 8.0, 13.0
_CROSSES_BOX, _HIDES_LABEL, _UNDER_LABEL = 400, 150, 40  # costs, beside that of a unit of bend


class Area(NamedTuple):
    centre: complex
    width: float = 0.0
    height: float = 0.0

    def meets(self, other: "Area", gap: float = 0.0) -> bool:
        apart = other.centre - self.centre
        return (
            abs(apart.real) < (self.width + other.width) / 2 + gap
            and abs(apart.imag) < (self.height + other.height) / 2 + gap
        )

    def holds(self, point: complex, gap: float) -> bool:
        """Of a box with round ends."""
        apart = point - self.centre
        beyond = max(abs(apart.real) - (self.width - self.height) / 2, 0.0)
        return abs(complex(beyond, apart.imag)) < self.height / 2 + gap


class _Route(NamedTuple):
    cost: float
    points: list[complex]
    label: Area


class Arrows:
    def __init__(self, boxes: list[Area]) -> None:
        self._boxes, self._label_areas, self._points = boxes, list[Area](), list[Area]()
        self.labels: list[Markup] = []  # to be drawn over all the arrows

    def covered(self) -> list[Area]:
        return [*self._boxes, *self._label_areas, *self._points]

    def entry(self, box: Area, size: float) -> Markup:
        """From a dot on the left."""
        end = box.centre - box.width / 2 - 1
        start = end - size
        self._label_areas.append(Area((start + end) / 2, size + 6, 8))
        return joined([dot(start.real, start.imag), _arrow([start, end])])

    def between(self, source: Area, target: Area, label: str, *, paired: bool) -> Markup:
        """A `paired` arrow has another coming back, and each keeps to its own left."""
        best: _Route | None = None
        for bend in _BENDS:
            if (bend > 0 or not paired) and (best is None or abs(bend) < best.cost):
                route = self._route(source, target, bend, small_width(label) + 6)
                best = route if best is None or route.cost < best.cost else best
        assert best is not None
        self._label_areas.append(best.label)
        self._points += map(Area, best.points)
        centre = best.label.centre
        self.labels.append(tag("text", label, x=centre.real, y=centre.imag + 3.5, look="role middle rate"))
        return _arrow(best.points)

    def _route(self, source: Area, target: Area, bend: float, label_width: float) -> _Route:
        start, end = source.centre, target.centre
        control = (start + end) / 2 - 1j * bend * (end - start) / abs(end - start)

        def curve(share: float) -> complex:
            return (1 - share) ** 2 * start + 2 * share * (1 - share) * control + share**2 * end

        def edge(box: Area, inside: float) -> float:
            outside = 0.5
            for _ in range(12):
                middle = (inside + outside) / 2
                inside, outside = (middle, outside) if box.holds(curve(middle), 1.5) else (inside, middle)
            return outside

        first, last = edge(source, 0.0), edge(target, 1.0)
        points = [curve(first + (last - first) * step / _POINTS) for step in range(_POINTS + 1)]
        others = (box for box in self._boxes if box not in (source, target))
        cost = abs(bend) + _CROSSES_BOX * sum(any(box.holds(point, 8) for point in points) for box in others)
        cost += _UNDER_LABEL * sum(any(area.meets(Area(p), 2) for p in points[::2]) for area in self._label_areas)
        places = [Area(points[int(share * _POINTS)], label_width, _LABEL_HEIGHT) for share in _LABEL_PLACES]
        label_cost, label = min(((self._label_cost(area), area) for area in places), key=lambda each: each[0])
        return _Route(cost + label_cost, points, label)

    def _label_cost(self, label: Area) -> float:
        hidden = sum(label.meets(area, 1) for area in (*self._boxes, *self._label_areas))
        return _HIDES_LABEL * hidden + _UNDER_LABEL * any(label.meets(point, 2) for point in self._points[::2])


def _arrow(points: list[complex]) -> Markup:
    tip = points[-1]
    behind = next((point for point in reversed(points) if abs(point - tip) >= _HEAD), points[0])
    back = _HEAD * (behind - tip) / abs(behind - tip)
    line = [*(point for point in points if abs(point - tip) >= _HEAD), tip + back]
    corners = (tip, tip + back * (1 + 0.4j), tip + back * (1 - 0.4j))
    head = tag("polygon", points=" ".join(f"{length(p.real)},{length(p.imag)}" for p in corners), look="dot")
    return joined([wire(*((point.real, point.imag) for point in line)), head])
