"""Large groups with few shared items, solved case by case and not member by member.

Once the state of its supply is given, 900 of 1,000 lines are independent, and a closed form takes them at a cost
free of n. So the group becomes switches on its shared items, which lead to one variable for each distinct case.
Only one case holds at a time, so it does not matter that the cases have components in common.
"""

from collections.abc import Callable
from dataclasses import replace

from relcalc.model.groups import Group, Member, Voting
from relcalc.model.laws import Probability
from relcalc.model.node import Node
from relcalc.model.queries.sharing import Uses
from relcalc.structure.gates import Gate, Role, Switch, Variable, constant, voting_node

_WORKING = Node("probability", Probability(0.0, 1.0))
_FAILED = Node("probability", Probability(1.0, 0.0))
_NODE_STEPS = 20  # making a node takes about as long as looking at this many members
_FEW_CASES = 8  # and switches: never too many
_CASE_NODES = 20
_WIDEST_VOTE = 200  # past this, a vote's cost no longer grows with k


class Cases:
    """Splits groups under one root. `steps` counts the work done, in members looked at."""

    def __init__(self, root: Node, uses: Uses) -> None:
        self.steps = 0
        self._root, self._uses = root, uses
        self._items: dict[Node, dict[str, Node]] = {}
        self._given: dict[tuple[Node, str, bool], Node] = {}

    def items(self, node: Node) -> dict[str, Node]:
        """The shared items through which a node depends on the rest, by name, in order of first use."""
        if node.shared is not None:
            return {node.shared: node}
        if not node.shared_items:
            return {}
        if node not in self._items:
            members = () if node != self._root and self._uses.stands_alone(node) else node.members
            self._items[node] = {name: item for member, _ in members for name, item in self.items(member).items()}
            self.steps += len(self._items[node])
        return self._items[node]

    def parts(self, group: Node) -> list[Node]:
        """The largest nodes under a group that depend on no shared item: what its cases are made of."""
        found: dict[int, Node] = {}

        def visit(node: Node) -> None:
            for member, _ in node.members:
                if member.shared is None and id(member) not in found:
                    found[id(member)] = member
                    if self.items(member):
                        visit(member)

        visit(group)
        return [node for node in found.values() if not self.items(node)]

    def split(self, group: Node, gate_of: Callable[[Node], Gate], steps: int, cost: int) -> Gate | None:
        """The group as switches over its cases.

        None if finding them takes more than `steps`, or solving them more than a diagram of `cost` nodes would.
        """
        deadline = self.steps + steps
        rank = {name: index for index, name in enumerate(self.items(group))}
        gates: dict[Node, Gate] = {}
        switches: list[tuple[Node, Switch]] = []

        def case(node: Node) -> Gate:
            nonlocal cost
            if node is _WORKING or node is _FAILED:
                return constant(node is _WORKING)
            if node not in gates:
                gates[node] = gate = Switch() if self.items(node) else Variable(node, Role.CASE)
                if isinstance(gate, Switch):
                    switches.append((node, gate))
                else:
                    cost -= _cost(node)
            return gates[node]

        root, tested = case(group), list[Node]()
        for node, switch in switches:  # the list grows as cases are found
            if self.steps > deadline or (cost < 0 and len(gates) > _FEW_CASES):
                return None
            name = min(self.items(node), key=rank.__getitem__)
            tested.append(self.items(node)[name])
            switch.inputs = [case(self._restricted(node, name, works)) for works in (True, False)]
        for item, (_, switch) in zip(tested, switches, strict=True):
            switch.inputs.insert(0, gate_of(item))
        return root

    def _restricted(self, node: Node, name: str, works: bool) -> Node:
        if node.shared == name:
            return _WORKING if works else _FAILED
        if name not in self.items(node):
            return node
        if (node, name, works) not in self._given:
            assert isinstance(node.body, Group)
            self.steps += _NODE_STEPS + len(node.members)
            body = node.body.mapped(lambda member: self._restricted(member, name, works))
            rest = _undecided(body, node) if isinstance(body, Voting) else replace(node, body=body)
            self._given[node, name, works] = rest
        return self._given[node, name, works]


def _cost(case: Node) -> int:
    """Roughly, the nodes of a diagram that take as long to evaluate. Only a vote among unlike members is dear."""
    body = case.body
    if not isinstance(body, Voting) or len(body.members) == 1:
        return _CASE_NODES
    width = min(body.k, body.n - body.k + 1, _WIDEST_VOTE)
    return _CASE_NODES + width * sum(min(copies, 15) for _, copies in body.members)


def _undecided(body: Voting, origin: Node) -> Node:
    """The group without its decided members. Equal members are counted together, so that equal cases meet."""
    k, counts = body.k, dict[Node, int]()
    for member, copies in body.members:
        if member is _WORKING:
            k -= copies
        elif member is not _FAILED:
            counts[member] = counts.get(member, 0) + copies
    if not 0 < k <= sum(counts.values()):
        return _FAILED if k > 0 else _WORKING
    return voting_node(k, [Member(*entry) for entry in counts.items()], origin)
