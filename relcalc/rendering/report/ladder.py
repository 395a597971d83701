"""A network as a wiring diagram: each point is an upright bar, and each link a rung between two of them."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate

from relcalc.model.groups import Network
from relcalc.rendering.report.markup import joined, path, tag
from relcalc.rendering.report.shapes import STUB, Shape, dot, small_width, wire
from relcalc.rendering.text import shortened

_HEAD = 16  # for the names of the points
_GAP = 10


def ladder(network: Network, links: Sequence[Shape]) -> Shape:
    points = _in_order(network)
    spans = [sorted(map(points.index, ends)) for ends in network.ends]
    names = [shortened(point, 12) for point in points]
    widths = [small_width(name) + 2 * STUB for name in names]
    for (first, _), link in zip(spans, links, strict=True):
        widths[first] = max(widths[first], link.width + 3 * STUB)
    bars = list(accumulate(widths[:-1], initial=small_width(names[0]) / 2 + STUB))
    rows = _rows(spans)
    above, below = max(link.axis for link in links), max(link.height - link.axis for link in links)
    heights = [_HEAD + above + row * (above + below + _GAP) for row in rows]
    axis, width = min(heights), bars[-1] + small_width(names[-1]) / 2 + STUB
    parts = [wire((0, axis), (bars[0], axis)), wire((bars[-1], axis), (width, axis))]
    for index, (name, x) in enumerate(zip(names, bars, strict=True)):
        lowest = max(y for span, y in zip(spans, heights, strict=True) if index in span)
        parts += [wire((x, _HEAD - 2), (x, lowest), look="bar"), tag("text", name, x=x, y=9, look="role middle")]
    for (start, _), (first, last), link, y in zip(network.ends, spans, links, heights, strict=True):
        left = bars[first] + (widths[first] - link.width) / 2
        parts += [wire((bars[first], y), (left, y)), wire((left + link.width, y), (bars[last], y))]
        parts += [link.at(left, y - link.axis), dot(bars[first], y), dot(bars[last], y)]
        if network.directed:
            middle, way = (bars[first] + left) / 2 + 1, 4 if start == points[first] else -4
            parts.append(path([(middle - way, y - 4), (middle + way, y), (middle - way, y + 4)], "dot"))
    return Shape(width, max(heights) + below, axis, joined(parts))


def _in_order(network: Network) -> list[str]:
    """The source first, the target last, and the rest by their distance from the source."""
    points = [network.source]
    for point in points:
        beside = (other for ends in network.ends if point in ends for other in ends)
        points += [other for other in dict.fromkeys(beside) if other not in points]
    points = list(dict.fromkeys([*points, *(point for ends in network.ends for point in ends)]))
    return sorted(points, key=lambda point: point == network.target)


def _rows(spans: Sequence[Sequence[int]]) -> list[int]:
    """The first row in which each rung has its stretch to itself."""
    taken, rows = defaultdict[int, set[int]](set), []
    for first, last in spans:
        stretch = set(range(first, last))
        rows.append(next(row for row in range(len(spans)) if taken[row].isdisjoint(stretch)))
        taken[rows[-1]] |= stretch
    return rows
