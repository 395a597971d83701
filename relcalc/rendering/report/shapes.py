"""The pieces of a block diagram. Each has one wire in on the left and one out on the right, at one height."""

import textwrap
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from relcalc.rendering.report.markup import Markup, joined, length, path, tag
from relcalc.rendering.text import shortened, width_of

PADDING = 10  # inside a frame
STUB = 12  # a short wire
_GAP = 9
_LINE = 13  # of text
_NAME, _SMALL = 7.0, 5.6  # a generous width of one letter
_LETTERS = 24  # on one line of a box
_CAPTION_LINES = 4


class Shape(NamedTuple):
    width: float
    height: float
    axis: float  # the height of its wires, from the top
    svg: Markup

    def at(self, x: float, y: float) -> Markup:
        return tag("g", self.svg, transform=f"translate({length(x)} {length(y)})") if x or y else self.svg


def wire(*points: tuple[float, float], look: str = "") -> Markup:
    return path(points, f"wire {look}".strip())


def dot(x: float, y: float) -> Markup:
    return tag("circle", cx=x, cy=y, r=3, look="dot")


def small_width(text: str) -> float:
    return _SMALL * width_of(text)


def box(name: str, paragraphs: Sequence[Sequence[str]], look: str) -> Shape:
    """A block. What does not fit is in its tooltip."""
    title = _fitted(name, _LETTERS)
    lines = [line for facts in paragraphs for line in _wrapped(facts, _LETTERS + 2, _CAPTION_LINES)]
    width = max(_NAME * width_of(title), *map(small_width, lines), 50) + 16
    height = _LINE * len(lines) + 26
    texts = [tag("text", line, x=width / 2, y=31 + _LINE * row, look="middle") for row, line in enumerate(lines)]
    head = tag("text", title, x=width / 2, y=17, look="name middle")
    outline = tag("rect", width=width, height=height, rx=4)
    tip = tag("title", shortened(f"{name}: {', '.join(fact for facts in paragraphs for fact in facts)}", 400))
    return Shape(width, height, height / 2, tag("g", tip, outline, head, *texts, look=f"box {look}".strip()))


def omission(text: str) -> Shape:
    """What stands for blocks that are not drawn."""
    width = small_width(text) + 16
    words = tag("text", text, x=width / 2, y=12.5, look="role middle")
    return Shape(width, 18, 9, tag("g", tag("rect", width=width, height=18, rx=4), words, look="box more"))


