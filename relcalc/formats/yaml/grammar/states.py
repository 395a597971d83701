"""The components that bring their own repair: `markov` and `availability`."""

from collections.abc import Container
from typing import NamedTuple

from relcalc import limits
from relcalc.formats.hints import did_you_mean, listed, quoted
from relcalc.formats.problems import Fault
from relcalc.formats.yaml.grammar.chances import complement
from relcalc.formats.yaml.grammar.forms import DURATION, EXACT_CHANCE, RATE, Given, Key, List, Plain, Table
from relcalc.formats.yaml.grammar.graphs import reachable
from relcalc.formats.yaml.grammar.starts import START_HINT
from relcalc.model.laws import Exponential, Law
from relcalc.model.node import Node
from relcalc.model.service_level import NEEDS_MTTR, ServiceLevel
from relcalc.model.state_diagram import StateDiagram, Transition

_FASTEST = 1e300  # a sum of such rates must not overflow


class WithRepair(NamedTuple):
    """What a kind gives when its keys settle the component's repair time as well as its life."""

    life: Law
    repair: Law


def check_beside(node: Node, keys: Container[str]) -> None:
    """Refuse the keys beside the node's kind that have no meaning on it."""
    body = node.body
    if "repair" in keys and node.kind == "availability":
        raise Fault("availability takes no repair", NEEDS_MTTR, "repair")
    if not isinstance(body, Law):
        if "start" in keys:
            raise Fault("start belongs on a component, not on a group", START_HINT, "start")
    elif isinstance(body, ServiceLevel):
        if key := next((key for key in ("age", "start", "test", "replace") if key in keys), None):
            raise Fault(f"{key} has no meaning for a part with no failure rate", NEEDS_MTTR, key)
    elif body.restores_itself and (
        key := next((key for key in ("repair", "start", "test", "replace") if key in keys), None)
    ):
        message = f"{key} cannot be set on a state diagram that leaves its down states by its own transitions"
        raise Fault(message, "give it repair in place of the transitions that leave its down states", key)


def _availability(given: Given) -> Law | WithRepair:
    up, down = float(given["up"]), float(complement([given["up"]]))
    if "mttr" not in given:
        return ServiceLevel(up, down) if down else Exponential(0.0)
    repair_rate = 1 / given["mttr"]
    if not repair_rate * down < _FASTEST * up:
        raise Fault("up and mttr leave a mean life of next to nothing", "check the unit of mttr", "mttr")
    return WithRepair(Exponential(repair_rate * down / up), Exponential(repair_rate))


def _transition(given: Given) -> Given:
    if given["from"] == given["to"]:
        message = f"this transition leads from {quoted(given['to'])} to itself"
        raise Fault(message, "leave it out: a state is kept until a transition to another is taken", "to")
    return given


def _markov(given: Given) -> StateDiagram:
    rows = given["transitions"]
    names = dict.fromkeys(row[end] for row in rows for end in ("from", "to"))
    if len(names) > limits.MARKOV_STATES:
        message = f"the state diagram has {len(names):,} states; the limit is {limits.MARKOV_STATES:,}"
        raise Fault(message, "describe it as groups of components, whose states relcalc lists itself", "transitions")
    down = given["down"] if isinstance(given["down"], list) else [given["down"]]
    for key, listed_names in (("initial", [given["initial"]]), ("down", down)):
        for index, name in enumerate(listed_names):
            if name not in names:
                hint = did_you_mean(name, names) or f"the transitions name {listed(names)}"
                raise Fault(f"unknown state {quoted(name)}: no transition leads to it or from it", hint, key, (index,))
    _check_paths(given, list(names), set(down))
    number = {name: index for index, name in enumerate(names)}
    transitions = tuple(Transition(number[row["from"]], number[row["to"]], row["rate"]) for row in rows)
    return StateDiagram(tuple(names), number[given["initial"]], frozenset(map(number.__getitem__, down)), transitions)


def _check_paths(given: Given, names: list[str], down: set[str]) -> None:
    """A transition counts whatever its rate, so that a sweep may take the rate to 0."""
    rows, initial = given["transitions"], given["initial"]
    onward: dict[str, list[str]] = {name: [] for name in names}
    for row in rows:
        onward[row["from"]].append(row["to"])
    reached = reachable([initial], onward)
    entered = {row["to"] for row in rows}
    lost = [(index, row["from"]) for index, row in enumerate(rows) if row["from"] not in reached]
    if lost:
        index, name = min(lost, key=lambda each: each[1] in entered)  # one that nothing enters is the likely cause
        message = f"the state {quoted(name)} cannot be reached from the initial state {quoted(initial)}"
        hint = did_you_mean(name, [each for each in names if each in reached]) or "add a transition that leads to it"
        raise Fault(message, hint, "transitions", (index, "from"))
    if final := [name for name in names if not onward[name] and name not in down]:
        guess = did_you_mean(final[0], [name for name in names if name not in final])
        remark = f"no transition leaves {listed(list(map(quoted, final)))}, so once there the component works for ever"
        given.warnings.append(("transitions", f"{remark} ({guess})" if guess else remark))


_TRANSITION = Table(
    "transition",
    "A move from one state to another, at a constant rate.",
    {
        "from": Key(Plain.NAME, "The state that it leaves.", required=True),
        "to": Key(Plain.NAME, "The state that it enters.", required=True),
        "rate": Key(RATE._replace(high=_FASTEST), "How often it is taken, in a unit of time.", required=True),
    },
    _transition,
)
MARKOV = Table(
    "markov",
    "A state diagram, failed while in a down state. It is repairable if it can leave them.",
    {
        "initial": Key(Plain.NAME, "The state at time 0.", required=True),
        "down": Key(List(Plain.NAME, or_one=True), "The states in which it has failed.", required=True),
        "transitions": Key(List(_TRANSITION), "The moves between states.", required=True),
    },
    _markov,
)
AVAILABILITY = Table(
    "availability",
    "A part known by its service level.",
    {
        "up": Key(
            EXACT_CHANCE._replace(above=True, hint="write a fraction such as 0.999, or 99.9% with its sign"),
            "The share of time that it is up.",
            required=True,
        ),
        "mttr": Key(DURATION, "The mean length of an outage. With it, the life and the repair are exponential."),
    },
    _availability,
    short_for="up",
)
