"""A static group as a structure function of independent nodes."""

from collections import Counter
from functools import partial
from typing import NamedTuple

from relcalc.availability.scheduled import trips
from relcalc.availability.scheduled.trips import TripRule
from relcalc.model.groups import Voting
from relcalc.model.node import Node
from relcalc.structure.function import StructureFunction
from relcalc.structure.independent import STRUCTURES


class Structure(NamedTuple):
    function: StructureFunction
    parts: list[Node]
    copies: list[int]
    trips: TripRule


def structure_of(node: Node) -> Structure | bool:
    """The group as a structure function; or, if no part can change its state, just whether it works."""
    body = node.body
    if type(body) in STRUCTURES and not node.has_repeated_events:
        function, parts = STRUCTURES[type(body)](body)
        if not isinstance(body, Voting):  # one member at a time decides
            return Structure(function, parts, [1] * len(parts), partial(trips.of_choice, function))
        counts = Counter[Node]()
        for member, copies in body.members:
            counts[member] += copies
        numbers = [counts[part] for part in parts]
        return Structure(function, parts, numbers, partial(trips.of_vote, function, numbers))
    from relcalc.structure.bdd.decomposition import decompose
    from relcalc.structure.bdd.function import DiagramFunction

    diagram, variables, _ = decompose(node)
    if not variables:
        return diagram.always_works
    parts = [variable.node for variable in variables]
    return Structure(DiagramFunction(diagram), parts, [1] * len(parts), partial(trips.of_diagram, diagram.table))
