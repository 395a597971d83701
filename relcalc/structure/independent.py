"""The kinds of group whose structure function over independent members has a closed form."""

from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

from relcalc.model import groups
from relcalc.model.node import Node
from relcalc.structure.complement import Complement
from relcalc.structure.function import StructureFunction
from relcalc.structure.voting import voting_function
from relcalc.structure.weighted import Weighted


class Structure(NamedTuple):
    function: StructureFunction
    parts: list[Node]  # the function's arguments


def _voting(body: groups.Voting) -> Structure:
    counts = Counter[Node]()
    for member, copies in body.members:
        counts[member] += copies
    return Structure(voting_function(body.k, tuple(counts.values())), list(counts))


def _choice(body: groups.Choice) -> Structure:
    paths = [(weight, path.node) for weight, path in zip(body.weights, body.members, strict=True) if weight > 0]
    return Structure(Weighted(tuple(weight for weight, _ in paths)), [node for _, node in paths])


STRUCTURES: dict[type, Callable[[Any], Structure]] = {
    groups.Voting: _voting,
    groups.Choice: _choice,
    groups.Negation: lambda body: Structure(Complement(), [body.member]),
}
