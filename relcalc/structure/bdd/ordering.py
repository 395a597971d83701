"""Orders of the variables to try. The best and the worst can give diagrams a thousand times apart in size."""

from collections import Counter
from collections.abc import Callable, Iterator

from relcalc.structure.gates import Gate, Route, Switch, Variable

_ADAPTIVE = 3_000  # gates; the adaptive order takes time quadratic in them


def orders(gates: list[Gate]) -> Iterator[list[Variable]]:
    """Depth-first orders, each once; they differ in which input comes first. `gates` lists inputs first."""
    leaves: dict[Gate, float] = {}
    for gate in gates:
        leaves[gate] = sum(leaves[each] for each in gate.inputs) or 1.0
    uses = Counter(each for gate in gates for each in gate.inputs)
    rules: list[Callable[[list[Gate]], Iterator[Gate]]] = [
        lambda inputs: iter(sorted(inputs, key=leaves.__getitem__)),
        lambda inputs: iter(sorted(inputs, key=lambda gate: -uses[gate])),
        lambda inputs: iter(sorted(inputs, key=lambda gate: -leaves[gate])),
    ]
    if len(gates) <= _ADAPTIVE:
        rules.insert(1, _most_placed_first(gates))
    seen = []
    for rule in rules:
        if (order := _depth_first(gates[-1], rule)) not in seen:
            seen.append(order)
            yield order


def _most_placed_first(gates: list[Gate]) -> Callable[[list[Gate]], Iterator[Gate]]:
    """Next comes the input with the largest share of its variables placed, so that it need not be remembered long."""
    below: dict[Gate, int] = {}  # a bit for each variable
    for index, gate in enumerate(gates):
        below[gate] = 0 if gate.inputs else 1 << index
        for each in gate.inputs:
            below[gate] |= below[each]
    unplaced = below[gates[-1]]

    def novelty(gate: Gate) -> tuple[float, int]:
        new = (below[gate] & unplaced).bit_count()
        return new / below[gate].bit_count(), new

    def rule(inputs: list[Gate]) -> Iterator[Gate]:
        nonlocal unplaced
        waiting = dict.fromkeys(inputs)
        while waiting:
            gate = min(waiting, key=novelty)
            del waiting[gate]
            yield gate
            unplaced &= ~below[gate]

    return rule


def _depth_first(root: Gate, rule: Callable[[list[Gate]], Iterator[Gate]]) -> list[Variable]:
    order, seen, stack = list[Variable](), set[Gate](), [iter([root])]
    while stack:
        gate = next(stack[-1], None)
        if gate is None:
            stack.pop()
        elif gate not in seen:
            seen.add(gate)
            if isinstance(gate, Variable):
                order += gate.kin or [gate]
                seen.update(gate.kin)
            else:
                stack.append(iter(gate.inputs) if isinstance(gate, Route | Switch) else rule(gate.inputs))
    return order
