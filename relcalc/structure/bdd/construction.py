"""From gates to a reduced, ordered binary decision diagram, by OxiDD."""

from collections import Counter

from oxidd.bdd import BDDFunction, BDDManager

from relcalc import limits
from relcalc.numerics.arrays import Indices
from relcalc.structure.bdd.frontier import decisions
from relcalc.structure.bdd.managers import new_manager, with_deep_stack
from relcalc.structure.bdd.ordering import orders
from relcalc.structure.bdd.table import NodeTable, tabulated
from relcalc.structure.gates import Gate, Route, Switch, Variable, Vote
from relcalc.structure.refusal import TooLargeError

_SMALL = 500  # nodes: not worth trying another order
_FIRST_CAPACITY = 1 << 15  # nodes: enough for most diagrams, and filled in a few hundredths of a second
_MANY_GATES = 200  # with more, few orders fit in that
_GROWTH = 8  # of the capacity, from one round of orders to the next


def construct(gates: list[Gate], *, hasty: bool = False) -> NodeTable:
    """The decision diagram of the last gate, where each gate comes after its inputs.

    If it is to be read only once, any order of the variables that fits in memory will do.
    """
    return with_deep_stack(lambda: _smallest(gates, hasty))


def _smallest(gates: list[Gate], hasty: bool) -> NodeTable:
    """Every order is tried in little room before any gets more, so that a bad one wastes little time."""
    routes = {gate: decisions(gate) for gate in gates if isinstance(gate, Route)}
    least = sum(step.size for steps in routes.values() for step in steps) + 4 * sum(map(_work, gates))
    most = 4 * limits.DIAGRAM_NODES
    first = _FIRST_CAPACITY * (_GROWTH if hasty and len(gates) > _MANY_GATES else 1)
    capacity, attempts = min(max(least, first), most), (_Attempt(gates, order, routes) for order in orders(gates))
    while True:
        built, failed = list[tuple[int, BDDFunction, list[Variable]]](), list[_Attempt]()
        for attempt in attempts:
            if (function := attempt.build(capacity)) is None:
                failed.append(attempt)
                continue
            built.append((function.node_count(), function, attempt.order))
            if built[-1][0] <= max(limits.DIAGRAM_NODES if hasty else _SMALL, 2 * len(attempt.order)):
                break
        size, function, order = min(built, key=lambda entry: entry[0], default=(0, None, []))
        if function is not None and size <= limits.DIAGRAM_NODES:
            return tabulated([function], order, size)[0]
        if built or capacity == most:
            raise TooLargeError(limits.DIAGRAM_NODES, "nodes")
        capacity *= _GROWTH
        if capacity > most // 4:  # only the order that got furthest has the last try
            capacity, failed = most, [max(failed, key=lambda attempt: attempt.progress)]
        attempts = (attempt for attempt in failed)


def _work(gate: Gate) -> int:
    """The operations that one gate takes."""
    n = len(gate.inputs)
    work = max(gate.k * (n - gate.k + 1), 1) if isinstance(gate, Vote) else n + 1
    if work > limits.DIAGRAM_NODES:
        raise TooLargeError(limits.DIAGRAM_NODES, "nodes")
    return work


class _Attempt:
    def __init__(self, gates: list[Gate], order: list[Variable], routes: dict[Route, list[Indices]]) -> None:
        self._gates, self.order, self._routes = gates, order, routes
        self.progress = 0  # gates built before the room ran out

    def build(self, capacity: int) -> BDDFunction | None:
        manager = new_manager(BDDManager, capacity)
        manager.add_vars(len(self.order))
        uses = Counter(each for gate in self._gates for each in gate.inputs)
        deepest: dict[Gate, int] = {gate: level for level, gate in enumerate(self.order)}
        try:
            functions: dict[Gate, BDDFunction] = {gate: manager.var(level) for level, gate in enumerate(self.order)}
            for self.progress, gate in enumerate(self._gates):  # noqa: B020
                if isinstance(gate, Variable):
                    continue
                deepest[gate] = max(map(deepest.__getitem__, gate.inputs), default=0)
                # A vote goes from its deepest input up, so that each step only adds nodes on top.
                inputs = sorted(gate.inputs, key=lambda each: -deepest[each]) if isinstance(gate, Vote) else gate.inputs
                functions[gate] = self._function(gate, [functions[each] for each in inputs], manager)
                for each in gate.inputs:
                    uses[each] -= 1
                    if not uses[each]:
                        del functions[each]  # frees its nodes
        except MemoryError:
            return None
        return functions[self._gates[-1]]

    def _function(self, gate: Gate, inputs: list[BDDFunction], manager: BDDManager) -> BDDFunction:
        if isinstance(gate, Switch):
            return inputs[0].ite(inputs[1], inputs[2])
        if isinstance(gate, Vote):
            return _at_least(gate.k, inputs, manager)
        assert isinstance(gate, Route)
        ends = states = [manager.false(), manager.true()]
        for link, step in zip(reversed(inputs), reversed(self._routes[gate]), strict=True):
            states = ends + [link.ite(states[up], states[down]) for up, down in step.T.tolist()]
        return states[2]


def _at_least(k: int, inputs: list[BDDFunction], manager: BDDManager) -> BDDFunction:
    row = [manager.true()] + [manager.false()] * k  # row[j]: at least j of the inputs so far
    for seen, each in enumerate(inputs, 1):
        for j in range(min(seen, k), max(k - len(inputs) + seen, 1) - 1, -1):
            row[j] = each.ite(row[j - 1], row[j])
    return row[k]
