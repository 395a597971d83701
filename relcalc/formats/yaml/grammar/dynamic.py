"""The keys of the priority groups and of `dynamic_tree`."""

from collections import Counter
from collections.abc import Iterable
from functools import partial
from graphlib import CycleError, TopologicalSorter

from relcalc import limits
from relcalc.formats.hints import did_you_mean, listed, quoted
from relcalc.formats.problems import Fault, Reported
from relcalc.formats.yaml.grammar.forms import CHANCE, COUNT, Given, Key, List, Number, Plain, Table
from relcalc.formats.yaml.grammar.members import UNREADABLE, entries, present
from relcalc.model.groups import DynamicTree, Member, Priority
from relcalc.model.groups.dynamic_tree import Dependency, Gate, GateKind, Restriction, Wait

_STRICT = Key(Plain.FLAG, "Failures at the same instant break the order; by default they keep it.")


def _priority(given: Given, *, needs_all: bool) -> Priority:
    members = present(entries(given))
    _refuse_repair(members, "of")
    return Priority(members, needs_all, given.get("strict", False))


def _refuse_repair(members: Iterable[Member], key: str) -> None:
    if repaired := next((node for node, _ in members if node.has_repair), None):
        message = f"{repaired.label} can be restored, but an order of failures is defined only for what stays failed"
        raise Fault(message, "leave out its repair, or describe the states with `markov`", key)


class _Names:
    """The numbers of a dynamic tree's events and gates."""

    def __init__(self, given: Given) -> None:
        events = [_event_name(member) for member in given["events"]]
        gates = given.get("gates", [])
        self.events = len(events)
        names = [*events, *(gate["name"] for gate in gates)]
        if len(names) > limits.DYNAMIC_ELEMENTS:
            raise Fault(f"the tree is too large: the limit is {limits.DYNAMIC_ELEMENTS:,} events and gates", "split it")
        name, count = Counter(names).most_common(1)[0]
        if count > 1:
            raise Fault(f"the name {quoted(name)} stands for two events or gates", "give each its own name")
        self.gates = _inputs_first({gate["name"]: gate for gate in gates})
        self._numbers = {name: at for at, name in enumerate([*events, *(gate["name"] for gate in self.gates)])}
        self._spares = {name for gate in gates for name in gate.get("spare", ())}

    def one(self, name: str, key: str) -> int:
        if name not in self._numbers:
            hint = did_you_mean(name, self._numbers) or "list it under events or gates"
            raise Fault(f"{quoted(name)} is no event or gate of this tree", hint, key)
        return self._numbers[name]

    def several(self, names: list[str], key: str) -> tuple[int, ...]:
        return tuple(self.one(name, key) for name in names)

    def of_events(self, names: list[str], key: str) -> tuple[int, ...]:
        if gates := [name for name in names if self.one(name, key) >= self.events]:
            raise Fault(f"{quoted(gates[0])} is a gate, but an event is needed here", "name the events under it", key)
        return self.several(list(dict.fromkeys(names)), key)

    def of_spare(self, name: str, key: str) -> int:
        number = self.one(name, key)
        if name not in self._spares:
            raise Fault(f"{quoted(name)} is no input of a spare gate", "name the input that holds what waits", key)
        return number


def _event_name(member: Member) -> str:
    if member.node is UNREADABLE:
        raise Reported
    if member.copies != 1 or not (member.node.name or "").strip():
        raise Fault("each event needs a name of its own, and takes no count", "list blocks, or add name", "events")
    return str(member.node.name).strip()


def _inputs(gate: Given) -> list[str]:
    return next(gate[key] for key in ("or", "and", "of", "priority_and", "priority_or", "spare") if key in gate)  # type: ignore[no-any-return]


def _inputs_first(gates: dict[str, Given]) -> list[Given]:
    """As they are listed, except that a gate is put off until its inputs have come."""
    try:
        TopologicalSorter({name: _inputs(gate) for name, gate in gates.items()}).prepare()
    except CycleError as error:
        raise Fault(f"the gates {listed(error.args[1][1:])} form a cycle", "use a dependency", "gates") from None
    ordered: dict[str, Given] = {}
    stack = list(reversed(gates))
    while stack:
        below = [name for name in _inputs(gates[stack[-1]]) if name in gates and name not in ordered]
        if below:
            stack += reversed(below)
        else:
            name = stack.pop()
            ordered[name] = gates[name]
    return list(ordered.values())


def _checked_gate(gate: Given) -> Given:
    if "strict" in gate and not ("priority_and" in gate or "priority_or" in gate):
        raise Fault("strict belongs on a priority gate", "leave it out", "strict")
    if "part_of" in gate and "spare" not in gate:
        raise Fault("part_of belongs on a spare gate", "list the events that wait under waiting", "part_of")
    if gate.get("at_least", 0) > len(_inputs(gate)):
        raise Fault("at_least is more than the gate has inputs", "it counts failed inputs", "at_least")
    if "spare" in gate and len(set(gate["spare"])) < len(gate["spare"]):
        raise Fault("a spare gate lists an input twice", "list each once", "spare")
    return gate


