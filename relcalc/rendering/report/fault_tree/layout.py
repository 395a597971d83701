"""Where the items of one sheet go. A gate's inputs stand side by side, but many that end there go in columns."""

from collections.abc import Container
from typing import NamedTuple

from relcalc.rendering.report.fault_tree import symbols
from relcalc.rendering.report.fault_tree.items import Item

WIDTH, HEIGHT = 900, 900  # of a sheet
BOX, GAP = 118, 10
LIST, ROW = 168, 30  # a column of listed inputs, and one of its rows
LINE = 12  # of text
DROP = 12  # from a gate to its inputs' bar, and from there to them
LETTERS = 20  # on one line of a box
_FEW = 3  # inputs that end on the sheet, and still stand side by side
_ROWS, _MOST_ROWS = 8, 24  # of a column, when there is room for more columns and when there is not
_COLUMNS = (WIDTH + GAP) // (LIST + GAP)


class Listed(NamedTuple):
    items: list[Item]
    more: int = 0  # that do not fit

    @property
    def width(self) -> float:
        return LIST

    @property
    def height(self) -> float:
        return ROW * (len(self.items) + bool(self.more))


class Placed(NamedTuple):
    """An item in a box over its symbol, with what is drawn under it."""

    item: Item
    inputs: "list[Placed | Listed]"
    width: float
    height: float


def box_height(lines: int) -> float:
    return 20 + LINE * lines


def placed(item: Item, opened: Container[Item], lines: int, seen: set[Item] | None = None) -> Placed:
    """A gate that is `opened` has its inputs drawn where it first stands. Each box has `lines` under its name."""
    seen = set() if seen is None else seen
    own = box_height(lines) + DROP / 2 + symbols.HEIGHT
    if item not in opened or item in seen:
        return Placed(item, [], BOX, own)
    seen.add(item)
    apart = [placed(each, opened, lines, seen) for each in item.inputs]
    deep, ends = [each for each in apart if each.inputs], [each.item for each in apart if not each.inputs]
    inputs: list[Placed | Listed] = list(apart)
    if len(ends) > _FEW and not item.symbol.is_ordered:
        inputs = [*deep, *_columns(ends, max(min(-(-len(ends) // _ROWS), _COLUMNS), 1))]
    elif not deep and len(apart) * (BOX + GAP) - GAP > WIDTH:
        inputs = list(_columns(ends, min(-(-len(ends) // _MOST_ROWS), _COLUMNS)))
    width = sum(each.width + GAP for each in inputs) - GAP
    return Placed(item, inputs, max(width, BOX), own + 2 * DROP + max(each.height for each in inputs))


def _columns(items: list[Item], count: int) -> list[Listed]:
    rows = min(-(-len(items) // count), _MOST_ROWS)
    columns = [Listed(items[start : start + rows]) for start in range(0, min(len(items), rows * count), rows)]
    return [*columns[:-1], columns[-1]._replace(more=max(len(items) - rows * count, 0))]
