"""A fault tree in either format: events and gates, and the nodes that they become."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import lru_cache

from relcalc import limits
from relcalc.errors import Place
from relcalc.formats.faulttree.findings import Findings
from relcalc.formats.faulttree.graph import cycle_in, strongly_connected_components
from relcalc.formats.hints import listed
from relcalc.formats.quantities.decimals import EXACT
from relcalc.model.groups import Member, Negation, Standby, Voting
from relcalc.model.laws import Probability
from relcalc.model.node import Node


@dataclass(eq=False, repr=False)
class Element:
    """An event, which has a `life`; or a gate, which fails when `needed` of its inputs have failed."""

    name: str | None
    place: Place
    description: str | None = None
    life: Node | None = None
    inputs: list[Element] = field(default_factory=list)
    needed: int = 1
    negated: bool = False  # the gate fails while its one input has not
    dormancy: tuple[float, ...] = ()  # of a spare gate: one for each input


def inputs_of(element: Element) -> list[Element]:
    return element.inputs


def complement(chance: float) -> float:
    """1 - chance, from the digits that were written: 1 - 0.999999 is 1e-6 to the last bit."""
    return float(EXACT.subtract(1, Decimal(repr(chance))))


def product(first: float, second: float) -> float:
    """From the digits that were written, so that 0.8 × 0.1 is 0.08."""
    return float(EXACT.multiply(Decimal(repr(first)), Decimal(repr(second))))


@lru_cache(256)  # the events of a large tree have few distinct probabilities
def constant(failure: float, success: float | None = None) -> Node:
    return Node("probability", Probability(failure, complement(failure) if success is None else success))


def house(failed: bool) -> Node:
    """A switch in the logic of a tree, which is no component."""
    return Node("probability", Probability(float(failed), float(not failed), house=True))


def in_order(elements: Iterable[Element], findings: Findings) -> list[Element]:
    """The elements and their inputs, each after its own inputs. Refuses cycles, and too many levels."""
    depths: dict[Element, int] = {}
    for component in strongly_connected_components(elements, inputs_of):
        if cycle := cycle_in(component, inputs_of):
            findings.refuse(f"the gates form a cycle: {path_of(gate.name for gate in cycle)}", cycle[0].place)
        for element in component:
            below = max((depths.get(source, 0) for source in element.inputs), default=0)
            depths[element] = element.life.depth if element.life else below + 1
            if depths[element] > limits.NESTING:
                findings.refuse(f"the gates are nested more than {limits.NESTING} levels deep", element.place)
                findings.settle()
    findings.settle()
    return list(depths)


def path_of(steps: Iterable[str | None]) -> str:
    names = [name for name in steps if name]
    return " -> ".join(names if len(names) <= 12 else [*names[:6], "...", *names[-5:]])


def warn_of_unused(names: Sequence[str], findings: Findings) -> None:
    if names:
        verb = "is" if len(names) == 1 else "are"
        findings.warnings.append(f"{listed(names)} {verb} defined but not used by the top event")


def system_of(top: Element, findings: Findings) -> Node:
    """The node that works until the top event occurs. What is an input more than once becomes one shared item."""
    ordered = in_order([top], findings)
    votes = {element: _votes(element) for element in ordered}
    uses = Counter[Element]()
    for counted in votes.values():
        uses.update(counted)
    taken = Counter[str]()
    nodes: dict[Element, Node] = {}
    for element in ordered:
        members = tuple(Member(nodes[source], copies) for source, copies in votes[element].items())
        shared = _identity(element.name or "part", taken) if uses[element] > 1 else None
        nodes[element] = _node(element, members, shared)
    return nodes[top]


def _votes(gate: Element) -> dict[Element, int]:
    """How often each input counts. Naming an input twice matters only to a true vote."""
    return Counter(gate.inputs) if 1 < gate.needed < len(gate.inputs) else dict.fromkeys(gate.inputs, 1)


def _identity(name: str, taken: Counter[str]) -> str:
    """Shared items are told apart by name, but one element of a file can become several."""
    identity = name
    while taken[identity]:
        taken[name] += 1
        identity = f"{name} ({taken[name]})"
    taken[identity] = 1
    return identity


def _node(element: Element, members: tuple[Member, ...], shared: str | None) -> Node:
    name, description, place = element.name, element.description, element.place
    if element.life:
        return replace(element.life, name=name, description=description, place=place, shared=shared)
    if element.negated:
        return Node("not", Negation(members), name, description, place, shared=shared)
    if element.dormancy:
        return Node("standby", Standby(members, element.dormancy), name, description, place, shared=shared)
    n = sum(member.copies for member in members)
    k = max(n - element.needed + 1, 1)  # a gate counts failed inputs, and k_of_n working ones
    kind = "series" if k == n else "parallel" if k == 1 else "k_of_n"
    return Node(kind, Voting(members, k), name, description, place, shared=shared)
