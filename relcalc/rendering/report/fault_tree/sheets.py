"""The fault tree on sheets. A gate that does not fit, or is drawn elsewhere, is a transfer to its sheet."""

from collections.abc import Iterator

from relcalc.model.node import Node
from relcalc.rendering.report.fault_tree import labels, layout, symbols
from relcalc.rendering.report.fault_tree.items import Item, Items
from relcalc.rendering.report.fault_tree.layout import BOX, DROP, GAP, LETTERS, ROW, Listed, Placed, placed
from relcalc.rendering.report.fault_tree.symbols import Symbol
from relcalc.rendering.report.markup import Markup, joined, length, note, tag
from relcalc.rendering.report.shapes import wire
from relcalc.rendering.text import amount, shortened

_MOST_SHEETS = 60
_MOST_TRIED = 60  # gates that one sheet tries to open
_SMALL = 0.7  # the scale of a symbol in a list


def fault_tree(system: Node) -> tuple[Markup, Markup]:
    """The first sheet with the legend, and any further sheets."""
    roots = Items(system).roots
    sheet_of: dict[Item, int] = {}
    tops, sheets, later = roots[:1], list[Placed](), roots[:0:-1]
    while len(sheets) < _MOST_SHEETS and (tops or later):
        if (top := tops.pop(0) if tops else later.pop()) not in sheet_of:
            sheets.append(_fullest(top, sheet_of))
            inside = list(_items(sheets[-1]))
            sheet_of |= {item: len(sheets) for item, is_open in inside if is_open}
            tops += [item for item, _ in inside if item.inputs]
    drawing = _Drawing(sheet_of)
    first, *further = (drawing.figure(sheet, number, len(sheets) > 1) for number, sheet in enumerate(sheets, 1))
    remarks = ["The further sheets follow the figures."] * bool(further)
    remarks += ["An orange event is an input more than once: it is the same wherever it appears."] * drawing.repeats
    remarks += [f"{amount(len(later))} dependencies, restrictions or spare gates are not drawn."] * bool(later)
    return joined([first, drawing.legend(), note(*remarks)]), tag(
        "div", *further, look="sheets"
    ) if further else Markup()


def _fullest(top: Item, drawn: dict[Item, int]) -> Placed:
    """Gates are opened nearest the top first, as long as the sheet holds them."""
    opened, waiting = {top} if top.inputs else set(), list(top.inputs)
    best = placed(top, opened, 2)
    tried = 0
    for gate in waiting:  # the list grows as gates are opened
        if gate.inputs and gate not in opened and gate not in drawn and (tried := tried + 1) <= _MOST_TRIED:
            larger = placed(top, opened | {gate}, 2)
            if larger.width <= layout.WIDTH and larger.height <= layout.HEIGHT:
                best, opened = larger, opened | {gate}
                waiting += gate.inputs
    return placed(top, opened, _lines(best))


def _items(part: Placed | Listed) -> Iterator[tuple[Item, bool]]:
    """Each with whether its inputs are drawn."""
    if isinstance(part, Listed):
        yield from ((item, False) for item in part.items)
    else:
        yield part.item, bool(part.inputs)
        for each in part.inputs:
            yield from _items(each)


def _lines(sheet: Placed) -> int:
    return max(len(labels.title(item) + labels.caption(item)) - 1 for item, _ in _items(sheet))


class _Drawing:
    def __init__(self, sheet_of: dict[Item, int]) -> None:
        self._sheet_of, self._used, self.repeats = sheet_of, set[Symbol](), False

    def figure(self, sheet: Placed, number: int, numbered: bool) -> Markup:
        caption = f"Sheet {number}" if numbered else ""
        width, height = sheet.width + 4, sheet.height + 4
        parts = self._placed(sheet, 2, 2, _lines(sheet))[1]
        box = f"0 0 {length(width)} {length(height)}"
        svg = tag("svg", *parts, viewBox=box, width=width, role="img", aria_label=caption or "Fault tree")
        return tag(
            "figure", tag("figcaption", caption) if caption else "", svg, look="sheet tree", id=f"sheet-{number}"
        )

    def legend(self) -> Markup:
        def entry(symbol: Symbol) -> Markup:
            picture = tag("svg", symbol.drawn(28, 1), viewBox="0 0 56 34", width=36, height=22, aria_hidden="true")
            return tag("li", picture, symbol.meaning)

        return tag("ul", *(entry(symbol) for symbol in Symbol if symbol in self._used), look="legend")

    def _symbol(self, item: Item, is_open: bool, x: float, y: float, scale: float = 1.0) -> Markup:
        symbol, mark, sheet = item.symbol, item.mark, None
        if item.inputs and not is_open:
            sheet = self._sheet_of.get(item)
            symbol, mark = (Symbol.TRANSFER, str(sheet)) if sheet else (Symbol.UNDEVELOPED, "")
        self._used.add(symbol)
        repeated = item.uses > 1 and not item.inputs
        self.repeats |= repeated
        drawn = symbol.drawn(x, y, mark, "shared" if repeated else "event" if not item.inputs else "", scale)
        return tag("a", drawn, href=f"#sheet-{sheet}") if sheet else drawn

    def _placed(self, part: Placed, left: float, top: float, lines: int) -> tuple[float, list[Markup]]:
        """Where its wire comes in, and its pieces."""
        item, box = part.item, layout.box_height(lines) if part.item.name or labels.caption(part.item) else 0
        foot = top + layout.box_height(lines) + DROP / 2
        bar, at, ends, pieces = foot + symbols.HEIGHT + DROP, left, list[float](), list[Markup]()
        at += (part.width - sum(each.width + GAP for each in part.inputs) + GAP) / 2
        for each in part.inputs:
            end, own = (
                self._listed(each, at, bar + DROP)
                if isinstance(each, Listed)
                else self._placed(each, at, bar + DROP, lines)
            )
            ends.append(end)
            pieces += [wire((end, bar), (end, bar + DROP)), *own]
            at += each.width + GAP
        middle = (ends[0] + ends[-1]) / 2 if ends else left + BOX / 2
        x = min(max(middle, left + BOX / 2), left + part.width - BOX / 2)
        if ends:
            pieces += [wire((min(x, ends[0]), bar), (max(x, ends[-1]), bar))]
        pieces += [wire((x, top), (x, bar if ends else foot)), self._symbol(item, bool(ends), x, foot)]
        pieces += [labels.box(item, x, top, box)] if box else []
        return x, pieces

    def _listed(self, column: Listed, left: float, top: float) -> tuple[float, list[Markup]]:
        spine, pieces = left + 2, list[Markup]()
        for row, item in enumerate(column.items):
            y = top + ROW * row
            facts = item.description or labels.facts(item)
            name = tag("text", shortened(item.name, LETTERS - 1), x=left + 36, y=y + (9 if facts else 15), look="name")
            words = tag("g", labels.tip(item), name, tag("text", shortened(facts, LETTERS + 4), x=left + 36, y=y + 21))
            pieces += [
                wire((spine, y + 10), (left + 20, y + 10)),
                self._symbol(item, False, left + 20, y, _SMALL),
                words,
            ]
        last = top + column.height - ROW + 10
        if column.more:
            pieces.append(tag("text", f"{amount(column.more)} more, not drawn", x=left + 8, y=last + 4, look="role"))
        return spine, [wire((spine, top), (spine, last)), *pieces]
