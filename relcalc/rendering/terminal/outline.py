"""The tree that `relcalc check` draws. A block is opened once, so the work goes by the size of the file."""

from collections.abc import Iterator
from itertools import groupby, islice

from relcalc.analyses.inventory import Inventory
from relcalc.model import groups, laws
from relcalc.model.body import nonzero
from relcalc.model.node import Node
from relcalc.model.system import Model
from relcalc.rendering.numbers import figure, given
from relcalc.rendering.terminal.table import sections
from relcalc.rendering.text import Look, amount, counted, shortened

_MOST_LINES = 100
_MOST_MEMBERS = (100, 20, 5)  # of one group: the first of these that keeps the drawing short
_MOST_LEVELS = 16
_MOST_NAMES = 12
_NAME_WIDTH = 40


def outline(model: Model, inventory: Inventory, look: Look, full: bool = False) -> list[str]:
    drawing = _Drawing(look, None, None) if full else _shortest(model.system, look)
    lines = list(drawing.lines(model.system))
    unit = f"; times in {model.time_unit}" if model.time_unit else ""
    notes = [
        *(["Parts are left out; --full draws them all."] if drawing.cut else []),
        *_listing("Parameters", [f"{name} = {given(value)}" for name, value in model.parameters.items()]),
        *_listing("Uncertain", [_short(each.name) for each in model.uncertainty.inputs] if model.uncertainty else []),
        *(f"Data: {use.file}: {use.use}. {' '.join(use.reading)}" for use in model.data[:_MOST_NAMES]),
        *_listing(
            "Shared, one item wherever it is used",
            [f"{_short(name)} ({counted(uses, 'use')})" for name, uses in inventory.shared.items()],
        ),
        *_listing(
            "Independent copies", [f"{_short(name)} ({amount(copies)})" for name, copies in inventory.copied.items()]
        ),
        f"Valid: {'at least ' if inventory.random else ''}{counted(inventory.components, 'component')}{unit}.",
    ]
    title = look.wrapped(shortened(model.name, 400), "bold") if model.name else []
    return sections(title, lines, [line for note in notes for line in look.wrapped(note, hang="  ")])


def _shortest(system: Node, look: Look) -> "_Drawing":
    """The fullest drawing that is short: fewer members of each group first, then fewer levels."""
    sizes = [(most, _MOST_LEVELS) for most in _MOST_MEMBERS]
    sizes += [(_MOST_MEMBERS[-1], levels) for levels in range(_MOST_LEVELS - 1, 0, -1)]
    for most, levels in sizes:
        if next(islice(_Drawing(look, most, levels).lines(system), _MOST_LINES, None), None) is None:
            break
    return _Drawing(look, most, levels)


def _short(name: str) -> str:
    return shortened(name, _NAME_WIDTH)


def _listing(title: str, items: list[str]) -> list[str]:
    rest = f" and {len(items) - _MOST_NAMES:,} more" if len(items) > _MOST_NAMES else ""
    return [f"{title}: {', '.join(items[:_MOST_NAMES])}{rest}."] if items else []


class _Drawing:
    def __init__(self, look: Look, most_members: int | None, most_levels: int | None) -> None:
        self._look, self._most_members, self._most_levels = look, most_members, most_levels
        self._drawn: set[int | str] = set()
        self.cut = False

    def lines(
        self, node: Node, copies: int = 1, role: str = "", lead: str = "", indent: str = "", level: int = 0
    ) -> Iterator[str]:
        identity = node.shared or id(node)
        again = identity in self._drawn
        closed = bool(node.members) and not again and level == self._most_levels
        count = f"{copies:,} × " if copies > 1 else ""
        name = _short(node.name or node.shared or "")
        if node.shared:
            how = "pooled" if node.pooled else "shared"
            text = f"{name} [{how}: the same item as above]" if again else f"{name} [{how}]: {_described(node)}"
        elif again and name:
            text = f"{name} [{'copies' if copies > 1 else 'a copy'} of the above]"
        else:
            text = f"{name}: {_described(node)}" if name else _described(node)
            text += " [as above]" if again and node.members else ""
        look, below = self._look, self._look.shown(indent + ("│ " if node.members and not again else "  "))
        narrow = look._replace(width=max(look.width - len(below), 30))
        first, *rest = narrow.wrapped(role + count + text)
        if node.repair is not None and not (again and name):
            rest += narrow.wrapped(_repair(node.repair))
        for key, service in (("test", node.test), ("replace", node.replacement)):
            if service and not (again and name):
                rest += narrow.wrapped(f"{key} ({', '.join(service.facts(figure))})")
        yield look.shown(lead) + first + (" ..." if closed else "")
        yield from (below + line for line in rest)
        self.cut |= closed
        if not again and not closed:
            self._drawn.add(identity)
            yield from self._members(node, indent, level + 1)

    def _members(self, node: Node, indent: str, level: int) -> Iterator[str]:
        entries = _entries(node)
        shown = list(islice(entries, self._most_members))
        hidden = len(node.members) - sum(entry[3] for entry in shown)
        for place, (member, copies, role, _) in enumerate(shown, 1):
            last = place == len(shown) and not hidden
            lead, deeper = ("└─ ", "   ") if last else ("├─ ", "│  ")
            yield from self.lines(member, copies, role, indent + lead, indent + deeper, level)
        if hidden:
            self.cut = True
            yield self._look.shown(f"{indent}└─ ... and {hidden:,} more")


def _entries(node: Node) -> Iterator[tuple[Node, int, str, int]]:
    """Each run of like members: the node, its copies, its role, and the list entries that it stands for."""
    roles = ((member, _role(node, index)) for index, member in enumerate(node.members))
    merge = not isinstance(node.body, groups.Choice)  # each path keeps its own weight
    for _, run in groupby(enumerate(roles), lambda item: (id(item[1][0].node), item[1][1], merge or item[0])):
        alike = [item for _, item in run]
        yield alike[0][0].node, sum(member.copies for member, _ in alike), alike[0][1], len(alike)


def _role(node: Node, index: int) -> str:
    role = node.body.role(index, figure).in_tree if isinstance(node.body, groups.Group) else ""
    return f"({role}) " if role else ""


def _described(node: Node) -> str:
    body = node.body
    facts = body.facts(figure) + nonzero(figure, age=node.age, installed_at=node.installed_at)
    facts += [f"start {1 - node.start_failure:.15g}"] if node.start_failure else []
    if isinstance(body, groups.Group) and (quorum := body.quorum):
        facts.insert(0, "{:,} of {:,} must work".format(*quorum))
    return f"{node.kind} ({', '.join(facts)})" if facts else node.kind


def _repair(law: laws.Law) -> str:
    return f"repair {law.keyword} ({', '.join(law.facts(figure))})"
