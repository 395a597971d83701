"""The warning that a simulated dynamic tree takes some failures in an order that its rules do not fix."""

from collections.abc import Iterator

from relcalc.model.groups import DynamicTree
from relcalc.model.node import Node
from relcalc.structure.dynamic.wiring import Wiring, open_order


def open_order_warnings(node: Node) -> Iterator[str]:
    for part in node.walk():
        if isinstance(part.body, DynamicTree) and Wiring(part.body).contested():
            yield f"{open_order(part, part.body, 'may depend')}. The simulation takes them in a random order."
