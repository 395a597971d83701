"""A decision diagram as a structure function of its variables."""

from collections.abc import Hashable, Sequence

import numpy as np

from relcalc.numerics.tails import Tails
from relcalc.structure.bdd.evaluation import Diagram, weighted
from relcalc.structure.function import StructureFunction


class DiagramFunction(StructureFunction):
    def __init__(self, diagram: Diagram) -> None:
        self._diagram = diagram
        self.relative_error = diagram.rounding
        self.coherent = diagram.coherent

    def combine(self, members: Sequence[Tails]) -> Tails:
        p, q, densities = (np.array(slot).reshape(len(members), -1) for slot in zip(*members, strict=True))
        survival, failure, birnbaum, terms = self._diagram.value(p, q, densities)
        if not self.coherent:  # the third quantity can only be an error, to which either sign adds
            birnbaum = np.abs(birnbaum) + self.relative_error * terms
        density = weighted(densities, birnbaum)
        return Tails(*(each.reshape(members[0].survival.shape) for each in (survival, failure, density)))

    @property
    def settings(self) -> Hashable:
        return self._diagram
