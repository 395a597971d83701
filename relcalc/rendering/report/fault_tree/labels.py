"""The words on an item of a fault tree."""

import re
import textwrap

from relcalc.rendering.report.fault_tree.items import Item
from relcalc.rendering.report.fault_tree.layout import BOX, LETTERS, LINE
from relcalc.rendering.report.markup import Markup, tag
from relcalc.rendering.text import shortened, width_of

_WORD_START = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[ _.+-])")
_BOLD_LETTERS = 16  # that fit a box without being narrowed


def facts(item: Item) -> str:
    return ", ".join(item.facts).replace("×, ", "× ")


def title(item: Item) -> list[str]:
    """Its name, on two lines if it is long, broken between words where that can be done."""
    name = shortened(item.name, 2 * LETTERS)
    if width_of(name) <= LETTERS - 2:
        return [name]
    breaks = [match.start() for match in _WORD_START.finditer(name) if len(name) - LETTERS <= match.start() <= LETTERS]
    at = min(breaks, key=lambda each: abs(2 * each - len(name)), default=len(name) // 2)
    return [name[:at], name[at:]]


def caption(item: Item) -> list[str]:
    """The lines under its name: its description, and then its figures."""

    def wrapped(text: str) -> list[str]:
        return textwrap.wrap(shortened(text, 200), LETTERS + 1, max_lines=2, placeholder="...")

    return wrapped(item.description) + wrapped(facts(item))


def tip(item: Item) -> Markup:
    return tag("title", shortened("; ".join(filter(None, [item.name, item.description, facts(item)])), 400))


def box(item: Item, x: float, top: float, height: float) -> Markup:
    texts, name = [], title(item)
    for row, line in enumerate(name + caption(item)):
        narrowed = BOX - 8 if row < len(name) and width_of(line) > _BOLD_LETTERS else None
        fit = {"textLength": narrowed, "lengthAdjust": narrowed and "spacingAndGlyphs"}
        texts.append(
            tag("text", line, x=x, y=top + 14 + LINE * row, look="middle" + " name" * (row < len(name)), **fit)
        )
    outline = tag("rect", x=x - BOX / 2, y=top, width=BOX, height=height, rx=2)
    return tag("g", tip(item), outline, *texts, look="box plain")
