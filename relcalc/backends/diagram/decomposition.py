"""A node whose members depend on each other, as a decision diagram over nodes that do not."""

from typing import NamedTuple

from relcalc.backends.diagram.construction import construct
from relcalc.backends.diagram.evaluation import Diagram
from relcalc.backends.diagram.expansion import Expansion
from relcalc.backends.diagram.modules import simplified
from relcalc.backends.diagram.refusal import TooLargeError
from relcalc.model.node import Node


class Decomposition(NamedTuple):
    diagram: Diagram
    folded: list[Node]  # see `Expansion`


def decompose(node: Node, *, tracing: bool = False, tracked: Node | None = None) -> Decomposition:
    """The variables are the node's own subtrees, or plain groups of them. Its age and installation are left out."""
    try:
        expansion = Expansion(node, tracing=tracing, tracked=tracked)
        diagram = Diagram(construct(simplified(expansion.gate, node)))
    except TooLargeError as error:
        raise error.about(node) from None
    return Decomposition(diagram, list(expansion.folded.values()))