def _gate(gate: Given, names: _Names) -> Gate:
    inputs = names.several(_inputs(gate), "gates")
    kind = next((kind for kind in GateKind if kind in gate), GateKind.VOTE)
    needed = len(inputs) if "and" in gate else gate.get("at_least", int("or" in gate))
    part_of = names.of_spare(gate["part_of"], "gates") if "part_of" in gate else None
    return Gate(gate["name"], kind, inputs, needed, gate.get("strict", False), part_of)


def _dynamic_tree(given: Given) -> DynamicTree:
    if not isinstance(given["events"], list):
        raise Fault("events must be a list", "write events: [a, b]", "events")
    if given.get("simultaneous") and given.keys() & {"dependencies", "sequences", "exclusions"}:
        message = "dependencies, sequences and exclusions take failures one by one, so they cannot be simultaneous"
        raise Fault(message, "leave simultaneous out", "simultaneous")
    names = _Names(given)
    _refuse_repair(given["events"], "events")
    for name, count in Counter(gate["spare"][0] for gate in names.gates if "spare" in gate).most_common(1):
        if count > 1:
            raise Fault(f"two spare gates start on {quoted(name)}", "give each its own first input", "gates")
    waits = [
        Wait(event, names.of_spare(entry["until"], "waiting"), entry.get("dormancy", 0.0))
        for entry in given.get("waiting", [])
        for event in names.of_events(entry["events"], "waiting")
    ]
    dependencies = [
        Dependency(
            names.one(entry["trigger"], "dependencies"),
            names.of_events(entry["fails"], "dependencies"),
            entry.get("probability", 1.0),
        )
        for entry in given.get("dependencies", [])
    ]
    restrictions = [
        Restriction(names.several(inputs, key), exclusive=key == "exclusions")
        for key in ("sequences", "exclusions")
        for inputs in given.get(key, [])
    ]
    return DynamicTree(
        tuple(given["events"]),
        names.one(given["top"], "top"),
        tuple(_gate(gate, names) for gate in names.gates),
        tuple(sorted(waits)),
        tuple(dependencies),
        tuple(restrictions),
        given.get("simultaneous", False),
    )


_NAMES = List(Plain.NAME)
_GATE = Table(
    "a gate",
    "A gate of a dynamic tree. Its inputs are names of events and gates.",
    {
        "name": Key(Plain.NAME, "The gate's name.", required=True),
        "or": Key(_NAMES, "It fails when one of these has failed."),
        "and": Key(_NAMES, "It fails when all of these have failed."),
        "at_least": Key(COUNT, "It fails when this many of its inputs have failed."),
        "of": Key(_NAMES, "The inputs of at_least."),
        "priority_and": Key(_NAMES, "It fails when all of these have failed, in this order."),
        "priority_or": Key(_NAMES, "It fails when the first of these fails before any other."),
        "spare": Key(_NAMES, "It uses these in turn, skipping what is failed or taken, and fails when none is left."),
        "strict": _STRICT,
        "part_of": Key(Plain.NAME, "On a spare gate: the input of another spare gate within which it waits."),
    },
    _checked_gate,
    either=("or", "and", "at_least of", "priority_and", "priority_or", "spare"),
)
_WAITING = Table(
    "an entry of waiting",
    "Events that age more slowly until a spare is put to use.",
    {
        "events": Key(_NAMES, "The events that wait.", required=True),
        "until": Key(Plain.NAME, "The input of a spare gate whose use ends the wait.", required=True),
        "dormancy": Key(Number(low=0), "How fast they age until then; 0 by default."),
    },
)
_DEPENDENCY = Table(
    "a dependency",
    "One failure that causes others.",
    {
        "trigger": Key(Plain.NAME, "The event or gate whose failure is the cause.", required=True),
        "fails": Key(_NAMES, "The events that fail with it.", required=True),
        "probability": Key(CHANCE, "The chance that they do, drawn once for all of them; 1 by default."),
    },
)
_PRIORITY_KEYS = {
    "of": Key(Plain.MEMBERS, "The members: a list of nodes, or one node with n.", required=True),
    "n": Key(COUNT, "The number of copies of the one node in `of`."),
    "strict": _STRICT,
}
DYNAMIC = (
    Table(
        "priority_and",
        "Fails when all members have failed, in this order.",
        _PRIORITY_KEYS,
        partial(_priority, needs_all=True),
        short_for="of",
    ),
    Table(
        "priority_or",
        "Fails when the first member fails before any other.",
        _PRIORITY_KEYS,
        partial(_priority, needs_all=False),
        short_for="of",
    ),
    Table(
        "dynamic_tree",
        "A dynamic fault tree: events, gates, and rules on the order in which they fail.",
        {
            "top": Key(Plain.NAME, "The event or gate whose failure fails the tree.", required=True),
            "events": Key(Plain.MEMBERS, "The basic events: any nodes, each with a name.", required=True),
            "gates": Key(List(_GATE), "The gates."),
            "waiting": Key(List(_WAITING), "The events that wait as spares, or as parts of one."),
            "dependencies": Key(List(_DEPENDENCY), "Failures that cause others."),
            "sequences": Key(List(_NAMES), "Lists of events or gates that can fail only in the listed order."),
            "exclusions": Key(List(_NAMES), "Lists of events or gates of which at most one can fail."),
            "simultaneous": Key(Plain.FLAG, "Events that fail at one instant do so together, and not one by one."),
        },
        _dynamic_tree,
    ),
)
