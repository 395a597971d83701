"""A `markov` component that can leave its down states. It uses no crew."""

from collections.abc import Hashable, Sequence

from relcalc.backends.phasetype.part import Budget, Move, Part
from relcalc.model.state_diagram import StateDiagram


class Diagram(Part):
    """The key is the diagram's own state. Moves from a working state count as wear, and the rest as repair."""

    mends = True

    def __init__(self, budget: Budget, diagram: StateDiagram, label: Hashable) -> None:
        super().__init__(budget)
        self._down, self.label = diagram.down, label
        self._leaving: list[list[tuple[float, int]]] = [[] for _ in diagram.states]
        for source, target, rate in diagram.transitions:
            if rate:
                self._leaving[source].append((rate, target))
        self.start = [(1.0, self.state(diagram.initial))]

    def _working(self, key: int) -> int:
        return int(key not in self._down)

    def _moves(self, key: int) -> Sequence[Move]:
        return [(rate, self.state(target), key not in self._down) for rate, target in self._leaving[key]]
