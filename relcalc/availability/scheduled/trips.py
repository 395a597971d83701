"""Which failures of a group of independent members the known faults would cause alone. PFH leaves those out.

A member is up, or down unnoticed, or known to be down. The group trips when it was up, and a member's detected failure
leaves too few members that are not known to be down.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from relcalc import limits
from relcalc.availability.scheduled.base import Course
from relcalc.errors import UnsolvableError
from relcalc.numerics.arrays import TINY, Array
from relcalc.numerics.tails import Tails
from relcalc.structure.bdd.table import NodeTable
from relcalc.structure.function import StructureFunction
from relcalc.structure.gates import Role

TripRule = Callable[[Sequence[Course]], tuple[Array, Array]]  # the group's `tripped` and `trip_rate`


def of_vote(function: StructureFunction, copies: Sequence[int], members: Sequence[Course]) -> tuple[Array, Array]:
    """The vote is on its edge both in truth and by what is known, so no member can be down unnoticed."""
    open_to_view = [np.maximum(each.up + each.tripped, TINY) for each in members]
    given = [
        Tails(each.up / chance, np.maximum(each.tripped, TINY * (each.up == 0)) / chance, each.trip_rate / chance)
        for each, chance in zip(members, open_to_view, strict=True)
    ]
    none_hidden = math.prod(chance**count for chance, count in zip(open_to_view, copies, strict=True))
    return function.combine([_as_known(each) for each in members]).failure, function.combine(
        given
    ).density * none_hidden


def of_choice(function: StructureFunction, members: Sequence[Course]) -> tuple[Array, Array]:
    return function.combine([_as_known(each) for each in members])[1:]


def _as_known(member: Course) -> Tails:
    return Tails(1 - member.tripped, member.tripped, member.trip_rate)


def of_diagram(table: NodeTable, members: Sequence[Course]) -> tuple[Array, Array]:
    """The diagram is followed down two paths at once: by the members' true states, and by their known ones."""
    if any(variable.role is Role.CASE for variable in table.variables):
        raise UnsolvableError("its shared items are too many to tell the failures that trip it from the others")
    failed, working = table.level.size, table.level.size + 1
    levels = [*table.level.tolist(), -1, -1]
    heads = np.array([table.if_working, table.if_failed]).T.tolist()
    # For each pair of nodes: the chance of reaching it, and the rate of reaching it through one detected failure.
    pairs = {(table.root, table.root): np.outer([1.0, 0.0], np.ones(members[0].up.size))}
    for level, (variable, member) in enumerate(zip(table.variables, members, strict=True)):
        known = member.down if variable.role is Role.DRAW else member.tripped
        hidden, onward = np.maximum(member.down - known, 0.0), dict[tuple[int, int], Array]()
        for pair, flow in pairs.items():
            (true_up, true_down), (known_up, known_down) = (
                heads[node] if levels[node] == level else (node, node) for node in pair
            )
            for target, part in (
                ((true_up, known_up), flow * member.up),
                ((true_down, known_up), flow * hidden),
                ((true_down, known_down), flow * known),
                ((true_up, known_down), np.outer([0.0, 1.0], flow[0] * member.trip_rate)),
            ):
                if target[1] != working:
                    onward[target] = onward[target] + part if target in onward else part
        if len(pairs := onward) > limits.TRIP_PAIRS:
            raise UnsolvableError("its decision diagram is too large to tell the failures that trip it from the others")
    nothing = np.zeros((2, members[0].up.size))
    return pairs.get((failed, failed), nothing)[0], pairs.get((working, failed), nothing)[1]
