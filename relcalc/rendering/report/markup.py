"""HTML and SVG in which users' text stays text: whatever is not `Markup` is escaped."""

import html
from collections.abc import Iterable, Sequence

from relcalc.rendering.text import printable


class Markup(str):
    __slots__ = ()


def joined(parts: Iterable[str]) -> Markup:
    return Markup("".join(part if isinstance(part, Markup) else html.escape(printable(part)) for part in parts))


def tag(name: str, *content: str, **attributes: str | float | None) -> Markup:
    """An element. `look` is its class, and _ in another attribute's name stands for -."""
    written = "".join(
        f' {"class" if key == "look" else key.replace("_", "-")}="{_value(value)}"'
        for key, value in attributes.items()
        if value is not None and value != ""
    )
    return Markup(f"<{name}{written}>{joined(content)}</{name}>")


def _value(value: str | float) -> str:
    return joined([value]) if isinstance(value, str) else length(value)


def length(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def path(points: Iterable[tuple[float, float]], look: str) -> Markup:
    return tag("path", d="M" + " ".join(f"{length(x)},{length(y)}" for x, y in points), look=look)


def table(heads: Sequence[str], rows: Iterable[Sequence[str]], look: str = "") -> Markup:
    """Nothing if there are no rows."""
    body = [tag("tr", *(tag("td", cell) for cell in row)) for row in rows]
    head = tag("thead", tag("tr", *(tag("th", text, scope="col") for text in heads)))
    return tag("table", head, tag("tbody", *body), look=look) if body else Markup()


def note(*sentences: str) -> Markup:
    return tag("p", " ".join(sentences), look="note") if sentences else Markup()


def section(title: str, *content: str, look: str = "") -> Markup:
    """Nothing if there is no content."""
    return Markup(tag("section", tag("h2", title), *content, look=look) + "\n") if any(content) else Markup()