def framed(inner: Shape, name: str, rule: Sequence[str]) -> Shape:
    """A group's outline, with its name and its rule at the top."""
    title = _fitted(name, max(_LETTERS, int(inner.width / _NAME) // 2))
    start = _NAME * width_of(title) + (6 if title else 0)
    lines = _wrapped(rule, int(max(inner.width - start, 150) / _SMALL), 3)
    width = max(inner.width, start + max(map(small_width, lines), default=0)) + 2 * PADDING
    top = 9 + _LINE * max(len(lines), 1)
    height, axis, left = top + inner.height + PADDING, top + inner.axis, (width - inner.width) / 2
    parts = [
        tag("rect", width=width, height=height, rx=6, look="frame"),
        tag("text", title, x=PADDING, y=15, look="name"),
        *(tag("text", line, x=PADDING + start, y=15 + _LINE * row) for row, line in enumerate(lines)),
        wire((0, axis), (left, axis)),
        wire((left + inner.width, axis), (width, axis)),
        inner.at(left, top),
    ]
    return Shape(width, height, axis, joined(parts))


def labelled(inner: Shape, label: str, look: str = "", lead: float = 0) -> Shape:
    """With words on the wire that leads to it."""
    lead = max(lead, small_width(label) + 10 if label else 0)
    if not lead:
        return inner
    words = tag("text", label, x=lead / 2, y=inner.axis - 4, look="role middle")
    parts = [wire((0, inner.axis), (lead, inner.axis), look=look), words, inner.at(lead, 0)]
    return inner._replace(width=inner.width + lead, svg=joined(parts))


def chain(shapes: Sequence[Shape], room: float) -> Shape:
    """In series: from left to right, and on to another line where there is no more room."""
    if sum(shape.width + STUB for shape in shapes) - STUB <= room or len(shapes) == 1:
        return _row(shapes)
    lines: list[list[Shape]] = [[]]
    for shape in shapes:
        if lines[-1] and sum(each.width + STUB for each in lines[-1]) + shape.width + 3 * STUB > room:
            lines.append([])
        lines[-1].append(shape)
    rows = [_row(line) for line in lines]
    tops = list(accumulate((row.height + 2 * _GAP for row in rows), initial=0.0))
    width, axis = max(row.width for row in rows) + 3 * STUB, rows[0].axis
    parts = [wire((0, axis), (STUB, axis))]
    for row, top, following in zip(rows, tops, [*rows[1:], None], strict=False):
        x, y, below = STUB + row.width, top + row.axis, top + row.height + _GAP
        if following:
            arrival = below + _GAP + following.axis
            onward = [(x + _GAP, y), (x + _GAP, below), (3, below), (3, arrival), (STUB, arrival)]
        else:
            onward = [(width - 5, y), (width - 5, axis), (width, axis)]
        parts += [row.at(STUB, top), wire((x, y), *onward)]
    return Shape(width, tops[-1] - 2 * _GAP, axis, joined(parts))


def _row(shapes: Sequence[Shape]) -> Shape:
    axis = max(shape.axis for shape in shapes)
    lefts = list(accumulate((shape.width + STUB for shape in shapes), initial=0.0))
    parts = [shape.at(left, axis - shape.axis) for shape, left in zip(shapes, lefts, strict=False)]
    parts += [wire((left - STUB, axis), (left, axis)) for left in lefts[1:-1]]
    return Shape(lefts[-1] - STUB, axis + max(shape.height - shape.axis for shape in shapes), axis, joined(parts))


def stack(shapes: Sequence[Shape]) -> tuple[Shape, list[float]]:
    """One under another, with no wires between them; and the height of each one's wires."""
    tops = list(accumulate((shape.height + _GAP for shape in shapes), initial=0.0))
    axes = [top + shape.axis for shape, top in zip(shapes, tops, strict=False)]
    svg = joined(shape.at(0, top) for shape, top in zip(shapes, tops, strict=False))
    return Shape(max(shape.width for shape in shapes), tops[-1] - _GAP, (axes[0] + axes[-1]) / 2, svg), axes


def branches(shapes: Sequence[Shape], looks: Sequence[str], voter: str = "") -> Shape:
    """In parallel, between two bars. `voter` is written where the branches meet again."""
    inner, axes = stack(shapes)
    right, axis = STUB + inner.width + STUB, inner.axis
    parts = [wire((0, axis), (STUB, axis)), inner.at(STUB, 0)]
    parts += [wire((x, axes[0]), (x, axes[-1])) for x in (STUB, right)]
    for shape, y, look in zip(shapes, axes, looks, strict=True):
        parts.append(wire((STUB + shape.width, y), (right, y), look=look))
    size = max(small_width(voter) + 14, 26) if voter else 0
    parts.append(wire((right, axis), (right + size + STUB, axis)))
    if voter:
        parts.append(tag("rect", x=right + 6, y=axis - 12, width=size, height=24, rx=12, look="voter"))
        parts.append(tag("text", voter, x=right + 6 + size / 2, y=axis + 3.5, look="role middle"))
    return Shape(right + size + STUB, inner.height, axis, joined(parts))


def _wrapped(facts: Sequence[str], letters: int, most_lines: int) -> list[str]:
    """Lines that break only between facts."""
    text = ", ".join(shortened(fact, letters - 1).replace(" ", "\xa0") for fact in facts)
    return textwrap.wrap(text, letters, max_lines=most_lines, placeholder=" ...", break_on_hyphens=False)


def _fitted(text: str, cells: int) -> str:
    return shortened(text, cells if width_of(text[:cells]) <= cells else cells // 2)
