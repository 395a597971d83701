"""The family of a system's minimal cut sets, module by module."""

from collections import Counter
from collections.abc import Hashable, Mapping

from relcalc import limits
from relcalc.model.groups import Negation, Network, Voting
from relcalc.model.laws import Probability
from relcalc.model.node import Node
from relcalc.model.queries.negation import has_negation
from relcalc.model.queries.sharing import Uses
from relcalc.numerics.tails import Tails
from relcalc.structure.bdd.construction import construct
from relcalc.structure.cutsets.closure import without_negated_events
from relcalc.structure.cutsets.events import Event, Logic
from relcalc.structure.cutsets.family import Combination, Family, Single
from relcalc.structure.cutsets.minimal import MinimalSolutions
from relcalc.structure.cutsets.votes import Votes
from relcalc.structure.gates import Gate, Variable, Vote, constant, inputs_first, negated
from relcalc.structure.modules import simplified
from relcalc.structure.network import route
from relcalc.structure.refusal import TooLargeError


class Families:
    """A module's family is found once, and is a part of its parent's. Only coherent modules are taken apart so."""

    def __init__(self, logic: Logic) -> None:
        self._logic, self._uses = logic, Uses(logic.root)
        self._known: dict[Hashable, Family] = {}
        self._nodes: list[Node] = []  # keeps alive those whose identity is a key
        self._listed = 0
        self.root = self._family(logic.root)

    def _family(self, node: Node) -> Family:
        if id(node) not in self._known:
            self._nodes.append(node)
            self._known[id(node)] = self._new(node)
        return self._known[id(node)]

    def _new(self, node: Node) -> Family:
        body = node.body
        if event := self._logic.events.get(id(node)):
            return Single(event)
        if isinstance(body, Voting) and not node.has_repeated_events and id(node) not in self._logic.entangled:
            copies = Counter[Family]()
            for member, count in body.members:
                copies[self._family(member)] += count
            key = body.k, frozenset(copies.items())  # the copies of a group are simplified one by one, alike
            self._known[key] = self._known.get(key) or Votes(body.n - body.k + 1, copies)
            return self._known[key]
        try:
            table = construct(inputs_first(simplified(self._opened(node, {}), node)))
            table = without_negated_events(table) if has_negation(node) else table
        except TooLargeError as error:
            raise error.about(node, "find the cut sets of one subsystem at a time") from None
        return MinimalSolutions(table, {variable: self._family(variable.node) for variable in table.variables})

    def _gate(self, node: Node, shared: dict[str, Gate]) -> Gate:
        self._listed += 1
        if self._listed > limits.DIAGRAM_INPUTS:
            raise TooLargeError(limits.DIAGRAM_INPUTS, "listed members")
        if node.shared in shared:
            return shared[node.shared]
        is_module = self._uses.stands_alone(node) and id(node) not in self._logic.entangled
        gate = Variable(node) if is_module else self._opened(node, shared)
        if node.shared is not None:
            shared[node.shared] = gate
        return gate

    def _opened(self, node: Node, shared: dict[str, Gate]) -> Gate:
        body = node.body
        if isinstance(body, Probability):
            return constant(not body.failure)
        inputs = [self._gate(member, shared) for member, copies in node.members for _ in range(copies)]
        if isinstance(body, Negation):
            return negated(*inputs)
        if isinstance(body, Network):
            return route(body, inputs)
        assert isinstance(body, Voting)
        return Vote(body.k, inputs=inputs)


def union_chances(root: Family, events: Mapping[Event, Tails]) -> dict[Event, float | None]:
    """For one copy of each event that is in a cut set, the chance that such a cut set has occurred.

    It is None below a diagram that is too large for that.
    """
    states: dict[Family, Tails] = {}
    found: dict[Event, float | None] = {}
    reached: set[Family] = set()

    def state(family: Family) -> Tails:
        if family not in states:
            if isinstance(family, Combination):
                states[family] = family.state({part: state(part) for part in family.parts})
            elif isinstance(family, Single):
                states[family] = events[family.event]
        return states[family]

    def descend(family: Family, chance: float | None) -> None:
        reached.add(family)
        if isinstance(family, Single):
            found[family.event] = chance and chance * float(state(family).failure[0])
        elif isinstance(family, Combination):
            rests = None if chance is None else family.completions({part: state(part) for part in family.parts})
            for index, part in enumerate(family.parts):
                if part not in reached:
                    descend(part, None if chance is None or rests is None else chance * float(rests[index]))

    descend(root, 1.0)
    return found
