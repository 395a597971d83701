"""The reliability block diagram. A group that does not fit its sheet, or is shared, gets a sheet of its own."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from relcalc.model import groups
from relcalc.model.node import Node
from relcalc.rendering.report import captions, shapes
from relcalc.rendering.report.ladder import ladder
from relcalc.rendering.report.markup import Markup, joined, length, note, tag
from relcalc.rendering.report.shapes import PADDING, STUB, Shape
from relcalc.rendering.text import amount, counted

_WIDTH, _HEIGHT = 860, 760  # of a sheet; one whose top group alone is larger is scaled down
_MOST_SHEETS = 16
_MOST_LEVELS = 6
_MOST_BOXES = 80
_MOST_IN_SERIES, _MOST_IN_PARALLEL, _MOST_LINKS, _MOST_POINTS = 16, 12, 14, 8
_MOST_COPIES = 4  # more are drawn as one, with their number


class _Branch(NamedTuple):
    node: Node
    copies: int
    role: str = ""
    waits: bool = False


def diagram(system: Node) -> tuple[Markup, Markup]:
    """The first sheet with the legend, and any further sheets."""
    opened, drawn, legend = [system], [], dict[str, None]()
    for node in opened:
        sheet, shape = _fullest(node, opened)
        opened += sheet.numbered[len(opened) :]
        legend |= sheet.legend
        drawn.append(shape)
    further = [_figure(shape, f"Sheet {number}") for number, shape in enumerate(drawn[1:], 2)]
    remarks = [*(["The further sheets follow the figures."] if further else []), *legend]
    return joined([_figure(drawn[0], ""), note(*remarks)]), tag("div", *further, look="sheets") if further else Markup()


def _fullest(node: Node, numbered: list[Node]) -> tuple["_Sheet", Shape]:
    """The drawing with the most levels that fits; with its copies drawn one by one, if that fits too."""

    def drawn(levels: int, unfolded: bool) -> tuple[_Sheet, Shape]:
        sheet = _Sheet(numbered, levels, unfolded)
        return sheet, sheet.opened(node, _WIDTH, 0)

    def fits(drawing: tuple[_Sheet, Shape]) -> bool:
        sheet, shape = drawing
        return sheet.boxes <= _MOST_BOXES and shape.width <= _WIDTH and shape.height <= _HEIGHT

    deeper = (drawn(levels, False) for levels in range(min(node.depth - 1, _MOST_LEVELS), 1, -1))
    folded = next(filter(fits, deeper), None) or drawn(1, False)
    return next(filter(fits, [drawn(folded[0].levels, True)]), folded)


def _figure(shape: Shape, caption: str) -> Markup:
    width, height, axis = shape.width + 4 * STUB, shape.height + 2, shape.axis + 1
    ends = [shapes.wire((x, axis), (x + 2 * STUB - 4, axis)) for x in (4, width - 2 * STUB)]
    content = [*ends, shapes.dot(4, axis), shapes.dot(width - 4, axis), shape.at(2 * STUB, 1)]
    box = f"0 0 {length(width)} {length(height)}"
    svg = tag("svg", *content, viewBox=box, width=width, role="img", aria_label=caption or "Block diagram")
    return tag("figure", tag("figcaption", caption) if caption else "", svg, look="sheet")


class _Sheet:
    def __init__(self, numbered: list[Node], levels: int, unfolded: bool) -> None:
        self.numbered, self.levels, self._unfolded = list(numbered), levels, unfolded
        self.boxes = 0
        self.legend: dict[str, None] = {}

    def opened(self, node: Node, room: float, level: int) -> Shape:
        facts = captions.facts(node)
        if not node.members:
            return self._box(node, facts)
        drawn_plainly = isinstance(node.body, groups.Voting) and not facts
        if drawn_plainly and not (node.name or node.shared):
            return self._inside(node, room, level + 1)
        rule = [*([] if drawn_plainly else [node.kind]), *facts, *(["shared"] if node.shared else [])]
        return shapes.framed(self._inside(node, room - 2 * PADDING, level + 1), node.name or "", rule)

    def _member(self, node: Node, room: float, level: int) -> Shape:
        if not node.members or (level < self.levels and not node.shared and self.boxes <= _MOST_BOXES):
            return self.opened(node, room, level)
        number = next((n for n, other in enumerate(self.numbered, 1) if _is_same(node, other)), None)
        if number is None and len(self.numbered) < _MOST_SHEETS:
            self.numbered.append(node)
            number = len(self.numbered)
        if number is None:
            self.legend["Some groups are not opened; 'relcalc check --full' lists them all."] = None
            return self._box(node, [counted(sum(copies for _, copies in node.members), "member")], "closed")
        return self._box(node, [f"see sheet {number}"], "closed")

    def _box(self, node: Node, facts: list[str], look: str = "") -> Shape:
        self.boxes += 1
        kind = [*([node.kind] if node.name else []), *(["shared"] if node.shared else [])]
        if node.shared:
            self.legend["An orange block is shared: it is one and the same item wherever it appears."] = None
        return shapes.box(node.name or node.kind, [kind, facts], f"{look} shared" if node.shared else look)

    def _inside(self, node: Node, room: float, level: int) -> Shape:
        body = node.body
        if isinstance(body, groups.Network) and len(body.ends) <= _MOST_LINKS and _points(body) <= _MOST_POINTS:
            self.legend["In a network, wires join only at dots."] = None
            return ladder(body, [self._member(link, room / 3, level) for link, _ in body.members])
        if isinstance(body, groups.Voting) and body.k == body.n:
            parts = self._parts(node, _MOST_IN_SERIES, room - 3 * STUB, level)
            return shapes.chain([shapes.labelled(shape, label) for shape, label, _ in parts], room)
        parts = self._parts(node, _MOST_IN_PARALLEL, room - 10 * STUB, level)
        lead = max(shapes.small_width(label) for _, label, _ in parts) + STUB
        if isinstance(body, groups.Network | groups.SeriesParallel | groups.Phases):  # only a list of their parts
            return shapes.stack([shapes.labelled(shape, label, "none", lead) for shape, label, _ in parts])[0]
        rows = [shapes.labelled(shape, label, look, lead) for shape, label, look in parts]
        return shapes.branches(rows, [look for _, _, look in parts], captions.voter(node))

    def _parts(self, node: Node, most: int, room: float, level: int) -> list[tuple[Shape, str, str]]:
        """Each branch's shape, with the words on its wire and the wire's look."""
        listed, parts = list(_branches(node)), []
        shown = listed if len(listed) <= most else listed[: most - 1]
        for member, copies, role, waits in shown:
            apart = self._unfolded and copies <= _MOST_COPIES
            look = "waiting" if waits else ""
            for _ in range(copies if apart else 1):
                parts.append((self._member(member, room - shapes.small_width(role), level), role, look))
            if copies > 1 and not apart:
                parts.append((shapes.omission(f"{amount(copies - 1)} more of the same"), "", look))
            if waits:
                self.legend["A dashed branch waits as a spare."] = None
        if rest := sum(branch.copies for branch in listed[len(shown) :]):
            parts.append((shapes.omission(f"{amount(rest)} others, not drawn"), "", ""))
        return parts


def _is_same(node: Node, other: Node) -> bool:
    return node is other or (node.shared is not None and node.shared == other.shared)


def _points(network: groups.Network) -> int:
    return len({point for ends in network.ends for point in ends})


def _branches(node: Node) -> Iterator[_Branch]:
    body = node.body
    listed = [
        _Branch(member, copies, *captions.role(body, index)) for index, (member, copies) in enumerate(node.members)
    ]
    if isinstance(body, groups.Standby):  # the first copy runs
        first = listed[0]
        listed[:1] = [_Branch(first.node, 1), *([first._replace(copies=first.copies - 1)] * (first.copies > 1))]
    if isinstance(body, groups.Choice | groups.Network):  # a weight is that of an entry's copies together
        yield from (branch._replace(copies=1) if branch.role else branch for branch in listed)
        return
    for _, run in groupby(listed, lambda branch: (id(branch.node), branch.role, branch.waits)):
        first, *others = run
        yield first._replace(copies=first.copies + sum(other.copies for other in others))
