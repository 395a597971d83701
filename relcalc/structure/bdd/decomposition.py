"""A node whose members depend on each other, as a decision diagram over nodes that do not."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from relcalc.model.node import Node
from relcalc.model.queries.negation import has_negation
from relcalc.structure.bdd.construction import construct
from relcalc.structure.bdd.evaluation import Diagram
from relcalc.structure.expansion import Expansion
from relcalc.structure.gates import Gate, Role, Route, Variable, Vote, inputs_first
from relcalc.structure.modules import simplified
from relcalc.structure.refusal import TooLargeError


class Decomposition(NamedTuple):
    diagram: Diagram
    variables: list[Variable]  # of each of its levels
    folded: list[Node]  # see `Expansion`


def decompose(node: Node, *, tracing: bool = False, tracked: Node | None = None, hasty: bool = False) -> Decomposition:
    """The variables are the node's own subtrees, or plain groups of them. Its age and installation are left out."""
    try:
        expansion = Expansion(node, tracing=tracing, tracked=tracked, hasty=hasty)
        diagram, variables = diagram_of(simplified(expansion.gate, node), coherent=not has_negation(node), hasty=hasty)
    except TooLargeError as error:
        raise error.about(node) from None
    return Decomposition(diagram, variables, list(expansion.folded.values()))


def diagram_of(root: Gate, *, coherent: bool = True, hasty: bool = False) -> tuple[Diagram, list[Variable]]:
    """With the variable of each level. Raises TooLargeError."""
    gates = inputs_first(root)
    index = {gate: at for at, gate in enumerate(gates)}
    wiring = tuple((_rule(gate), tuple(index[each] for each in gate.inputs)) for gate in gates)
    diagram, used = _diagram(_Shape(wiring, coherent, hasty, gates))
    return diagram, [gate for at in used if isinstance(gate := gates[at], Variable)]


@dataclass(frozen=True)
class _Shape:
    """Gates without their components. The points of a sweep, and a system's like subsystems, have one shape."""

    wiring: Hashable
    coherent: bool
    hasty: bool
    gates: list[Gate] = field(compare=False)


def _rule(gate: Gate) -> Hashable:
    if isinstance(gate, Variable):
        return "draw" if gate.role is Role.DRAW else "variable"
    if isinstance(gate, Route):
        return tuple(gate.ends), gate.directed
    return gate.k if isinstance(gate, Vote) else "switch"


@lru_cache(maxsize=32)
def _diagram(shape: _Shape) -> tuple[Diagram, list[int]]:
    """With the position among the gates of each level's variable."""
    table = construct(shape.gates, hasty=shape.hasty)
    index = {gate: at for at, gate in enumerate(shape.gates)}
    return Diagram(table, coherent=shape.coherent), [index[variable] for variable in table.variables]
