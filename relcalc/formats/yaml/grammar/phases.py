"""The `phases` group."""

from collections import Counter
from dataclasses import replace

from relcalc import limits
from relcalc.formats.hints import did_you_mean, listed, quoted
from relcalc.formats.problems import Fault
from relcalc.formats.yaml.grammar.forms import DURATION, Given, Key, List, Named, Number, Plain, Table
from relcalc.formats.yaml.grammar.members import UNREADABLE
from relcalc.model.groups import Member, Phases
from relcalc.model.groups.phases import Phase
from relcalc.model.laws import Law
from relcalc.model.node import Node

_SHORTEST = 1e-11  # of a phase, as a share of the time at which it starts; less would be lost in rounding
_FASTEST = 1e12


def _phases(given: Given) -> Phases:
    rows = given["of"]
    if len(rows) > limits.PHASES:
        raise Fault(f"the mission has {len(rows):,} phases; the limit is {limits.PHASES}", "join phases that are alike")
    names = [row.get("name") or f"phase {number}" for number, row in enumerate(rows, 1)]
    needs = [row["needs"] for row in rows]
    phases, start = [], 0.0
    for index, (name, row) in enumerate(zip(names, rows, strict=True)):
        if name in names[:index]:
            raise Fault(f"two phases are called {quoted(name)}", "give each its own name", "of", (index, "name"))
        if row["duration"] < _SHORTEST * start:
            hint = f"a phase must last at least {_SHORTEST:g} of the time before it"
            raise Fault(f"the phase {quoted(name)} is too short to compute with", hint, "of", (index, "duration"))
        start += row["duration"]
        if isinstance(speed := row.get("speed", 1.0), dict):
            speeds = () if any(node is UNREADABLE for node in needs) else _speeds(speed, needs, index)
            phases.append(Phase(name, row["duration"], speeds=speeds))
        else:
            phases.append(Phase(name, row["duration"], speed))
            if speed != 1 and _has_new_parts(row["needs"]):
                remark = f"speed acts on shared blocks only, so the other parts of {quoted(name)} age at 1"
                given.warnings.append(("of", remark))
    _warn_of_renewal(given, needs)
    named = (
        replace(node, name=name) if node.members and not node.name else node
        for name, node in zip(names, needs, strict=True)
    )
    return Phases(tuple(map(Member, named)), tuple(phases))


def _speeds(written: dict[str, float], needs: list[Node], index: int) -> tuple[tuple[str, float], ...]:
    """A shared block that is not named ages as the one that holds it does."""
    items = frozenset().union(*(node.shared_items for node in needs))
    for name in written:
        if name not in items:
            hint = did_you_mean(name, items) or "only a block with shared: true lasts from one phase to the next"
            message = f"speed names {quoted(name)}, which is not a shared block that a phase needs"
            raise Fault(message, hint, "of", (index, "speed"))
    found: dict[str, float] = {}
    pending, seen = [(node, 1.0) for node in needs], set[tuple[Node, float]]()
    while pending:
        node, speed = pending.pop()
        if node.shared is not None:
            speed = written.get(node.shared, speed)
            if found.setdefault(node.shared, speed) != speed:
                message = f"{quoted(node.shared)} is used both inside and outside a block that has a speed"
                raise Fault(message, "give it a speed of its own", "of", (index, "speed"))
        if (node, speed) not in seen:
            seen.add((node, speed))
            pending += [(member, speed) for member, _ in node.members if member.shared_items]
    return tuple(sorted((name, speed) for name, speed in found.items() if name in written or speed != 1))


def _new_parts(needs: Node) -> list[Node]:
    """The nodes in it that neither are, hold nor lie in a shared item."""
    parts, pending, seen = [], [needs], set[int]()
    while pending:
        if (node := pending.pop()).shared is None and id(node) not in seen:
            seen.add(id(node))
            parts += [] if node.shared_items else [node]
            pending += [member for member, _ in node.members]
    return parts


def _has_new_parts(needs: Node) -> bool:
    return any(isinstance(part.body, Law) and part.body.support.positive for part in _new_parts(needs))


def _warn_of_renewal(given: Given, needs: list[Node]) -> None:
    """Leaving out `shared` is the likeliest slip, and makes the mission look safer than it is."""
    uses = Counter(name for node in needs for name in {(id(part), part.name) for part in _new_parts(node) if part.name})
    if renewed := list(dict.fromkeys(name for (_, name), count in uses.items() if count > 1)):
        remark = f"each phase has a new {listed(renewed)}; for one item that lasts through them, add shared: true"
        given.warnings.append(("of", remark))


_PHASE = Table(
    "phase",
    "One stretch of a mission.",
    {
        "name": Key(Plain.NAME, "The name in reports."),
        "duration": Key(DURATION, "How long it lasts.", required=True),
        "needs": Key(Plain.NODE, "The node that must work throughout it.", required=True),
        "speed": Key(
            Named(Number(low=0, high=_FASTEST)),
            "How fast shared blocks age in it, needed or not: one number, or one for each named block; 1 by default.",
        ),
    },
)
PHASES = Table(
    "phases",
    "A mission. It fails when what a phase needs is down during that phase, and cannot fail after the last.",
    {"of": Key(List(_PHASE), "The phases, in order.", required=True)},
    _phases,
    short_for="of",
)
